package omb

import (
	"encoding/binary"
	"net/netip"
	"slices"

	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/internal/modbus"
)

// Span is an address, from 0, and a count of registers or bits.
type Span struct{ Address, Count uint32 }

// Head is the start of every [Record]. With function 23, Span is what is read.
type Head struct {
	IP, Unit, Function, Exception uint32
	Span
}

// Record is the data of packet.ModbusSend and packet.ModbusReceive, and of their answers.
type Record struct {
	Head
	// Write is there only with function 23.
	Write Span
	Data  []byte
}

func (h Head) hasWrite() bool {
	return h.Function&^modbus.ExceptionFlag == uint32(modbus.ReadWrite)
}

// ParseRecord is not ok if data is too short. The record shares its bytes.
func ParseRecord(data []byte) (r Record, ok bool) {
	if r.Head, r.Data, ok = body.Decode[Head](data); ok && r.hasWrite() {
		r.Write, r.Data, ok = body.Decode[Span](r.Data)
	}
	return r, ok
}

// Encode returns the record as a packet's data.
func (r Record) Encode() []byte {
	if r.hasWrite() {
		return body.Encode(r.Head, r.Write, r.Data)
	}
	return body.Encode(r.Head, r.Data)
}

// NewRecord turns a request on the wire into the host's form.
func NewRecord(ip netip.Addr, unit uint8, request modbus.Request, swap bool) Record {
	f := request.Function
	r := Record{Head: Head{IP: Number(ip), Unit: uint32(unit), Function: uint32(f), Span: spanOf(request.Write)}}
	if f.Reads() {
		r.Span, r.Write = spanOf(request.Read), r.Span
	}
	if r.Data = Convert(f, request.Data, swap); f == modbus.WriteCoil {
		r.Data = r.Data[:1]
	}
	return r
}

// Request undoes [NewRecord], and checks nothing.
func (r Record) Request(swap bool) modbus.Request {
	f := modbus.Function(r.Function)
	request := modbus.Request{Function: f, Data: Convert(f, r.Data, swap)}
	switch {
	case f.Reads():
		request.Read, request.Write = r.onWire(), r.Write.onWire()
	case f.Writes():
		request.Write = r.onWire()
	}
	if f == modbus.WriteCoil {
		request.Data = append(request.Data, 0)
	}
	return request
}

func spanOf(s modbus.Span) Span { return Span{uint32(s.Address), uint32(s.Count)} }

// onWire keeps what is too large just too large, so that no sum overflows.
func (s Span) onWire() modbus.Span {
	return modbus.Span{Address: int(min(s.Address, modbus.Addresses)), Count: int(min(s.Count, modbus.Addresses))}
}

// Convert returns a copy of a function's data, with registers swapped if the host wants that.
func Convert(f modbus.Function, data []byte, swap bool) []byte {
	if data = slices.Clone(data); swap && !f.Area().IsBits() {
		modbus.Swap(data)
	}
	return data
}

// Number returns an IPv4 address as the packets have it, and 0 for any other.
func Number(ip netip.Addr) uint32 {
	if !ip.Is4() {
		return 0
	}
	return binary.BigEndian.Uint32(ip.AsSlice())
}

// Addr undoes [Number].
func Addr(number uint32) netip.Addr {
	return netip.AddrFrom4([4]byte(binary.BigEndian.AppendUint32(nil, number)))
}
