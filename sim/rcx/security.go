package rcx

import (
	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/secmem"
)

// macZone is the zone that holds the MAC address.
const macZone = 1

func zoneError(err error, hidden packet.Status) error {
	return translate(err, map[error]packet.Status{
		secmem.ErrAbsent:   packet.NoSecurityMemory,
		secmem.ErrZone:     packet.InvalidZone,
		secmem.ErrHidden:   hidden,
		secmem.ErrChecksum: packet.ZoneDamaged,
		secmem.ErrMACSet:   packet.AccessDenied,
	}, packet.ZoneWriteFailed)
}

// readZone is section 4.7.1.1.
func (k *Kernel) readZone(r *Request) (any, error) {
	zone := decode[uint32](r.Data)
	effect, err := k.touchZone("read", zone)
	if err != nil {
		return nil, err
	}
	data, err := k.config.Security.Read(zone)
	corrupt(data[:], &effect)
	return data, zoneError(err, packet.ZoneNotReadable)
}

// writeZone is section 4.7.1.3. The system information shows it after the next start.
func (k *Kernel) writeZone(r *Request) (any, error) {
	zone, data, _ := body.Decode[uint32](r.Data)
	effect, err := k.touchZone("write", zone)
	if err != nil {
		return nil, err
	}
	corrupt(data, &effect)
	err = k.offCore(func() error { return k.config.Security.Write(zone, [secmem.ZoneSize]byte(data)) })
	return nil, zoneError(err, packet.ZoneNotWritable)
}

// setMAC is section 4.16. An address that is not stored lasts until the next start.
func (k *Kernel) setMAC(r *Request) (any, error) {
	request := decode[body.SetMAC](r.Data)
	store, force := request.Flags&body.StoreMAC != 0, request.Flags&body.ForceMAC != 0
	switch {
	case request.Flags&^(body.StoreMAC|body.ForceMAC) != 0:
		return nil, because(packet.InvalidParameter, "ulParam 0x%08X has reserved bits set", request.Flags)
	case !k.config.Security.Present(): // then the flags mean nothing
	case force && !store:
		return nil, because(packet.InvalidParameter, "the force flag goes with the store flag")
	case store:
		effect, err := k.touchZone("write", macZone)
		if err != nil {
			return nil, err
		}
		stored := request.MAC
		corrupt(stored[:], &effect)
		if err := k.offCore(func() error { return k.config.Security.StoreMAC(stored, force) }); err != nil {
			return nil, zoneError(err, packet.ZoneNotWritable)
		}
	}
	k.mac = request.MAC
	k.stateChanged()
	return nil, nil
}
