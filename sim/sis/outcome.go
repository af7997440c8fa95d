package sis

// Outcome is what a reaction says.
type Outcome struct {
	Status Status
	// Code is set if the status is not Done. For 00 and 03 it is the subservice and the
	// error byte, as the manuals write it. It is 0 for a batch, whose parts have their own.
	Code Code
	// More is set while a read has further parts.
	More bool
	// Data follows the header of the user data. That of a phase service is the phase.
	Data []byte
}

// Outcome reads the user data of a reaction. It reports false if that is too short.
func (t *Telegram) Outcome() (Outcome, bool) {
	if len(t.Data) == 0 {
		return Outcome{}, false
	}
	status, header := Status(t.Data[0]), 1+t.Service.echoed()
	switch {
	case Code(status).IsStatus():
		return Outcome{Status: status, Code: Code(status)}, true
	case t.Service == Cancel && status == Done:
		return Outcome{}, true
	case len(t.Data) < header:
		return Outcome{}, false
	}
	o := Outcome{Status: status, Data: t.Data[header:]}
	switch rest := o.Data; {
	case status == Done:
		o.More = t.Service.Reads() && t.Data[1]&bitLast == 0
	case t.Service == Batch && status == Failed:
	case t.Service.hasSubservice() && len(rest) == 1:
		o.Code, o.Data = Code(t.Data[2])<<8|Code(rest[0]), nil
	case len(rest) < 2:
		return Outcome{}, false
	default:
		o.Code, o.Data = Code(le.Uint16(rest[len(rest)-2:])), rest[:len(rest)-2]
	}
	return o, true
}

// Err returns nil if the service was done, and otherwise its [Code].
func (o Outcome) Err() error {
	if o.Status == Done {
		return nil
	}
	return o.Code
}

// String names the code, or the status where there is none.
func (o Outcome) String() string {
	if o.Code == 0 {
		return o.Status.String()
	}
	return o.Code.String()
}
