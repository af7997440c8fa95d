package host

import (
	"context"
	"fmt"
	"net/netip"

	"github.com/netx-sim/netx-sim/internal/modbus"
	"github.com/netx-sim/netx-sim/internal/omb"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// Modbus reaches one Modbus server through a channel whose stack is in message mode.
// Elements are numbered as in a Quantum: %MW1 is address 0 on the wire.
type Modbus struct {
	// WireOrder must be set if the stack is configured not to swap registers.
	WireOrder bool

	caller *caller
	ip     netip.Addr
	unit   uint8
}

// ModbusError is a server's exception.
type ModbusError struct{ Exception uint8 }

// Error gives the exception's name and number.
func (e *ModbusError) Error() string {
	return fmt.Sprintf("Modbus exception %s (0x%02X)", modbus.Exception(e.Exception), e.Exception)
}

// Unwrap returns the status with which the stack reports any exception.
func (e *ModbusError) Unwrap() error { return packet.ModbusException }

// exceptions is a transport that reads the exception out of an answer, whose data
// a caller would drop.
type exceptions struct{ Transport }

func (e exceptions) Transfer(ctx context.Context, request packet.Packet) (packet.Packet, error) {
	answer, err := e.Transport.Transfer(ctx, request)
	if record, whole := omb.ParseRecord(answer.Data); whole && answer.Status == packet.ModbusException {
		return answer, &ModbusError{Exception: uint8(record.Exception)}
	}
	return answer, err
}

// Modbus returns a client of the server at ip, which uses the channel's mailbox.
func (c *Channel) Modbus(ip netip.Addr, unit uint8) *Modbus {
	return &Modbus{caller: newCaller(exceptions{c.mailbox}), ip: ip, unit: unit}
}

// ReadRegisters returns count registers from %MW first on. More than 125 take several requests.
func (m *Modbus) ReadRegisters(ctx context.Context, first, count int) ([]uint16, error) {
	data, err := m.read(ctx, modbus.ReadRegisters, first, count)
	return modbus.Words(data), err
}

// ReadInputRegisters is ReadRegisters for %IW.
func (m *Modbus) ReadInputRegisters(ctx context.Context, first, count int) ([]uint16, error) {
	data, err := m.read(ctx, modbus.ReadInputWords, first, count)
	return modbus.Words(data), err
}

// ReadCoils returns count coils from %M first on.
func (m *Modbus) ReadCoils(ctx context.Context, first, count int) ([]bool, error) {
	return m.readBits(ctx, modbus.ReadCoils, first, count)
}

// ReadInputs is ReadCoils for %I.
func (m *Modbus) ReadInputs(ctx context.Context, first, count int) ([]bool, error) {
	return m.readBits(ctx, modbus.ReadInputs, first, count)
}

// WriteRegisters stores values from %MW first on. More than 123 take several requests,
// so a failure can leave the first part written.
func (m *Modbus) WriteRegisters(ctx context.Context, first int, values ...uint16) error {
	return m.write(ctx, modbus.WriteRegisters, first, len(values), modbus.Bytes(values))
}

// WriteCoils stores values from %M first on.
func (m *Modbus) WriteCoils(ctx context.Context, first int, values ...bool) error {
	data := make([]byte, modbus.Coils.Size(len(values)))
	for i, on := range values {
		modbus.SetBit(data, i, on)
	}
	return m.write(ctx, modbus.WriteCoils, first, len(values), data)
}

func (m *Modbus) readBits(ctx context.Context, f modbus.Function, first, count int) ([]bool, error) {
	data, err := m.read(ctx, f, first, count)
	if err != nil {
		return nil, err
	}
	values := make([]bool, count)
	for i := range values {
		values[i] = modbus.Bit(data, i)
	}
	return values, nil
}

func (m *Modbus) read(ctx context.Context, f modbus.Function, first, count int) (data []byte, err error) {
	err = inPieces(f, first, count, func(span modbus.Span) error {
		piece, err := m.send(ctx, modbus.Request{Function: f, Read: span})
		data = append(data, piece...)
		return err
	})
	if err != nil {
		return nil, err
	}
	return data, nil
}

func (m *Modbus) write(ctx context.Context, f modbus.Function, first, count int, data []byte) error {
	return inPieces(f, first, count, func(span modbus.Span) error {
		piece := data[f.Area().Size(span.Address-(first-1)):][:f.Area().Size(span.Count)]
		_, err := m.send(ctx, modbus.Request{Function: f, Write: span, Data: piece})
		return err
	})
}

func inPieces(f modbus.Function, first, count int, do func(modbus.Span) error) error {
	if first < 1 || count < 0 || count > modbus.Addresses-(first-1) {
		return fmt.Errorf("%d elements from %s%d on are not within %[2]s1 to %[2]s%[4]d", count, f.Area(), first, modbus.Addresses)
	}
	for done := 0; done < count; done += f.MaxCount() {
		if err := do(modbus.Span{Address: first - 1 + done, Count: min(count-done, f.MaxCount())}); err != nil {
			return err
		}
	}
	return nil
}

func (m *Modbus) send(ctx context.Context, request modbus.Request) ([]byte, error) {
	data, err := m.caller.call(ctx, packet.Local, packet.ModbusSend, omb.NewRecord(m.ip, m.unit, request, !m.WireOrder).Encode())
	record, whole := omb.ParseRecord(data)
	switch {
	case err != nil:
		return nil, err
	case !whole || len(record.Data) != request.ReadSize():
		return nil, fmt.Errorf("the answer does not fit the request: % x", data)
	}
	return omb.Convert(request.Function, record.Data, !m.WireOrder), nil
}
