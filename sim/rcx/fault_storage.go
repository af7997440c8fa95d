package rcx

import (
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/fs"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// touchFlash shows an access to the fault seam. An error ends the access.
func (k *Kernel) touchFlash(op string, f file) (fault.Effect, error) {
	channel := int(f.folder)
	if f.folder == fs.System {
		channel = fault.SystemChannel
	}
	effect := k.config.Faults.Check(fault.Operation{On: fault.Flash, Op: op, Channel: channel, File: f.name})
	return effect, k.storageError(&effect, packet.WriteFailed)
}

func (k *Kernel) touchZone(op string, zone uint32) (fault.Effect, error) {
	effect := k.config.Faults.Check(fault.Operation{On: fault.EEPROM, Op: op, Zone: int(zone)})
	return effect, k.storageError(&effect, packet.ZoneWriteFailed)
}

func (k *Kernel) storageError(effect *fault.Effect, writeFailed packet.Status) error {
	switch {
	case effect.Kind == fault.PowerLoss:
		k.powerOff()
		k.blackout.Last(k.core, effect, k.powerOn)
		return packet.Failed // which nobody hears
	case effect.Code != 0:
		return packet.Status(effect.Code)
	case effect.Kind == fault.Full:
		return packet.NoSpace
	case effect.Kind == fault.WriteError:
		return writeFailed
	}
	return nil
}

func corrupt(data []byte, effect *fault.Effect) {
	if effect.Kind == fault.Corrupt {
		effect.Flip(data, 0)
	}
}

// badBlock is a part of a download that the flash will get wrong.
type badBlock struct {
	from, to int
	effect   fault.Effect
}
