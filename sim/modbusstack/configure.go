package modbusstack

import (
	"cmp"
	"math"

	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/internal/omb"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

const (
	maxTicks   = 60_000
	maxTimeout = 2_000_000_000 // ms
	minTime    = 20            // ms
)

// Configures implements [rcx.Configurable].
func (*Stack) Configures(cmd packet.Cmd) bool {
	return cmd == packet.ModbusConfigure || cmd == packet.ModbusWarmStart
}

// configure checks and stores. The next channel init makes it count.
func (s *Stack) configure(r *rcx.Request) packet.Status {
	size := len(r.Data)
	if size != omb.OldestSize && size != omb.WarmStartSize && (size != omb.ConfigSize || r.Cmd == packet.ModbusWarmStart) {
		return packet.InvalidLength
	}
	if s.channel.Locked() {
		return packet.ConfigLocked
	}
	whole := make([]byte, omb.ConfigSize)
	copy(whole, r.Data)
	config, _, _ := body.Decode[omb.Config](whole)
	status := s.check(&config)
	if status == packet.OK {
		s.sent, s.sentHolds = &config, s.channel.Configured()
	}
	return status
}

func (s *Stack) check(c *omb.Config) packet.Status {
	isTime := func(ms uint32) bool { return ms == 0 || ms >= minTime && ms <= math.MaxUint16 }
	const failSafe = omb.FailSet | omb.FailHold
	return cmp.Or(
		unless(isTime(c.Watchdog), packet.InvalidWatchdogTime),
		unless(c.ServerSockets <= sockets, packet.ModbusBadServerSockets),
		unless(c.AnswerTimeout >= 1 && c.AnswerTimeout <= maxTicks, packet.ModbusBadAnswerTimeout),
		unless(c.KeepOpen >= 1 && c.KeepOpen <= maxTicks, packet.ModbusBadOpenTime),
		unless(c.Mode <= omb.IOMode, packet.ModbusBadMode),
		unless(c.SendTimeout <= maxTimeout, packet.ModbusBadSendTimeout),
		unless(c.ConnectTimeout <= maxTimeout, packet.ModbusBadConnectTimeout),
		unless(c.CloseTimeout <= maxTimeout, packet.ModbusBadCloseTimeout),
		unless(c.Swap <= 1, packet.ModbusBadSwap),
		unless(c.Flags&^omb.AllFlags == 0 && c.Flags&failSafe != failSafe, packet.ModbusBadFlags),
		unless(isTime(c.ProcessWatchdog), packet.InvalidWatchdogTime),
		unless(isTime(c.IdleTimeout), packet.InvalidParameter),
		unless(int(c.Registers) <= s.imageSize()/2, packet.ModbusTooManyRegisters),
		unless(int(c.Coils) <= s.imageSize()*8, packet.ModbusTooManyCoils),
	)
}

func (r *run) startStop(data []byte) packet.Status {
	switch mode, rest, ok := body.Decode[uint32](data); {
	case !ok || len(rest) > 0:
		return packet.InvalidLength
	case mode > 1:
		return packet.ModbusBadStartMode
	case r.busOn == (mode == 1):
		return packet.ModbusNoStateChange
	default:
		return r.channel.SwitchBus(mode == 1)
	}
}
