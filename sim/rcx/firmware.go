package rcx

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/internal/nxfile"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/fs"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// firmwareSet is what a start would run.
type firmwareSet struct {
	hasBase  bool // there is an .nxf
	channels [dpm.MaxChannels]module
}

// module is a stack with the identity that it reports. The zero module is none.
type module struct {
	stack    int // in ChannelConfig.Stacks, plus one
	firmware Firmware
}

// findFirmware starts from what a flash card ships with. An .nxf replaces that,
// channel by channel, and an .nxo in a channel's folder replaces both.
func (k *Kernel) findFirmware() (firmwareSet, error) {
	var set firmwareSet
	if !k.config.Boot.RAM {
		for i, c := range k.channels {
			set.channels[i] = c.shipped()
		}
	}
	base, found, err := k.newestFile(nxfile.Firmware, folders...)
	if err != nil {
		return set, err
	}
	set.hasBase = found
	copy(set.channels[:], base)
	for i := range k.channels {
		modules, _, err := k.newestFile(nxfile.Module, fs.Folder(i))
		if err != nil {
			return set, err
		}
		copy(set.channels[i:], modules)
	}
	return set, nil
}

func (c *Channel) shipped() module {
	firmware, shipped := c.config.Stacks[0].Firmware(), c.config.Shipped
	firmware.Name = cmp.Or(shipped.Name, firmware.Name)
	firmware.Version = cmp.Or(shipped.Version, firmware.Version)
	firmware.Date = cmp.Or(shipped.Date, firmware.Date)
	return module{stack: 1, firmware: firmware}
}

// newestFile returns the modules of the file of this kind with the highest version.
func (k *Kernel) newestFile(kind nxfile.Kind, in ...fs.Folder) (newest []module, found bool, err error) {
	var version [4]uint16
	for _, folder := range in {
		entries, _ := k.config.Files.List(folder)
		for _, entry := range entries {
			if other, _ := nxfile.KindOf(entry.Name); other != kind {
				continue
			}
			header, modules, err := k.readFirmware(kind, folder, entry.Name)
			if err != nil {
				return nil, false, err
			}
			if !found || slices.Compare(header.Version[:], version[:]) > 0 {
				newest, version, found = modules, header.Version, true
			}
		}
	}
	return newest, found, nil
}

func (k *Kernel) readFirmware(kind nxfile.Kind, folder fs.Folder, name string) (nxfile.Header, []module, error) {
	file, err := k.config.Files.Read(folder, name)
	if err != nil {
		return nxfile.Header{}, nil, fileError(err)
	}
	header, modules, err := k.checkFirmware(kind, folder, file)
	if err != nil {
		err = fmt.Errorf("%q in %s: %w", name, folder, err)
	}
	return header, modules, err
}

var headerErrors = map[error]packet.Status{
	nxfile.ErrHeaderCRC: packet.HeaderCRCWrong,
	nxfile.ErrMD5:       packet.HeaderMD5Wrong,
	nxfile.ErrChecksum:  packet.InvalidChecksum,
}

// checkFirmware says whether this device can run the file, and with which stacks.
func (k *Kernel) checkFirmware(kind nxfile.Kind, folder fs.Folder, file []byte) (nxfile.Header, []module, error) {
	header, err := nxfile.Parse(kind, file)
	if err != nil {
		return header, nil, translate(err, headerErrors, packet.InvalidFileHeader)
	}
	if err := k.checkHardware(header); err != nil {
		return header, nil, err
	}
	first := uint64(0)
	if kind == nxfile.Module {
		first = uint64(folder)
	}
	if first+uint64(len(header.Modules)) > uint64(len(k.channels)) {
		return header, nil, because(packet.InvalidChannel, "the file is for a channel that this device lacks; it has %d", len(k.channels))
	}
	var modules []module
	for i, wanted := range header.Modules {
		stacks := k.channels[first+uint64(i)].config.Stacks
		found := slices.IndexFunc(stacks, func(s Stack) bool { return s.Firmware().ProtocolClass == wanted.ProtocolClass })
		if found < 0 {
			return header, nil, because(packet.Incompatible, "no stack is simulated for the protocol class 0x%04X", wanted.ProtocolClass)
		}
		firmware := stacks[found].Firmware()
		firmware.Version = header.Version
		modules = append(modules, module{stack: found + 1, firmware: firmware})
	}
	return header, modules, nil
}

func (k *Kernel) checkHardware(h nxfile.Header) error {
	switch own := k.identity; {
	case h.DeviceClass != own.DeviceClass:
		return because(packet.WrongDeviceClass, "the file is for device class 0x%04X, and this is 0x%04X", h.DeviceClass, own.DeviceClass)
	case h.HwCompatibility != own.HwCompatibility:
		return because(packet.WrongHardware, "the file is for hardware compatibility %d, and this is %d", h.HwCompatibility, own.HwCompatibility)
	}
	for _, option := range h.HwOptions {
		if option != 0 && !slices.Contains(k.identity.HwOptions[:], option) {
			return because(packet.WrongHardwareOptions, "the file needs the hardware option 0x%04X", option)
		}
	}
	return nil
}

// startFirmware is section 4.17.
func (k *Kernel) startFirmware(r *Request) (any, error) {
	if number := decode[uint32](r.Data); number != body.SystemChannel && number >= uint32(len(k.channels)) {
		return nil, packet.InvalidChannel
	}
	if !k.config.Boot.RAM {
		return nil, nil
	}
	set, err := k.findFirmware()
	if err != nil {
		return nil, err
	}
	if !set.hasBase {
		return nil, because(packet.FileNotFound, "no .nxf has been downloaded")
	}
	k.afterAnswer(r, packet.System, 0, func() { k.reset(dpm.ColdStart) })
	return nil, nil
}

// runModule starts an .nxo in its channel without a system reset.
func (k *Kernel) runModule(r *Request) (any, error) {
	number, name, _ := body.Decode[uint32](r.Data)
	switch {
	case k.phase != Running:
		return nil, because(packet.NotAllowedNow, "the boot loader runs no modules")
	case number >= uint32(len(k.channels)):
		return nil, packet.InvalidChannel
	case k.channels[number].locked:
		return nil, packet.ConfigLocked
	}
	_, modules, err := k.readFirmware(nxfile.Module, fs.Folder(number), body.Text(name))
	if err != nil {
		return nil, err
	}
	if len(modules) == 0 {
		return nil, because(packet.InvalidFileHeader, "the file holds no module")
	}
	k.boot.firmware.channels[number] = modules[0]
	k.channels[number].load(modules[0])
	k.showChannelTable()
	return nil, nil
}
