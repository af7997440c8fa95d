package drivemodel

import (
	"testing"
	"time"

	"github.com/netx-sim/netx-sim/sim/sis"
)

const enable = "1F 3C 01 00 86 00 00 E0 > 00 3C 01"

func TestPhaseSwitchTakesItsTime(t *testing.T) {
	b := newBench(t, Config{SwitchTime: time.Second})
	b.talk("1D 02 > 00")
	b.clock.Advance(time.Second - 1)
	b.talk(`
		1D 04 > 02 04 05 D0
		12    > 00 04`)
	b.clock.Advance(1)
	b.talk(`
		12 > 00 02
		1F 3C 01 00 20 00 3B 00 > 00 3C 01`)
}

func TestFailedPhaseSwitch(t *testing.T) {
	newBench(t, Config{}).talk(`
		1D 03 > 02 04 04 80
		12    > 02 04 04 80
		12    > 00 04
		1D    > F1
		` + enable + `
		1D 02 > 02 04 06 D0
		1F 3C 01 00 A4 01 03 00 > 00 3C 01
		1F 0C 01 00 A4 01       > 00 0C 01 0F 00  # C0400 fails as well`)
}

func TestLifeOfACommand(t *testing.T) {
	b := newBench(t, Config{CommandTime: time.Second})
	const start, status = "1F 3C 01 00 A4 01 03 00 > 00 3C 01\n", "1F 0C 01 00 A4 01 > 00 0C 01 "
	b.talk(status + "00 00\n" + start + status + "07 00\n1F 3C 01 00 A4 01 01 00 > 00 3C 01")
	b.clock.Advance(time.Hour)
	b.talk(status + "05 00\n" + start)
	b.clock.Advance(time.Second - 1)
	b.talk(status + "07 00\n12 > 00 04")
	b.clock.Advance(1)
	b.talk(status + `03 00
		12 > 00 02
		1F 3C 01 00 A4 01 02 00 > 01 3C 01 08 70
		1F 3C 01 00 A4 01 00 00 > 00 3C 01
		` + status + "00 00")
}

func TestCommandThatFails(t *testing.T) {
	newBench(t, Config{Parameters: []Parameter{{IDN: "P-0-0001", Type: "command", Fails: true}}}).talk(`
		10 1C 01 00 01 80       > 00 1C 01 01 00 09 00
		1F 3C 01 00 01 80 03 00 > 00 3C 01
		1F 0C 01 00 01 80       > 00 0C 01 0F 00`)
}

func TestWarningAndErrorBits(t *testing.T) {
	b := newBench(t, Config{Values: map[string]any{"S-0-0012": 4, "S-0-0036": -15}})
	wantBits := func(warning, failure bool) {
		t.Helper()
		if r := b.port.Serve(&sis.Telegram{Service: sis.ReadPhase, Receiver: 1}); r.Warning != warning || r.Error != failure {
			t.Errorf("warning is %v and error %v", r.Warning, r.Error)
		}
	}
	wantBits(true, false)
	b.want("S-0-0040", int64(0))
	b.talk(enable)
	b.want("S-0-0040", int64(-15))
	b.want("P-0-0115", int64(0xC000))

	b.set("S-0-0011", 2)
	wantBits(true, true)
	b.want("S-0-0040", int64(0))
	b.want("S-0-0390", int64(0xF0002))
	b.want("S-0-0095", "F0002 Class 1 diagnostics error")

	b.talk("1F 3C 01 00 63 00 03 00 > 00 3C 01")
	wantBits(true, false)
}

func TestIdentify(t *testing.T) {
	newBench(t, Config{Firmware: "FW", TypeCode: "T"}).talk(`
		00 01 02 > 00 01 02 46 57
		00 01 03 > 00 01 03 54
		00 01 09 > F0 01 09
		00 01    > F1 01
		02 01 93 > F0
		92       > F0`)
}

func TestSetUp(t *testing.T) {
	b := newBench(t, Config{})
	wantLine := func(baud int, gap time.Duration) {
		t.Helper()
		if s := b.State(); s.Baud != baud || s.Gap != gap {
			t.Errorf("the line has %d baud and a gap of %v", s.Baud, s.Gap)
		}
	}
	b.talk(`
		03 01 01 64 00 02 05 00 07 02 > 00 01 07
		03 01 02 09 00 07 03          > 01 01 07 00
		03 01 08 FF FF 01             > 01 01 08 01
		03 01 06 C8                   > F0 01 06
		03 01 02 05                   > F1 01 02`)
	wantLine(9600, 20*time.Millisecond)
	b.talk("03 01 FF > 00 01 FF")
	wantLine(38400, 5*time.Millisecond)
	b.talk("03 01 08 64 00 08 > 00 01 08")
	b.clock.Advance(99 * time.Millisecond)
	wantLine(115200, 5*time.Millisecond)
	b.clock.Advance(time.Millisecond)
	wantLine(38400, 5*time.Millisecond)
}
