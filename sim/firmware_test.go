package sim_test

import (
	"errors"
	"testing"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/internal/nxfile"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/rcx"
	"github.com/netx-sim/netx-sim/sim/scenario"
	"github.com/netx-sim/netx-sim/simtest"
)

const cifX = "[[device]]\nprofile = 'cifx'\n"

func firmwareFile(t *testing.T, change func(*nxfile.Header)) []byte {
	t.Helper()
	header := nxfile.Header{Kind: nxfile.Firmware, DeviceClass: 3, Version: [4]uint16{7, 1}, Modules: []nxfile.ModuleInfo{{CommunicationClass: 2, ProtocolClass: 0x14}}}
	change(&header)
	file, err := nxfile.Build(header, make([]byte, 1000))
	check(t, err)
	return file
}

func versionOf(t *testing.T, card *host.Card) uint16 {
	t.Helper()
	info, err := card.System().Info(patiently(t))
	if check(t, err); len(info.Channels) == 0 {
		return 0
	}
	return info.Channels[0].Firmware.Version[0]
}

func TestAFirmwareThatDoesNotFitIsRefused(t *testing.T) {
	system, sound := simtest.Start(t, cifX).Card().System(), func(*nxfile.Header) {}
	flipped := func(at int) []byte {
		file := firmwareFile(t, sound)
		file[at] ^= 1
		return file
	}
	for want, file := range map[packet.Status][]byte{
		0xC02B003A: flipped(3),
		0xC02B0034: flipped(0x70),
		0xC02B0036: flipped(900),
		0xC0001179: firmwareFile(t, func(h *nxfile.Header) { h.DeviceClass = 4 }),
		0xC000117A: firmwareFile(t, func(h *nxfile.Header) { h.HwCompatibility = 1 }),
		0xC000117B: firmwareFile(t, func(h *nxfile.Header) { h.HwOptions[0] = 0x30 }),
		0xC0001151: firmwareFile(t, func(h *nxfile.Header) { h.Modules[0].ProtocolClass = 0x15 }),
	} {
		if err := system.Download(patiently(t), 0, "A.NXF", file, nil); !errors.Is(err, want) {
			t.Errorf("want %v, got %v", want, err)
		}
	}
}

func TestAFirmwareRunsFromTheNextResetAndAModuleAtOnce(t *testing.T) {
	card, ctx := simtest.Start(t, cifX, simtest.Strict()).Card(), patiently(t)
	check(t, card.System().Download(ctx, 0, "A.NXF", firmwareFile(t, func(*nxfile.Header) {}), nil))
	before := versionOf(t, card)
	check(t, card.Reset(ctx, dpm.ColdStart))
	after := versionOf(t, card)
	check(t, card.System().Download(ctx, 0, "A.NXO", firmwareFile(t, func(h *nxfile.Header) { h.Kind, h.Version[0] = nxfile.Module, 9 }), nil))
	_, err := card.System().Call(ctx, 0x4B06, []byte("\x00\x00\x00\x00A.NXO\x00"))
	if check(t, err); before != 1 || after != 7 || versionOf(t, card) != 9 {
		t.Errorf("the versions were %d, %d and %d", before, after, versionOf(t, card))
	}
}

// The steps are those of Hilscher's driver.
func TestARAMCardIsLoadedByItsHostAndForgetsItAll(t *testing.T) {
	b := simtest.Start(t, cifX+"boot = { medium = 'ram' }", simtest.Strict())
	card, ctx := b.Card(), patiently(t)
	card.Image().Write(0xFFD8, []byte{0x89})
	card.Signal()
	check(t, card.System().Download(ctx, 0, "A.NXF", firmwareFile(t, func(*nxfile.Header) {}), nil))
	_, err := card.System().Call(ctx, 0x1EC4, make([]byte, 4))
	check(t, err)
	check(t, b.Simulator.AwaitStarted(ctx, ""))
	if version := versionOf(t, card); version != 7 {
		t.Errorf("it runs version %d", version)
	}
	b.Do(scenario.Action{Do: "power.cycle"})
	if files, _ := b.Files().List(0); b.Phase() != rcx.ROMLoader || len(files) != 0 {
		t.Errorf("after a power cycle it is in %q with %v", b.Phase(), files)
	}
}
