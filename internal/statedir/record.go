package statedir

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
)

const (
	recordMagic = "NXSTATE1"
	lengthSize  = 4

	// maxData is the largest flash that a scenario can have, and some slack.
	maxData       = 257 << 20
	maxRecordSize = maxData + 4*maxName
)

// record is one stored file. It says whose it is, so that one that was renamed
// or moved is not taken for another.
//
// On disk: the magic, each field as a 32-bit little-endian length and its
// bytes, and the SHA-256 of all that.
type record struct {
	device, part, name string
	data               []byte
}

func (r record) encode() []byte {
	size := len(recordMagic) + 4*lengthSize + len(r.device) + len(r.part) + len(r.name) + len(r.data) + sha256.Size
	raw := append(make([]byte, 0, size), recordMagic...)
	for _, field := range [][]byte{[]byte(r.device), []byte(r.part), []byte(r.name), r.data} {
		raw = binary.LittleEndian.AppendUint32(raw, uint32(len(field)))
		raw = append(raw, field...)
	}
	sum := sha256.Sum256(raw)
	return append(raw, sum[:]...)
}

// decodeRecord's errors finish a sentence that begins with the file's name.
func decodeRecord(raw []byte) (record, error) {
	if len(raw) == 0 {
		return record{}, errors.New("is empty")
	}
	rest, ok := bytes.CutPrefix(raw, []byte(recordMagic))
	if !ok {
		return record{}, errors.New("does not begin like a file of netx-sim")
	}
	var fields [4][]byte
	for i := range fields {
		if fields[i], rest, ok = cutField(rest); !ok {
			break
		}
	}
	if !ok || len(rest) < sha256.Size {
		return record{}, errors.New("is shorter than it says")
	}
	if sum := sha256.Sum256(raw[:len(raw)-len(rest)]); !bytes.Equal(rest, sum[:]) {
		return record{}, errors.New("does not match its checksum")
	}
	return record{string(fields[0]), string(fields[1]), string(fields[2]), fields[3]}, nil
}

func cutField(raw []byte) (field, rest []byte, ok bool) {
	if len(raw) < lengthSize {
		return nil, nil, false
	}
	length, rest := binary.LittleEndian.Uint32(raw), raw[lengthSize:]
	if uint64(length) > uint64(len(rest)) {
		return nil, nil, false
	}
	return rest[:length:length], rest[length:], true
}
