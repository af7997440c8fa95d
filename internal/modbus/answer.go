package modbus

import (
	"bytes"
	"errors"
)

// What can be wrong with the PDU of an answer.
var (
	ErrByteCount = errors.New("the answer has another size than the request asked for")
	ErrAnswer    = errors.New("the answer does not fit the request")
)

// AppendAnswer appends the PDU that confirms the request. data is what was read.
func (r Request) AppendAnswer(b, data []byte) []byte {
	switch f := r.Function; {
	case f.Reads():
		return append(append(b, byte(f), byte(r.ReadSize())), data...)
	case f.IsSingle():
		return r.Append(b)
	}
	return appendWords(append(b, byte(r.Function)), r.Write.Address, r.Write.Count)
}

// ParseAnswer returns the data that was read. The error is an [Exception] if the
// server refused.
func (r Request) ParseAnswer(pdu []byte) ([]byte, error) {
	if err := r.Function.CheckAnswer(pdu); err != nil {
		return nil, err
	}
	switch size := r.ReadSize(); {
	case !r.Function.Reads() && bytes.Equal(pdu, r.AppendAnswer(nil, nil)):
		return nil, nil
	case !r.Function.Reads():
		return nil, ErrAnswer
	case len(pdu) != 2+size || int(pdu[1]) != size:
		return nil, ErrByteCount
	}
	return pdu[2:], nil
}

// CheckAnswer looks only at the function code, so it takes any function.
func (f Function) CheckAnswer(pdu []byte) error {
	switch {
	case len(pdu) == 2 && pdu[0] == byte(f)|ExceptionFlag && pdu[1] != 0:
		return Exception(pdu[1])
	case len(pdu) == 0 || pdu[0] != byte(f):
		return ErrAnswer
	}
	return nil
}
