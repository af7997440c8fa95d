package sim_test

import (
	"errors"
	"fmt"
	"net"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
	"github.com/netx-sim/netx-sim/sim/scenario"
	"github.com/netx-sim/netx-sim/simtest"
)

func parse(t *testing.T, text string) *scenario.Scenario {
	t.Helper()
	s, err := scenario.Parse("test", []byte(text))
	check(t, err)
	return s
}

func firstByte(t *testing.T, d *sim.Device) byte {
	t.Helper()
	var b [1]byte
	check(t, d.PLC(2).Read(db1, b[:]))
	return b[0]
}

func TestEventsComeAtTheirTimeAndInTheOrderOfTheFile(t *testing.T) {
	b := simtest.Start(t, onePLC+`
		[[event]]
		at = "5s"
		do = "plc.set"
		values = { "DB1.DBB0" = 1 }
		[[event]]
		at = "5s"
		do = "plc.set"
		values = { "DB1.DBB0" = 2 }
		[[event]]
		at = "1s"
		do = "plc.stop"`, simtest.ManualClock())
	b.Advance(5*time.Second - 1)
	if mode, err := b.Dial().Status(patiently(t), 2); err != nil || mode != plcmodel.Stop || firstByte(t, b.Device) != 0 {
		t.Errorf("before 5 s: %s, %v", mode, err)
	}
	if b.Advance(1); firstByte(t, b.Device) != 2 {
		t.Errorf("at 5 s the byte is %d", firstByte(t, b.Device))
	}
}

func TestAResetGoesBackToTheStartAndKeepsAddressesAndHost(t *testing.T) {
	needSharedFiles(t)
	b := simtest.Start(t, onePLC+"[[fault]]\nname = 'first'\ncount = 1\nerror = 'CON_TO'", simtest.SharedMemory())
	addresses := func() string {
		return fmt.Sprint(b.NetlinkAddr(), b.S7Addr(), b.NetXAddr(), b.SharedFile(), b.Simulator.NetIdentAddr())
	}
	before, ctx, card := addresses(), patiently(t), b.Card()
	for round := range 2 {
		plc := b.Dial()
		if _, failed := errors.AsType[*host.MPIError](plc.Write(ctx, 2, db1, []byte{7})); !failed || firstByte(t, b.Device) != 0 {
			t.Fatalf("round %d does not start as the scenario says", round)
		}
		check(t, plc.Write(ctx, 2, db1, []byte{7}))
		check(t, card.System().Download(ctx, 0, "A", []byte{1}, nil))
		b.Fault(fault.Rule{Name: "live", Drop: true})
		b.Do(scenario.Action{Do: "scenario.reset"})
		if files, err := card.System().List(ctx, 0); err != nil || len(files) != 0 || addresses() != before {
			t.Fatalf("files %v, %v; addresses %s", files, err, addresses())
		}
	}
	if never := b.Simulator.Finish().NeverFired; !slices.Equal(never, []string{"live"}) {
		t.Errorf("never fired: %v", never)
	}
}

func TestLoad(t *testing.T) {
	needSharedFiles(t)
	b := simtest.Start(t, onePLC, simtest.SharedMemory())
	address, file, client := b.NetlinkAddr(), b.SharedFile(), dial(t, b.NetlinkAddr())
	if err := b.Simulator.Load(&scenario.Scenario{Format: 9}); err == nil || !isServed(client) {
		t.Fatalf("a bad scenario gave %v, or disturbed the old one", err)
	}
	check(t, b.Simulator.Load(parse(t, "[[device]]\nname = 'a'\ncount = 2\n[[plc]]")))
	if _, err := os.Stat(file); err == nil || b.Simulator.Device("gw1") != nil || b.Simulator.Device("A1").NetlinkAddr() != address || isRefused(address) {
		t.Error("the old device is left, or the first has not taken over its port")
	}
	// The shared file of this one cannot be made.
	check(t, os.Mkdir(strings.Replace(file, "gw1.dpm", "blocked.dpm", 1), 0o700))
	err := b.Simulator.Load(parse(t, "[[device]]\nname = 'blocked'"))
	if err == nil || !strings.Contains(err.Error(), "has started over") || len(b.Simulator.Devices()) != 2 || isRefused(address) {
		t.Errorf("after a failed start: %v", err)
	}
}

func TestRulesAddedLive(t *testing.T) {
	s := simtest.Start(t, "[[device]]\nname = 'press'\ncount = 2\n[[device]]\nname = 'saw'\n[[plc]]\ndevice = 'press'").Simulator
	name, err := s.AddFault(fault.Rule{Device: "Press", Error: "CON_TO"})
	check(t, err)
	for _, d := range s.Devices()[:2] {
		isRefused(d.NetlinkAddr())
	}
	if tallies := s.Faults(); len(tallies) != 1 || tallies[0].Fired != 2 || s.Device("saw").Faults().Has(name) {
		t.Errorf("the fleet's rule: %+v", tallies)
	}
	_, taken := s.AddFault(fault.Rule{Name: name, Drop: true})
	_, nowhere := s.AddFault(fault.Rule{Device: "lathe", Drop: true})
	check(t, s.RemoveFault(name))
	if !errors.Is(taken, sim.ErrFaultExists) || !errors.Is(nowhere, sim.ErrNoDevice) || !errors.Is(s.RemoveFault(name), sim.ErrNoFault) {
		t.Errorf("%v; %v", taken, nowhere)
	}
}

func TestATakenPortIsNamed(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	defer func() { _ = listener.Close() }()
	_, err = sim.Start(&scenario.Scenario{}, sim.Options{S7Port: listener.Addr().(*net.TCPAddr).Port})
	if listen, is := errors.AsType[*sim.ListenError](err); !is || listen.Face != "s7" {
		t.Error(err)
	}
}

func TestFlashEEPROMAndTheStaticAddressOutliveTheProcess(t *testing.T) {
	dir, ctx := t.TempDir(), patiently(t)
	config, err := os.ReadFile("../testdata/formats/config-1.nxd")
	check(t, err)
	first := simtest.Start(t, "[[device]]\nip = 'none'\n[[plc]]", simtest.State(dir))
	system := first.Card().System()
	check(t, system.Download(ctx, 0, "NETXSIM.NXD", config, nil))
	_, err = system.Call(ctx, 0x1EBE, append([]byte{3, 0, 0, 0}, strings.Repeat("z", 32)...))
	check(t, err)
	check(t, first.Simulator.Close())

	second := simtest.Start(t, "[[device]]\nip = 'none'\n[[plc]]", simtest.State(dir))
	zone, err := second.SecurityMemory().Read(3)
	check(t, err)
	var parameters [4]byte // in the extended status
	second.Snapshot().Read(0x380, parameters[:])
	if ip := second.Wiring().IP.String(); zone[31] != 'z' || ip != "192.0.2.10" || parameters != [4]byte{1, 15, 10, 8} || isRefused(second.NetlinkAddr()) {
		t.Errorf("zone %q, address %s, bus parameters %v", zone, ip, parameters)
	}
}

func TestTheSummaryKnowsWhichRemovedRulesHadFired(t *testing.T) {
	b := simtest.Start(t, onePLC)
	plc := b.Dial()
	for _, name := range []string{"first", "second"} {
		removeIdle := b.Fault(fault.Rule{Name: "beside-" + name, On: "flash", Effect: "full"})
		remove := b.Fault(fault.Rule{Name: name, Error: "CON_TO"})
		_, _ = plc.Status(patiently(t), 2)
		removeIdle()
		remove()
	}
	if never := b.Simulator.Finish().NeverFired; !slices.Equal(never, []string{"beside-first", "beside-second"}) {
		t.Errorf("never fired: %v", never)
	}
}
