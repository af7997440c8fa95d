package scenario

import (
	"fmt"
	"strings"
	"testing"
)

// mistakes has files with one problem each, in which "|" ends a line. The
// message must start with the line and contain the text.
var mistakes = []struct {
	file string
	line int
	text string
}{
	{`novelty = 1|format = 2`, 2, `format 2 needs a newer netx-sim`},
	{`format = 0`, 1, `format is 0`},

	{`[[device]]|name = "../gw"`, 2, `not safe as a file name`},
	{`[[device]]|name = "Nul"`, 2, `Windows allows no file`},
	{`[[device]]|name = "com"|count = 2`, 2, `with the name "com1"`},
	{`[[device]]|name = "` + strings.Repeat("x", 31) + `"|count = 10`, 2, `has 33 characters; the limit is 32`},
	{`[[device]]|name = "a"|[[device]]|name = "A"`, 4, `"A" is taken by another device (line 2)`},
	{`[[device]]|name = "a2"|[[device]]|name = "a"|count = 3`, 4, `"a2" is taken`},
	{`[[device]]|name = "a"|count = 3|[[device]]|name = "a"`, 5, `"a" is taken`},
	{`[[device]]|serial = 0xFFFFFFFF|count = 2`, 2, `would count past 4294967295`},
	{`[[device]]|mac = "00:02:A2"`, 2, `is not a MAC address`},
	{`[[device]]|mac = "01:02:A2:00:00:00"`, 2, `multicast`},
	{`[[device]]|mac = "00:02:A2:FF:FF:FF"|count = 2`, 2, `would count past`},
	{`[[device]]|mac = "00:02:A2:00:00:01"|count = 2|[[device]]|mac = "00:02:a2:00:00:02"`, 5, `taken by another device (line 2)`},
	{`[[device]]|ip = "::1"`, 2, `is not an IPv4 address`},
	{`[[device]]|ip = "0.0.0.0"`, 2, `--listen`},
	{`[[device]]|ip = "255.255.255.255"`, 2, `no device can have`},
	{`[[device]]|ip = "127.255.255.255"|count = 2`, 2, `would count past 127.255.255.255`},
	{`[[device]]|baud = 9600`, 2, `it belongs in [device.mpi], in [[plc]] or in [[drive]]`},
	{`[device.mpi]|gap = 1|address = 40`, 3, `above hsa`},
	{`[device.identity]|hw_options = [1]`, 2, `needs 4 numbers`},
	{`[device.boot]|error = "RAM_TSET"`, 2, `unknown system error`},
	{`[device]|dpm.window = 16|boot.medium = "ram"`, 3, `needs window = 64`},
	{`[device]|dpm.window = 16|[[device.channel]]|[[device.channel]]`, 4, `2 channels need`},
	{strings.Repeat(`[[device.channel]]|`, 5), 5, `channel has 5 entries; the limit is 4`},
	{`[device.channel]|watchdog = "19ms"`, 2, `from 20ms to 65535ms`},
	{`[device.channel]|watchdog = "20.5ms"`, 2, `whole milliseconds`},
	{`[device.channel]|firmware_name = "Süd"`, 2, `printable ASCII`},
	{`[device.channel]|firmware_name = "` + strings.Repeat("x", 64) + `"`, 2, `the limit is 63`},
	{`[device.channel]|firmware_version = "1.2.3"`, 2, `four numbers`},
	{`[device.channel]|firmware_version = "1.2.3.65536"`, 2, `four numbers`},
	{`[device.channel]|firmware_date = "08.03.2012"`, 2, `year-month-day`},
	{`[device.channel]|input_size = 0`, 2, `set layout = "variable"`},

	{`[[device]]|[[device]]|[[plc]]`, 3, `must say whose it is; add a line such as device = "gw1"`},
	{`[[device]]|name = "press"|[[plc]]|device = "perss"`, 4, `unknown device "perss"; did you mean "press"?`},
	{`[[fault]]|drop = true|device = "oven"`, 3, `the first device is "gw1"`},
	{`[[plc]]|[[plc]]|station = 2`, 3, `already has a PLC at station 2 (line 1)`},
	{`[[plc]]|station = 0`, 2, `station 0 is the address of "gw1" itself`},
	{`[[plc]]|db = { 0 = 8 }`, 2, `there can be no DB0`},
	{`[[plc]]|load = { 5 = "db5.bin" }|values.DB5.DBW0 = 1`, 2, `only when the scenario is loaded from a file`},
	{`[[plc]]|sizes = { M = 0, I = 0, Q = 0, C = 0, T = 0 }`, 2, `cannot all be 0`},
	{`[[plc]]|pdu_size = 1024`, 2, `it must be 112 to 960`},
	{`[[plc]]|max_connections = 0`, 2, `it must be 1 to 4096`},
	{`[[plc]]|order_code = "6ES7 317-2EK14-0AB0-X"`, 2, `order_code has 21 characters; the limit is 20`},
	{`[[plc]]|plant = "Süd"`, 2, `plant "Süd" must be printable ASCII`},
	{`[[plc]]|firmware_version = "3.2"`, 2, `three numbers up to 255`},
	{`[[plc]]|firmware_version = "V3.2.256"`, 2, `three numbers up to 255`},
	{`[[plc]]|sizes.m = 0|values.MB0 = 1`, 3, `outside area M`},
	{`[plc.values]|MB0 = 1|DB7.DBW0 = 1`, 3, `db = { 7 = 256 }`},
	{`[plc.values]|MB0 = 1|MB1 = 256`, 3, `does not fit`},
	{`[plc.values]|MB0 = 1|status = "STOP"`, 3, `must stand above [plc.values]`},
	{`[[plc.motion]]|kind = "ramp"|address = "MW255"`, 3, `ends outside area M`},
	{`[[plc.motion]]|kind = "ramp"|address = "MW0"|[[plc.motion]]|kind = "sine"|address = "MW1"`, 6, `overlaps`},

	{`[[plc]]|[[io]]|address = "MB0"`, 2, `needs a direction`},
	{`[[plc]]|[[io]]|direction = "in"`, 2, `needs an address`},
	{`[[plc]]|[[io]]|direction = "in"|address = "M3.1"`, 4, `is a bit, but an io moves whole bytes; write "MB3"`},
	{`[[plc]]|[[io]]|direction = "in"|address = "T0"|length = 3`, 5, `make it even`},
	{`[[plc]]|[[io]]|direction = "in"|address = "MB250"|length = 7`, 4, `7 bytes from MB250 end outside`},
	{`[[plc]]|[[io]]|direction = "out"|address = "MW0"|offset = 5759`, 5, `bytes 5759 to 5760 lie outside the output image`},
	{`[[plc]]|[[io]]|direction = "in"|address = "MW0"|channel = 1`, 5, `has no channel 1`},
	{`[[plc]]|[[io]]|direction = "in"|address = "MW0"|station = 3`, 5, `has no PLC at station 3; use station 2`},
	{`[[io]]|direction = "in"|address = "MW0"`, 1, `has no PLC`},
	{`[[plc]]|[[io]]|direction = "in"|address = "MD0"|[[io]]|direction = "in"|address = "MB9"|offset = 3`, 8, `overlap bytes 0 to 3 of another io (line 2)`},

	{`[[fault]]|after = 1`, 1, `does nothing`},
	{`[[fault]]|drop = true|[fault.match]|address = "XY"`, 4, `"XY"`},
	{`[[fault]]|name = "a"|drop = true|[[fault]]|name = "a"|drop = true`, 5, `taken by another fault (line 2)`},

	{`[[event]]|at = "1s"`, 1, `do is missing`},
	{`[[event]]|do = "power.off"|station = 2`, 3, `station does not go with "power.off"`},
	{`[[event]]|do = "clock.advance"|by = "1s"|device = "gw1"`, 4, `device does not go with`},
	{`[[plc]]|[[event]]|do = "plc.mode"`, 2, `needs status`},
	{`[[plc]]|[[plc]]|station = 3|[[event]]|do = "plc.stop"`, 4, `add station = 2 or 3`},
	{`[[device]]|count = 2|[[plc]]|device = "gw1"|[[event]]|do = "plc.stop"`, 5, `"gw2" has no PLC`},
	{`[[plc]]|[[event]]|do = "plc.set"|[event.values]|MW255 = 1`, 5, `ends outside area M`},
	{`[[plc]]|[[event]]|do = "plc.set"|[event.values]|at = "1s"`, 5, `must stand above [event.values]`},

	{`[[device]]|count = 10000|[[device]]`, 3, `10001 devices in all`},
	{`[[device]]|count = 10000|[[plc]]|db = { 1 = 65536, 2 = 65536 }`, 4, `the limit is 1073741824 (1 GiB)`},
	{`[[device]]|count = 1001|[[plc]]|db = {` + thousandBlocks() + `}`, 4, `1001000 data blocks`},

	// One slip must not bring a train of consequences.
	{`[[device]]|naem = "a"|[[plc]]|device = "a"`, 2, `did you mean "name"`},
	{`[[device]]|count = "2"|[[plc]]|device = "gw2"`, 2, `remove the quotes`},
	{`[[plcs]]|[[event]]|do = "plc.stop"`, 1, `did you mean "plc"`},
	{`[[plc]]|dbs = { 1 = 8 }|values.DB1.DBW0 = 1`, 2, `did you mean "db"`},
	{`[[plc]]|[[plc]]|station = 300|[[event]]|do = "plc.stop"|station = 3`, 3, `it must be 0 to 126`},
	{`[[fault]]|eror = "CON_TO"`, 2, `did you mean "error"`},
	{`[[event]]|do = "plc.stpo"`, 2, `did you mean "plc.stop"`},
	{`[[device]]|count = 500|[[plc]]|station = 0`, 4, `itself`},
}

func thousandBlocks() string {
	var b strings.Builder
	for db := range 1000 {
		fmt.Fprintf(&b, "%d=1,", db+1)
	}
	return b.String()
}

func lines(file string) []byte { return []byte(strings.ReplaceAll(file, "|", "\n")) }

func TestMistakesGetLineCauseAndFix(t *testing.T) {
	for _, m := range mistakes {
		_, err := Parse("f", lines(m.file))
		got := fmt.Sprint(err)
		if !strings.HasPrefix(got, fmt.Sprintf("f:%d: ", m.line)) || !strings.Contains(got, m.text) || strings.Contains(got, "\n") {
			t.Errorf("%.200s\n got %s\nwant only line %d with %s", m.file, got, m.line, m.text)
		}
	}
}

func TestAllProblemsComeAtOnceInLineOrder(t *testing.T) {
	_, err := Parse("f", lines(`[[event]]|at = 5|do = "plc.set"|[[plc]]|stauts = "RUN"|values.QB128 = 1|[[device]]|ip = "x"`))
	same(t, "lines", "f:1, f:2, f:5, f:6, f:8", each(strings.Split(fmt.Sprint(err), "\n"), func(line string) string { return line[:3] }))
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(demoFile))
	f.Add(readSample(f))
	for _, m := range mistakes {
		if !strings.Contains(m.file, "count = 100") {
			f.Add(lines(m.file))
		}
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		s, err := Parse("f", data)
		if err != nil || len(s.Devices) > 0 && s.Devices[0].Count > 20 {
			return
		}
		for _, p := range mustResolve(t, s).PLCs {
			if _, err := p.Build(0, nil); err != nil {
				t.Errorf("a PLC that passed cannot be built: %v", err)
			}
		}
	})
}
