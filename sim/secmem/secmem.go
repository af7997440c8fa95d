package secmem

import (
	"errors"
	"fmt"
	"net"
	"sync"
)

// The reasons for a refusal, for [errors.Is]. Any other error of a method
// comes from the [Store].
var (
	ErrAbsent   = errors.New("the device has no security memory")
	ErrZone     = errors.New("no such zone")
	ErrHidden   = errors.New("the zone is neither readable nor writable")
	ErrChecksum = errors.New("the zone's checksum is wrong")
	ErrMACSet   = errors.New("a MAC address is already stored")
)

// Store keeps written zones beyond the life of the process. A [Memory] makes
// one call at a time and must be the store's only user.
type Store interface {
	// Load returns everything that was saved.
	Load() (map[string][]byte, error)
	// Save replaces the data under name, whole or not at all.
	Save(name string, data []byte) error
}

// Condition says in what shape the memory left the factory.
type Condition int

const (
	// Present is a memory in good order.
	Present Condition = iota
	// Absent is a board without a security memory.
	Absent
	// Damaged is a memory with wrong checksums in zones 1 and 2. Writing a
	// zone mends that zone.
	Damaged
)

// Config describes the memory as it left the factory.
type Config struct {
	Identity  Identity
	MAC       [6]byte // all zero: none is stored
	Condition Condition
	// Store, if not nil, keeps each zone that a host writes. Such a zone then
	// takes the place of the factory's; all others follow this Config.
	Store Store
}

// Memory is one device's security memory. It is safe for concurrent use, and
// only Write and StoreMAC ever wait for the store.
type Memory struct {
	hidden Identity
	absent bool
	store  Store

	changing sync.Mutex // held from a change's checks until it shows in zones

	mu    sync.RWMutex // never held across a call to the store
	zones [userZone + 1][ZoneSize]byte
}

// New returns the memory that config describes, with the zones its store holds.
func New(config Config) (*Memory, error) {
	m := &Memory{hidden: config.Identity, store: config.Store}
	m.zones[hardwareZone] = factoryHardware(config.MAC, config.Identity.HwOptions)
	m.zones[pciZone] = factoryPCI()
	switch config.Condition {
	case Present:
	case Absent:
		m.absent = true
	case Damaged:
		m.zones[hardwareZone][offChecksum] ^= 0xFF
		m.zones[pciZone][offChecksum] ^= 0xFF
	default:
		return nil, fmt.Errorf("security memory condition %d is not Present, Absent or Damaged", config.Condition)
	}
	if err := m.load(); err != nil {
		return nil, fmt.Errorf("load security memory: %w", err)
	}
	return m, nil
}

func (m *Memory) load() error {
	if m.store == nil {
		return nil
	}
	stored, err := m.store.Load()
	if err != nil {
		return err
	}
	zoneNamed := map[string]int{
		storedName(hardwareZone): hardwareZone,
		storedName(pciZone):      pciZone,
		storedName(userZone):     userZone,
	}
	for name, data := range stored {
		zone, ok := zoneNamed[name]
		if !ok || len(data) != ZoneSize {
			return fmt.Errorf("stored entry %q is not a zone of %d bytes; restore or remove it", name, ZoneSize)
		}
		m.zones[zone] = [ZoneSize]byte(data)
	}
	return nil
}

// Present reports whether the board has a security memory, damaged or not.
func (m *Memory) Present() bool { return !m.absent }

// Read returns zone 1, 2 or 3. Zone 0 gives [ErrHidden], any other number
// [ErrZone], and a damaged zone [ErrChecksum].
func (m *Memory) Read(zone uint32) ([ZoneSize]byte, error) {
	if err := m.checkAccess(zone); err != nil {
		return [ZoneSize]byte{}, err
	}
	m.mu.RLock()
	defer m.mu.RUnlock()
	data := m.zones[zone]
	if data != sealed(zone, data) {
		return [ZoneSize]byte{}, fmt.Errorf("zone %d: %w", zone, ErrChecksum)
	}
	return data, nil
}

// Write replaces zone 1, 2 or 3, once the store has confirmed. In zones 1 and
// 2 the computed checksum takes the place of the last byte (DPM manual 4.7.1.6).
func (m *Memory) Write(zone uint32, data [ZoneSize]byte) error {
	if err := m.checkAccess(zone); err != nil {
		return err
	}
	m.changing.Lock()
	defer m.changing.Unlock()
	return m.commit(zone, data)
}

// MAC returns the address in zone 1. It is all zero if none is stored or the
// zone cannot be read.
func (m *Memory) MAC() [6]byte {
	data, err := m.Read(hardwareZone)
	if err != nil {
		return [6]byte{}
	}
	return [6]byte(data[offMAC:])
}

// StoreMAC writes zone 1 with a new address. One that is already there is only
// replaced with force (DPM manual 4.16). A damaged zone gives [ErrChecksum]
// even then, since a fresh checksum would vouch for its other bytes.
func (m *Memory) StoreMAC(mac [6]byte, force bool) error {
	m.changing.Lock()
	defer m.changing.Unlock()
	data, err := m.Read(hardwareZone)
	if err != nil {
		return err
	}
	if old := [6]byte(data[offMAC:]); old != [6]byte{} && !force {
		return fmt.Errorf("%w: %v", ErrMACSet, net.HardwareAddr(old[:]))
	}
	copy(data[offMAC:], mac[:])
	return m.commit(hardwareZone, data)
}

func (m *Memory) checkAccess(zone uint32) error {
	switch {
	case m.absent:
		return ErrAbsent
	case zone == licenseZone:
		return fmt.Errorf("zone %d: %w", zone, ErrHidden)
	case zone > userZone:
		return fmt.Errorf("zone %d: %w", zone, ErrZone)
	}
	return nil
}

func (m *Memory) commit(zone uint32, data [ZoneSize]byte) error {
	data = sealed(zone, data)
	if m.store != nil {
		if err := m.store.Save(storedName(zone), data[:]); err != nil {
			return fmt.Errorf("write zone %d: %w", zone, err)
		}
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.zones[zone] = data
	return nil
}
