package isoface

// PacketSize returns the length of the packet that starts the bytes, 0 if they are too
// few to tell, or -1 if none does.
func PacketSize(start []byte) int {
	if len(start) < minPacket {
		return 0
	}
	size := int(be.Uint16(start[2:]))
	if start[0] != tpktVersion || start[1] != 0 || size < minPacket || size > maxPacket {
		return -1
	}
	switch start[tpktHeaderSize+1] & typeMask {
	case typeError, typeDisconnect, typeConfirm, typeConnect, typeData:
		return size
	}
	return -1
}

// Overhear reads a packet between two others. It returns the station that a connect request
// calls, or a part of a PDU and whether that is the last.
func Overhear(packet []byte) (called *int, part []byte, isLast bool) {
	t, err := parseTPDU(packet)
	switch {
	case err != nil:
	case t.kind == typeConnect:
		asked, _ := parseCall(t) // as far as it goes
		return asked.station, nil, false
	case t.kind == typeData:
		return nil, t.data, t.isLastPart()
	}
	return nil, nil, false
}
