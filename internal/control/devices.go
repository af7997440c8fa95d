package control

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strings"

	"github.com/netx-sim/netx-sim/internal/dpmview"
	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/fs"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// Faces says where one device can be reached. One that is off is left out.
type Faces struct {
	Name      string `json:"name"`
	Shm       string `json:"shm,omitempty"`
	Interrupt string `json:"irq,omitempty"`
	Netlink   string `json:"netlink,omitempty"`
	NetX      string `json:"netx,omitempty"`
	S7        string `json:"s7,omitempty"`
	// Modbus is the server of the first channel that has one.
	Modbus string `json:"modbus,omitempty"`
}

// FacesOf returns the addresses of a device.
func FacesOf(d *sim.Device) Faces {
	faces := Faces{Name: d.Name(), Shm: d.SharedFile(), Interrupt: d.InterruptSocket(), Netlink: d.NetlinkAddr(), NetX: d.NetXAddr(), S7: d.S7Addr()}
	for channel := range d.Description().Channels {
		faces.Modbus = cmp.Or(faces.Modbus, d.ModbusAddr(channel))
	}
	return faces
}

// Device is how one stands now.
type Device struct {
	Faces
	Profile string `json:"profile"`
	Serial  uint32 `json:"serial"`
	MAC     string `json:"mac"`
	IP      string `json:"ip"`
	Phase   string `json:"phase"`
	LEDs    []LED  `json:"leds"`
	// Cables is true for each that is in.
	Cables  map[string]bool `json:"cables"`
	Clients map[string]int  `json:"clients"`
	PLCs    []PLC           `json:"plcs"`
	// Channels is left out of a list.
	Channels []Channel `json:"channels,omitempty"`
}

// LED is one lamp.
type LED struct {
	Name    string `json:"name"`
	Color   string `json:"color"`
	Pattern string `json:"pattern"`
}

// PLC is one station.
type PLC struct {
	Station int    `json:"station"`
	Status  string `json:"status"`
	Plugged bool   `json:"plugged"`
}

// Channel is what a host would see of one.
type Channel struct {
	Number int      `json:"number"`
	State  string   `json:"state"`
	Flags  []string `json:"flags"`
	Error  string   `json:"error"`
}

func describe(d *sim.Device) Device {
	description, wiring := d.Description(), d.Wiring()
	view := Device{
		Faces: FacesOf(d), Profile: description.Profile, Serial: *description.Serial, MAC: description.MAC, IP: "none", Phase: string(d.Phase()),
		Cables: map[string]bool{"ethernet": wiring.Ethernet, "mpi": wiring.MPI}, Clients: wiring.Clients, PLCs: []PLC{},
	}
	if wiring.IP.IsValid() {
		view.IP = wiring.IP.String()
	}
	for _, led := range d.LEDs() {
		view.LEDs = append(view.LEDs, LED{led.Name, string(led.Color), string(led.Pattern)})
	}
	for _, station := range d.Stations() {
		if cpu := d.PLC(station); cpu != nil { // a load may have come between
			view.PLCs = append(view.PLCs, PLC{station, cpu.Mode().String(), !slices.Contains(wiring.Unplugged, station)})
		}
	}
	return view
}

func (c *call) listDevices() (any, error) {
	var all []Device
	for _, d := range c.Simulator.Devices() {
		all = append(all, describe(d))
	}
	return all, nil
}

func (c *call) device() (*sim.Device, error) {
	d := c.Simulator.Device(c.PathValue("name"))
	if d == nil {
		return nil, refuse(http.StatusNotFound, "there is no device %s", tomlfile.Quote(c.PathValue("name")))
	}
	return d, nil
}

func (c *call) snapshot() (*sim.Device, *dpm.Image, []dpm.Channel, error) {
	d, err := c.device()
	if err != nil {
		return nil, nil, nil, err
	}
	layout, err := d.Description().Layout()
	image := d.Snapshot()
	if err != nil || image == nil || image.Size() != layout.Window {
		return nil, nil, nil, refuse(http.StatusServiceUnavailable, "the device is being replaced")
	}
	return d, image, layout.Channels, nil
}

func (c *call) showDevice() (any, error) {
	d, image, channels, err := c.snapshot()
	if err != nil {
		return nil, err
	}
	view := describe(d)
	for _, channel := range channels {
		var status dpm.CommonStatus
		image.Load(channel.Status.Offset, &status)
		view.Channels = append(view.Channels, Channel{
			channel.Number, status.State.String(), strings.Fields(dpmview.StateText(status.Flags)), packet.Status(status.Error).String(),
		})
	}
	return view, nil
}

// Memory is a dual-port memory at one moment.
type Memory struct {
	Blocks []dpmview.Block `json:"blocks"`
	Data   journal.Bytes   `json:"data"`
}

func (c *call) showMemory() (any, error) {
	_, image, channels, err := c.snapshot()
	if err != nil {
		return nil, err
	}
	memory := Memory{Blocks: dpmview.Blocks(image, channels), Data: make([]byte, image.Size())}
	image.Read(0, memory.Data)
	return memory, nil
}

// File is one in flash.
type File struct {
	Channel string `json:"channel"`
	Name    string `json:"name"`
	Size    int    `json:"size"`
}

func (c *call) listFiles() (any, error) {
	d, err := c.device()
	if err != nil {
		return nil, err
	}
	files := []File{}
	for _, folder := range []fs.Folder{fs.System, 0, 1, 2, 3, 4, 5} {
		entries, _ := d.Files().List(folder) // these folders exist
		for _, entry := range entries {
			files = append(files, File{strings.TrimPrefix(fmt.Sprint(folder), "channel"), entry.Name, entry.Size})
		}
	}
	return files, nil
}

// Zone is one of the security memory. It has data, or an error.
type Zone struct {
	Zone  uint32        `json:"zone"`
	Data  journal.Bytes `json:"data,omitempty"`
	Error string        `json:"error,omitempty"`
}

func (c *call) listZones() (any, error) {
	d, err := c.device()
	if err != nil {
		return nil, err
	}
	var zones []Zone
	for number := uint32(1); number <= 3; number++ {
		if data, err := d.SecurityMemory().Read(number); err != nil {
			zones = append(zones, Zone{Zone: number, Error: err.Error()})
		} else {
			zones = append(zones, Zone{Zone: number, Data: data[:]})
		}
	}
	return zones, nil
}
