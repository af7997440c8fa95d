package secmem_test

import (
	"encoding/hex"
	"errors"
	"maps"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/netx-sim/netx-sim/sim/secmem"
)

type zone = [secmem.ZoneSize]byte

type mapStore struct {
	data map[string][]byte
	err  error
}

func (s *mapStore) Load() (map[string][]byte, error) { return maps.Clone(s.data), s.err }

func (s *mapStore) Save(name string, data []byte) error {
	if s.err == nil {
		s.data[name] = data
	}
	return s.err
}

// factory describes a device in which no two fields are alike.
func factory(condition secmem.Condition) secmem.Config {
	return secmem.Config{
		Identity: secmem.Identity{
			DeviceNumber: 1250100, SerialNumber: 20001, HwOptions: [4]uint16{0x50, 0x30, 1, 0xFFFE},
			Manufacturer: 2, ProductionDate: 0x0C0A, LicenseFlags1: 3, LicenseFlags2: 4,
			LicenseID: 5, LicenseFlags: 6, DeviceClass: 7, HwRevision: 8, HwCompatibility: 9,
		},
		MAC:       [6]byte{0x00, 0x02, 0xA2, 0x20, 0x00, 0x01},
		Condition: condition,
		Store:     &mapStore{data: map[string][]byte{}},
	}
}

// defaults are those of DPM manual 4.7.1.7.
func defaults() secmem.Identity { return secmem.Identity{HwOptions: [4]uint16{1, 1, 1, 1}} }

func start(t *testing.T, config secmem.Config) *secmem.Memory {
	t.Helper()
	memory, err := secmem.New(config)
	is(t, err, nil)
	return memory
}

func is(t *testing.T, err, target error) {
	t.Helper()
	if !errors.Is(err, target) {
		t.Fatalf("error %v is not %v", err, target)
	}
}

func equal[T comparable](t *testing.T, got, want T) {
	t.Helper()
	if got != want {
		t.Fatalf("got %+v, want %+v", got, want)
	}
}

func read(t *testing.T, memory *secmem.Memory, number uint32, want error) zone {
	t.Helper()
	data, err := memory.Read(number)
	is(t, err, want)
	return data
}

// The fields are those of Tables 81 and 82 in the DPM manual.
func TestFactoryContents(t *testing.T) {
	memory := start(t, factory(secmem.Present))
	for number, want := range map[uint32]string{
		1: "0002a2200001 01000d03 5121a100 17 5000 3000 0100 feff 00 000000000000 01 9e",
		2: "cf15 0000 00 ff cf15 0000 000000 00 000000 00 000000000000000000000000 01 e6",
		3: strings.Repeat("00", 32),
	} {
		data := read(t, memory, number, nil)
		equal(t, hex.EncodeToString(data[:]), strings.ReplaceAll(want, " ", ""))
	}
	equal(t, memory.Identity(), factory(secmem.Present).Identity)
	equal(t, memory.Present(), true)
}

// 0xF4 is this CRC's published check value, which leading zeros do not change.
func TestWriteComputesTheChecksum(t *testing.T) {
	memory := start(t, secmem.Config{})
	data := zone{31: 0x77}
	copy(data[22:], "123456789")
	for number, last := range map[uint32]byte{1: 0xF4, 2: 0xF4, 3: 0x77} {
		is(t, memory.Write(number, data), nil)
		want := data
		want[31] = last
		equal(t, read(t, memory, number, nil), want)
	}
}

func TestZonesOutOfReach(t *testing.T) {
	memory := start(t, factory(secmem.Present))
	for number, want := range map[uint32]error{0: secmem.ErrHidden, 4: secmem.ErrZone, 0xFFFFFFFF: secmem.ErrZone} {
		equal(t, read(t, memory, number, want), zone{})
		is(t, memory.Write(number, zone{}), want)
	}
}

func TestZone1SetsMACAndHardwareOptions(t *testing.T) {
	config := factory(secmem.Present)
	memory := start(t, config)
	is(t, memory.Write(1, zone{0: 2, 5: 9, 0x0F: 0x80, 0x16: 0x12}), nil)
	config.Identity.HwOptions = [4]uint16{0x80, 0, 0, 0x1200}
	equal(t, memory.Identity(), config.Identity)
	equal(t, memory.MAC(), [6]byte{2, 0, 0, 0, 0, 9})
}

func TestAbsent(t *testing.T) {
	memory := start(t, factory(secmem.Absent))
	for number := range uint32(5) {
		read(t, memory, number, secmem.ErrAbsent)
		is(t, memory.Write(number, zone{}), secmem.ErrAbsent)
	}
	is(t, memory.StoreMAC([6]byte{2}, true), secmem.ErrAbsent)
	equal(t, memory.Present(), false)
	equal(t, memory.Identity(), defaults())
	equal(t, memory.MAC(), [6]byte{})
}

func TestDamagedIsMendedZoneByZone(t *testing.T) {
	config := factory(secmem.Damaged)
	memory := start(t, config)
	equal(t, memory.Present(), true)
	equal(t, memory.MAC(), [6]byte{})
	read(t, memory, 3, nil)
	is(t, memory.StoreMAC([6]byte{2}, true), secmem.ErrChecksum)

	sound := start(t, factory(secmem.Present))
	for _, number := range []uint32{1, 2} {
		equal(t, memory.Identity(), defaults())
		read(t, memory, number, secmem.ErrChecksum)
		is(t, memory.Write(number, read(t, sound, number, nil)), nil)
		read(t, memory, number, nil)
	}
	equal(t, memory.Identity(), config.Identity)
	equal(t, start(t, config).Identity(), config.Identity)
}

func TestStoreMAC(t *testing.T) {
	config := factory(secmem.Present)
	config.MAC = [6]byte{}
	memory := start(t, config)
	is(t, memory.StoreMAC([6]byte{5: 1}, false), nil)
	is(t, memory.StoreMAC([6]byte{5: 2}, false), secmem.ErrMACSet)
	equal(t, memory.MAC(), [6]byte{5: 1})
	is(t, memory.StoreMAC([6]byte{5: 3}, true), nil)

	memory = start(t, config)
	equal(t, memory.MAC(), [6]byte{5: 3})
	equal(t, memory.Identity(), config.Identity)
}

func TestOnlyOneOfManyUnforcedMACsWins(t *testing.T) {
	memory := start(t, secmem.Config{Store: &mapStore{data: map[string][]byte{}}})
	var hosts sync.WaitGroup
	var winners atomic.Int32
	for i := range byte(20) {
		hosts.Go(func() {
			if memory.StoreMAC([6]byte{2, i}, false) == nil {
				winners.Add(1)
			}
		})
	}
	hosts.Wait()
	equal(t, winners.Load(), 1)
}

func TestUnwrittenZonesFollowTheConfig(t *testing.T) {
	config := factory(secmem.Present)
	is(t, start(t, config).Write(3, zone{1, 2, 3}), nil)

	config.MAC[5]++
	config.Identity.SerialNumber++
	config.Identity.HwOptions[0]++
	memory := start(t, config)
	equal(t, read(t, memory, 3, nil), zone{1, 2, 3})
	equal(t, memory.MAC(), config.MAC)
	equal(t, memory.Identity(), config.Identity)
}

func TestFailingStoreChangesNothing(t *testing.T) {
	config, store := factory(secmem.Present), &mapStore{}
	config.Store = store
	memory := start(t, config)
	store.err = errors.New("disk full")
	is(t, memory.Write(1, zone{}), store.err)
	is(t, memory.StoreMAC([6]byte{2}, true), store.err)
	equal(t, memory.MAC(), config.MAC)
	_, err := secmem.New(config)
	is(t, err, store.err)
}

func TestNewRefuses(t *testing.T) {
	for want, config := range map[string]secmem.Config{
		"condition 3": {Condition: 3},
		`"zone0"`:     {Store: &mapStore{data: map[string][]byte{"zone0": make([]byte, 32)}}},
		`"zone1"`:     {Store: &mapStore{data: map[string][]byte{"zone1": make([]byte, 31)}}},
	} {
		if _, err := secmem.New(config); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %s", err, want)
		}
	}
}
