package modbusstack_test

import (
	"strings"
	"testing"

	"github.com/netx-sim/netx-sim/internal/nxfile"
	"github.com/netx-sim/netx-sim/sim/modbusstack"
	"github.com/netx-sim/netx-sim/sim/mstr"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/rcx"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

func TestConfigurationIsChecked(t *testing.T) {
	p := start(t, card)
	for _, c := range []struct {
		offset, value int
		status        packet.Status
	}{
		{4, 19, 0xC0000200}, {8, 17, 0xC0600034}, {12, 0, 0xC0600035}, {12, 60001, 0xC0600035}, {16, 0, 0xC0600036},
		{20, 2, 0xC0600037}, {24, 2000000001, 0xC0600038}, {28, 2000000001, 0xC0600039}, {32, 2000000001, 0xC060003A},
		{36, 2, 0xC060003B}, {62, 1 << 6, 0xC0600012}, {62, 3 << 2, 0xC0600012}, {66, 19, 0xC0000200}, {70, 65536, 0xC0000009},
		{74, 2881, 0xC060011A}, {76, 46081, 0xC060011B}, {8, 16, 0}, {12, 60000, 0}, {76, 46080, 0},
	} {
		p.call(0x3F18, configuration(map[int]int{c.offset: c.value}), c.status)
	}
	p.call(0x3F18, configuration(nil)[:62], 0)
	p.call(0x3F18, configuration(nil)[:66], 0)
	p.call(0x3F04, configuration(nil)[:66], 0)
	p.call(0x3F04, configuration(nil), 0xC0000007)
	p.call(0x3F18, configuration(nil)[:70], 0xC0000007)
	check(t, p.channel.SetLock(p.ctx, true))
	p.call(0x3F18, configuration(nil), 0xC0000181)
}

// This is the order of the vendor's example.
func TestStartUp(t *testing.T) {
	p := start(t, strings.Replace(card, "name", "profile = \"cifx\"\nname", 1))
	p.wantNoServer()
	p.call(0x2F10, nil, 0)
	p.configure(configuration(map[int]int{0: 1, 20: 1}))
	p.wantNoServer()
	p.call(0x2F30, fields(1), 0)
	p.dialCard().exchange("03 0000 0001", "03 02 0000")
	if !p.channel.Communicating() {
		t.Error("the channel is not communicating")
	}

	p.configure(configuration(map[int]int{20: 1})) // without flag 0 the bus starts by itself
	p.dialCard().exchange("07", "07 00")
	p.configure(configuration(map[int]int{8: 0}))
	p.wantNoServer()
}

func TestConfigurationLivesInRAM(t *testing.T) {
	p := start(t, card+q1)
	p.call(0x3F18, configuration(map[int]int{0: 1, 20: 1}), 0)
	p.call(0x3F08, readQ1, 0)
	p.initChannel()
	p.initChannel()
	p.call(0x3F08, readQ1, 0xC060010D)
	check(t, p.Do(scenario.Action{Do: "power.off"}))
	p.wantNoServer()
	check(t, p.Do(scenario.Action{Do: "power.on"}))
	p.clock.Advance(initTime)
	p.call(0x3F08, readQ1, 0)
}

func TestFileCountsFirst(t *testing.T) {
	p := start(t, card+q1)
	check(t, p.device.Files().Write(0, rcx.ConfigFile, []byte("format = 1\n[modbus]\nswap = false\n")))
	p.configure(configuration(nil))
	wantBytes(t, p.call(0x3F08, readQ1, 0)[24:], hex("0007"))

	for file, want := range map[string]string{"[modbus]\nmode = \"oi\"": `must be "message" or "io"`, "format = 2": "needs a newer"} {
		if err := modbusstack.New(modbusstack.Config{}).CheckConfig([]byte(file)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gives %v", file, err)
		}
	}
}

func TestOlderCommands(t *testing.T) {
	p := start(t, card)
	p.call(0x3F14, nil, 0xC060010A)
	p.call(0x3F02, nil, 0)
	p.call(0x3F02, nil, 0xC0600109)
	p.dialCard().exchange("07", "07 00")
	p.call(0x3F14, nil, 0)
	p.call(0x3F16, fields(1), 0xC060010C)
	p.call(0x3F16, fields(2), 0xC060010B)
	p.call(0x3F16, nil, 0xC0000007)
	p.call(0x3F16, fields(0), 0)
	p.wantNoServer()
	p.call(0x3F16, fields(1), 0)
	p.dialCard().exchange("07", "07 01")
}

func TestOtherChannelsHaveNoModbus(t *testing.T) {
	p := start(t, "")
	if address := p.device.ModbusAddr(0); address != "" {
		t.Errorf("an MPI channel holds %s", address)
	}
	wantError(t, p.device.ScanMSTR(0, &mstr.Block{}), packet.NotConfigured)
	if err := p.device.ScanMSTR(1, &mstr.Block{}); err == nil {
		t.Error("channel 1 was scanned")
	}
}

func TestFirmwareFileBringsTheStack(t *testing.T) {
	p := start(t, q1)
	id := p.device.Description().Identity
	file, err := nxfile.Build(nxfile.Header{
		Kind: nxfile.Firmware, Manufacturer: *id.Manufacturer, DeviceClass: *id.DeviceClass, ChipType: uint8(*id.ChipType),
		Modules: []nxfile.ModuleInfo{{ProtocolClass: 0x0012}},
	}, make([]byte, 64))
	check(t, err)
	check(t, p.device.Files().Write(0, "OMB.NXF", file))
	check(t, p.Do(scenario.Action{Do: "power.off"}))
	check(t, p.Do(scenario.Action{Do: "power.on"}))
	p.clock.Advance(initTime)
	p.call(0x3F08, readQ1, 0)
	p.dialCard().exchange("07", "07 01")
}

func TestConfiguringAfterDelete(t *testing.T) {
	p := start(t, card+q1)
	p.call(0x2F14, nil, 0)
	p.initChannel()
	p.call(0x3F08, readQ1, packet.NotConfigured)
	p.configure(configuration(nil))
	p.call(0x3F08, readQ1, 0)
}
