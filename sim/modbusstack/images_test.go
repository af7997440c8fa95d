package modbusstack_test

import (
	"testing"
	"time"

	"github.com/netx-sim/netx-sim/sim/packet"
)

// input reads twice, since a read gives what the device stored after the one before.
func (p *plant) input(offset, size int) []byte {
	p.t.Helper()
	data := make([]byte, size)
	check(p.t, p.channel.ReadInput(p.ctx, offset, data))
	check(p.t, p.channel.ReadInput(p.ctx, offset, data))
	return data
}

func TestIOMode(t *testing.T) {
	p := start(t, card+`mode = "io"`+q1)
	w := p.dialCard()
	check(t, p.channel.WriteOutput(p.ctx, 0, hex("3412 0100")))
	w.exchange("04 0000 0002", "04 04 1234 0001")
	w.exchange("02 0000 0010", "02 02 3412")
	w.exchange("10 0000 0002 04 abcd 0002", "10 0000 0002")
	w.exchange("05 0010 ff00", "05 0010 ff00")
	w.exchange("03 0000 0002", "03 04 abcd 0003")
	w.exchange("01 0000 0008", "01 01 cd")
	wantBytes(t, p.input(0, 4), hex("cdab 0300"))

	w.exchange("06 0b3f 0102", "06 0b3f 0102")
	wantBytes(t, p.input(5758, 2), hex("0201"))
	w.exchange("06 0b40 0102", "86 02")
	w.exchange("01 b3ff 0001", "01 01 00")
	w.exchange("01 b400 0001", "81 02")
	w.exchange("07", "07 00")
	p.call(0x3F08, readQ1, 0xC060010D)
}

func TestOtherMappingAndSizes(t *testing.T) {
	p := start(t, card)
	p.configure(configuration(map[int]int{20: 1, 36: 0, 62: 1, 74: 8<<16 | 2}))
	w := p.dialCard()
	check(t, p.channel.WriteOutput(p.ctx, 0, hex("1234")))
	w.exchange("17 0000 0001 0000 0001 02 abcd", "17 02 1234")
	w.exchange("01 0000 0008", "01 01 12")
	wantBytes(t, p.input(0, 2), hex("abcd"))
	w.exchange("03 0000 0003", "83 02")
	w.exchange("01 0000 0009", "81 02")
}

func TestProcessWatchdog(t *testing.T) {
	for name, c := range map[string]struct {
		flags         int
		before, after string
	}{
		"clear":                {0, "0000", "0000"},
		"set":                  {1 << 2, "0000", "ffff"},
		"hold, starting at FF": {2<<2 | 1<<4, "ffff", "3412"},
		"fed by reads":         {1 << 8, "0000", "3412"},
	} {
		t.Run(name, func(t *testing.T) {
			p := start(t, card)
			p.configure(configuration(map[int]int{20: 1, 62: c.flags, 66: 100}))
			wantBytes(t, p.input(0, 2), hex(c.before))
			w := p.dialCard()
			w.exchange("06 0000 1234", "06 0000 1234")
			p.clock.Advance(99 * time.Millisecond)
			w.exchange("03 0000 0001", "03 02 1234")
			p.clock.Advance(time.Millisecond)
			wantBytes(t, p.input(0, 2), hex(c.after))
		})
	}
}

func TestHostWatchdogClosesServer(t *testing.T) {
	p := start(t, card)
	p.configure(configuration(map[int]int{4: 50, 20: 1}))
	w := p.dialCard()
	w.exchange("07", "07 00")
	p.channel.TriggerWatchdog()
	p.clock.Advance(50 * time.Millisecond)
	w.expectEnd()
	p.call(0x3F16, fields(1), packet.WatchdogTimeout)
}
