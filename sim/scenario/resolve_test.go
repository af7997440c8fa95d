package scenario

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/netx-sim/netx-sim/sim/fault"
)

func mustResolve(tb testing.TB, s *Scenario) *Scenario {
	tb.Helper()
	before := clone(*s)
	once, err := s.Resolve()
	if err != nil {
		tb.Fatal(err)
	}
	same(tb, "the original", &before, s)
	twice, err := once.Resolve()
	if err != nil {
		tb.Fatal("resolving again:", err)
	}
	same(tb, "resolved twice", once, twice)
	return once
}

func resolveText(t *testing.T, text string) *Scenario {
	t.Helper()
	s, err := Parse("f", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	return mustResolve(t, s)
}

func same[T any](tb testing.TB, what string, want, got T) {
	tb.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		tb.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func each[T any](items []T, show func(T) string) string {
	var shown []string
	for _, item := range items {
		shown = append(shown, show(item))
	}
	return strings.Join(shown, ", ")
}

func TestDefaults(t *testing.T) {
	got := mustResolve(t, &Scenario{PLCs: []PLC{{}}, Faults: []fault.Rule{{Drop: true}}})
	same(t, "scenario", &Scenario{
		Format: 1,
		Devices: []Device{{
			Name: "gw1", Profile: "netlink", Serial: new(uint32(20001)), MAC: "00:02:A2:20:00:01", IP: "127.0.0.1",
			Timing: "instant", Count: 1, MaxConnections: 256, FlashSize: 16 << 20, SecurityMemory: "present", RTC: "emulated",
			Identity: Identity{
				DeviceNumber: new(uint32(1701430)), DeviceClass: new(uint16(0x12)), HwOptions: []uint16{0x80, 0x50, 1, 1},
				Manufacturer: new(uint16(1)), ProductionDate: new(uint16(0x0C0A)),
				LicenseFlags1: new(uint32(0x40000001)), LicenseFlags2: new(uint32), LicenseID: new(uint16), LicenseFlags: new(uint16),
				HwRevision: new(uint8(1)), HwCompatibility: new(uint8), RotarySwitch: new(uint8),
				BootType: new(uint32(7)), ChipType: new(uint32(3)), ChipStep: new(uint32(1)), ROMRevision: new(uint32(0x35)),
			},
			Boot: Boot{Medium: "flash"},
			DPM:  DPM{Window: 64, HandshakeBits: 16, Layout: "default"},
			Channels: []Channel{{
				Stack: "mpi", AutoStart: new(true), Watchdog: new(time.Second), Cycle: 10 * time.Millisecond,
				InputHandshake: "host", OutputHandshake: "host",
				MailboxSize: 1600, InputSize: new(5760), OutputSize: new(5760), ExtendedStatus: new(true),
			}},
		}},
		PLCs: []PLC{{Device: "gw1", Station: new(2), Status: "RUN",
			Sizes:   Sizes{M: new(256), I: new(128), Q: new(128), C: new(256), T: new(256)},
			PDUSize: 240, MaxConnections: 32, OrderCode: "6ES7 317-2EK14-0AB0", FirmwareVersion: "3.2.6",
			ModuleType: "CPU 317-2 PN/DP", ModuleName: "CPU 317-2 PN/DP", StationName: "SIMATIC 300(1)",
			Copyright: "Simulated by netx-sim", SerialNumber: "SIM-20001-2",
		}},
		Faults: []fault.Rule{{Name: "fault-1", Device: "gw1", On: "mpi", Every: 1, Drop: true}},
	}, got)
}

func TestProfiles(t *testing.T) {
	s := mustResolve(t, &Scenario{Devices: []Device{{Profile: "CIFX", Boot: Boot{Medium: "RAM"}}, {Profile: "comX"}}})
	same(t, "identities", "cifx 3 1250410 [fffe fffe 50 fffe] 2 8 false, comx 4 1531410 [fffe fffe 50 fffe] 2 7 false",
		each(s.Devices, func(d Device) string {
			id := d.Identity
			return fmt.Sprintf("%s %d %d %x %d %d %t", d.Profile, *id.DeviceClass, *id.DeviceNumber, id.HwOptions,
				*id.ChipType, *id.BootType, *d.Channels[0].AutoStart)
		}))
}

func TestNamesCountUp(t *testing.T) {
	for devices, want := range map[string]string{
		`{count = 2}, {}`:                             "gw1, gw2, gw3",
		`{name = "gw"}`:                               "gw",
		`{name = "Gw", count = 2}`:                    "Gw1, Gw2",
		`{name = "gw9", count = 2}`:                   "gw9, gw10",
		`{name = "a-008", count = 3}`:                 "a-008, a-009, a-010",
		`{name = "99", count = 2}`:                    "99, 100",
		`{}, {}, {name = "GW1"}, {}`:                  "gw2, gw3, GW1, gw4",
		`{name = "press"}, {count = 2}`:               "press, gw2, gw3",
		`{name = "n99999999999999999999", count = 2}`: "n99999999999999999999, n100000000000000000000",
	} {
		s := resolveText(t, "device = ["+devices+"]")
		same(t, devices, want, each(s.Devices, func(d Device) string { return d.Name }))
	}
}

func TestNumbersCountUp(t *testing.T) {
	s := resolveText(t, `device = [
	{ count = 2, serial = 0, mac = "02-00-00-00-00-ff", ip = "10.0.0.255" },
	{ count = 2, ip = "NONE" },
	{ serial = 20003, mac = "00:02:a2:20:00:04" },
]`)
	same(t, "devices", "0 02:00:00:00:00:FF 10.0.0.255, 1 02:00:00:00:01:00 10.0.1.0, "+
		"20004 00:02:A2:20:00:03 none, 20005 00:02:A2:20:00:05 none, 20003 00:02:A2:20:00:04 127.0.0.1",
		each(s.Devices, func(d Device) string { return fmt.Sprint(*d.Serial, " ", d.MAC, " ", d.IP) }))
}

func TestTablesGoToTheirDevices(t *testing.T) {
	s := resolveText(t, `
device = [{ name = "gw", count = 2 }, { name = "solo" }]
plc = [{ device = "GW" }, { device = "gw2", station = 3 }, { device = "solo", station = 9 }]
io = [{ device = "gw", station = 2, direction = "in", address = "MD0" }, { device = "solo", direction = "in", address = "T1" }]
fault = [{ drop = true }, { name = "fault-1", device = "gw1", drop = true }]
event = [{ do = "plc.stop", device = "solo" }, { do = "clock.advance", by = "1s" }, { do = "POWER.OFF" }]
`)
	same(t, "PLCs", "gw1 2, gw2 2, gw2 3, solo 9", each(s.PLCs, func(p PLC) string { return fmt.Sprint(p.Device, " ", *p.Station) }))
	same(t, "io", "gw1 2 4, gw2 2 4, solo 9 2", each(s.IO, func(io IO) string { return fmt.Sprint(io.Device, " ", *io.Station, io.Length) }))
	same(t, "faults", "gw1 fault-2, gw2 fault-2, solo fault-2, gw1 fault-1", each(s.Faults, func(f fault.Rule) string { return f.Device + " " + f.Name }))
	same(t, "events", []Event{
		{Action: Action{Do: "plc.stop", Device: "solo", Station: new(9)}},
		{Action: Action{Do: "clock.advance", By: time.Second}},
		{Action: Action{Do: "power.off", Device: "gw1"}},
		{Action: Action{Do: "power.off", Device: "gw2"}},
		{Action: Action{Do: "power.off", Device: "solo"}},
	}, s.Events)
}

func TestEachPLCHasItsOwnSerialNumberUnlessOneIsGiven(t *testing.T) {
	s := resolveText(t, `
device = [{ count = 2, serial = 7 }]
plc = [{}, { station = 3, serial_number = 4711 }]
`)
	same(t, "serial numbers", "SIM-7-2, SIM-8-2, 4711, 4711", each(s.PLCs, func(p PLC) string { return p.SerialNumber }))
}

func TestCopiesShareNoPointers(t *testing.T) {
	s := &Scenario{Devices: []Device{{Count: 2, Channels: []Channel{{InputSize: new(5760)}}}}, PLCs: []PLC{{Station: new(5)}}}
	resolved := mustResolve(t, s)
	*resolved.PLCs[0].Station = 6
	*resolved.Devices[0].Channels[0].InputSize = 1
	same(t, "the others", []int{5, 5, 5760, 5760}, []int{
		*s.PLCs[0].Station, *resolved.PLCs[1].Station,
		*s.Devices[0].Channels[0].InputSize, *resolved.Devices[1].Channels[0].InputSize,
	})
}

func TestGoValuesAreReportedByPath(t *testing.T) {
	s := &Scenario{
		Devices: []Device{{Count: -1}},
		PLCs:    []PLC{{}, {Values: map[string]any{"MW255": 1}}, {Station: new(3), Images: map[int][]byte{4: {}}}},
		IO:      []IO{{Direction: "in", Address: "MB0", Channel: -1, Station: new(2)}},
	}
	_, err := s.Resolve()
	same(t, "error", `device[0].count: count is -1; it must be 1 to 10000
io[0].channel: channel is -1; it must be 0 to 3
plc[1].values.MW255: "MW255": MW255 ends outside area M, which has 256 bytes; the PLC's key sizes sets the size
plc[1].station: "gw1" already has a PLC at station 2 (plc[0].station); give this one another station
plc[2].load.4: the image of DB4 has 0 bytes; a data block has 1 to 65536`, fmt.Sprint(err))

	_, err = (&Scenario{Format: 2}).Resolve()
	same(t, "error", "format 2 needs a newer netx-sim; this one reads format 1", fmt.Sprint(err))
}

func TestNormalize(t *testing.T) {
	got, err := Action{Do: "PLC.Mode", Status: "start"}.Normalize()
	if err != nil {
		t.Fatal(err)
	}
	same(t, "action", Action{Do: "plc.mode", Status: "START"}, got)

	for want, a := range map[string]Action{
		`do is missing`:                       {},
		`did you mean "plc.stop"?`:            {Do: "plc_stop"},
		`station is 127`:                      {Do: "plc.run", Station: new(127)},
		`by does not go with "power.on"`:      {Do: "power.on", By: 1},
		`by: "clock.advance" needs by`:        {Do: "clock.advance"},
		`values.MB0: "MB0": 256 does not fit`: {Do: "plc.set", Values: map[string]any{"MB0": 256}},
	} {
		if _, err := a.Normalize(); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%+v: got %v, want %s", a, err, want)
		}
	}
}

// BenchmarkResolve shows that the time for a device does not grow with the fleet.
func BenchmarkResolve(b *testing.B) {
	for _, count := range []int{100, 10_000} {
		s := Demo()
		s.Devices[0].Count = count
		expanded, err := s.Resolve()
		if err != nil {
			b.Fatal(err)
		}
		for name, s := range map[string]*Scenario{"fleet": s, "tables": expanded} {
			b.Run(fmt.Sprint(name, "/", count), func(b *testing.B) {
				for b.Loop() {
					if _, err := s.Resolve(); err != nil {
						b.Fatal(err)
					}
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N*count), "ns/device")
			})
		}
	}
}
