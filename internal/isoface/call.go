package isoface

// The header of a connect request, of its confirm and of a disconnect request is:
// the receiver's reference(2), the sender's(2), and a class or a reason. Parameters
// follow, each as code, length, value.
const (
	fixedHeaderSize = 5
	offSender       = 2
	offReason       = 4

	paramTPDUSize = 0xC0 // as a power of two
	paramCaller   = 0xC1
	paramCalled   = 0xC2

	minSizePower     = 7
	offeredSizePower = 10
	maxSizePower     = 13

	ownReference = 1
)

// call is a connect request.
type call struct {
	reference uint16
	tpduSize  int
	// station is the second byte of the called TSAP, or nil if that has not two.
	station *int
	// agreed holds the parameters of the confirm, in the caller's order.
	agreed []byte
}

func parseCall(t tpdu) (call, error) {
	c := call{tpduSize: 1 << offeredSizePower}
	if len(t.header) < fixedHeaderSize {
		return c, violationf(causeBadValue, "the header of the connect request is too short")
	}
	c.reference = be.Uint16(t.header[offSender:])
	for rest := t.header[fixedHeaderSize:]; len(rest) > 0; {
		if len(rest) < 2 || len(rest) < 2+int(rest[1]) {
			return c, violationf(causeBadValue, "parameter 0x%02X ends outside the header of the connect request", rest[0])
		}
		end := 2 + int(rest[1])
		if err := c.take(rest[0], rest[2:end]); err != nil {
			return c, err
		}
		rest = rest[end:]
	}
	return c, nil
}

// take skips a parameter that it does not know, as ISO 8073 asks.
func (c *call) take(code byte, value []byte) error {
	switch code {
	case paramTPDUSize:
		if len(value) != 1 || value[0] < minSizePower || value[0] > maxSizePower {
			return violationf(causeBadValue, "the TPDU size is [% x]; it must be one byte from 07 to 0d", value)
		}
		power := min(value[0], offeredSizePower)
		c.tpduSize, value = 1<<power, []byte{power}
	case paramCalled:
		if len(value) == 2 {
			c.station = new(int(value[1]))
		}
	case paramCaller:
	default:
		return nil
	}
	c.agreed = append(append(c.agreed, code, byte(len(value))), value...)
	return nil
}

func (c *call) confirm() tpdu {
	const class = 0
	header := be.AppendUint16(be.AppendUint16(nil, c.reference), ownReference)
	return tpdu{kind: typeConfirm, header: append(append(header, class), c.agreed...)}
}

func (c *call) refusal(reason byte) tpdu {
	return tpdu{kind: typeDisconnect, header: append(be.AppendUint16(nil, c.reference), 0, 0, reason)}
}

func (c *call) errorReport(cause byte) tpdu {
	return tpdu{kind: typeError, header: append(be.AppendUint16(nil, c.reference), cause)}
}
