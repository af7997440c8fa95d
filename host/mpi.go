package host

import (
	"context"
	"fmt"
	"math"
	"sync"

	"github.com/netx-sim/netx-sim/internal/netlink"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

// writePiece is the longest write that every gateway takes; the manual allows 216.
const writePiece = 212

// MPI reaches the PLCs behind a Netlink, over TCP or through a mailbox. It has one
// command under way at a time.
type MPI struct {
	// exchange sends one message and returns the answer with its number.
	exchange func(ctx context.Context, request netlink.Message) (netlink.Message, error)
	close    func() error

	mu      sync.Mutex
	number  byte
	request [netlink.MaxSize]byte
}

// MPIError is an answer with an error in msg.f.
type MPIError struct {
	Code    uint8
	Station int
}

// Error gives the code's name, number and meaning.
func (e *MPIError) Error() string {
	code := netlink.Code(e.Code)
	return fmt.Sprintf("station %d: %s (0x%02X): %s", e.Station, code, e.Code, code.Meaning())
}

// MPI returns a client that uses the channel's mailbox.
func (c *Channel) MPI() *MPI {
	exchange := func(ctx context.Context, request netlink.Message) (netlink.Message, error) {
		data, err := c.Call(ctx, packet.MPIMessage, request)
		if err != nil {
			return nil, err
		}
		if answer := netlink.Next(data); answer != nil {
			return answer, nil
		}
		return nil, fmt.Errorf("the answer holds no whole message: % x", data)
	}
	return &MPI{exchange: exchange, close: func() error { return nil }}
}

// Close ends a TCP connection. It does not disconnect from the stations.
func (m *MPI) Close() error { return m.close() }

// Read fills data from the PLC's memory. More than 222 bytes take several commands.
func (m *MPI) Read(ctx context.Context, station int, at plcmodel.Location, data []byte) error {
	return m.access(ctx, netlink.Request{Op: netlink.Read, Station: station, At: at}, data, netlink.MaxRead)
}

// Write stores data in the PLC's memory. More than 212 bytes take several commands,
// so a failure can leave the first part written.
func (m *MPI) Write(ctx context.Context, station int, at plcmodel.Location, data []byte) error {
	return m.access(ctx, netlink.Request{Op: netlink.Write, Station: station, At: at}, data, writePiece)
}

// Set writes a value. MPI has no command for one bit, so its byte is read and written back.
func (m *MPI) Set(ctx context.Context, station int, value plcmodel.Value) error {
	at, data := value.Address.Location, value.Data
	if value.Address.IsBit() && len(data) == 1 {
		old := []byte{0}
		if err := m.Read(ctx, station, at, old); err != nil {
			return err
		}
		data = []byte{old[0]&^(1<<value.Address.Bit) | data[0]&1<<value.Address.Bit}
	}
	return m.Write(ctx, station, at, data)
}

// Status returns the CPU's operating mode.
func (m *MPI) Status(ctx context.Context, station int) (plcmodel.Mode, error) {
	word := []byte{byte(plcmodel.Unknown), 0}
	err := m.do(ctx, netlink.Request{Op: netlink.Status, Station: station}, nil, word)
	return plcmodel.Mode(min(le.Uint16(word), uint16(plcmodel.Unknown))), err
}

// Disconnect closes the gateway's link to a station.
func (m *MPI) Disconnect(ctx context.Context, station int) error {
	return m.do(ctx, netlink.Request{Op: netlink.Disconnect, Station: station}, nil, nil)
}

func (m *MPI) access(ctx context.Context, r netlink.Request, data []byte, piece int) error {
	element := r.At.Area.ElementSize()
	switch {
	case r.At.Area < plcmodel.DB || r.At.Area > plcmodel.T:
		return fmt.Errorf("there is no area %d", r.At.Area)
	case len(data)%element != 0:
		return fmt.Errorf("%s takes whole words, not %d bytes", r.At, len(data))
	case min(r.At.DB, r.At.Offset) < 0 || max(r.At.DB, r.At.Offset+len(data)/element-1) > math.MaxUint16:
		return fmt.Errorf("%d bytes at %s are beyond what a Netlink can address", len(data), r.At)
	}
	for ; len(data) > 0; data, r.At.Offset = data[r.Size:], r.At.Offset+r.Size/element {
		r.Size = min(len(data), piece)
		out, in := data[:r.Size], []byte(nil)
		if r.Op == netlink.Read {
			out, in = nil, out
		}
		if err := m.do(ctx, r, out, in); err != nil {
			return err
		}
	}
	return nil
}

func (m *MPI) do(ctx context.Context, r netlink.Request, out, in []byte) error {
	if r.Station < 0 || r.Station > netlink.MaxStation {
		return fmt.Errorf("stations are 0 to %d, not %d", netlink.MaxStation, r.Station)
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.number++
	request := netlink.Message(r.Append(m.request[:0], m.number, out))
	answer, err := m.exchange(ctx, request)
	switch {
	case err != nil:
		return err
	case answer.Result() != netlink.OK:
		return &MPIError{Code: uint8(answer.Result()), Station: r.Station}
	case answer.Answers() != request.Command() || len(answer.Data()) != len(in):
		return fmt.Errorf("station %d: the answer does not fit the request: % x", r.Station, []byte(answer))
	}
	copy(in, answer.Data())
	return nil
}
