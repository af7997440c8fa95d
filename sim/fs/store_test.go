package fs_test

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"

	"github.com/netx-sim/netx-sim/sim/fs"
)

// mapStore has no lock, so the race detector proves that calls come one at a time.
type mapStore struct {
	data       map[string][]byte
	err        error
	beforeSave func()
}

func newStore() *mapStore { return &mapStore{data: map[string][]byte{}} }

func (s *mapStore) Load() (map[string][]byte, error) { return maps.Clone(s.data), s.err }

func (s *mapStore) Save(name string, data []byte) error {
	if s.beforeSave != nil {
		s.beforeSave()
	}
	if s.err == nil {
		s.data[name] = data
	}
	return s.err
}

func (s *mapStore) Delete(name string) error {
	if s.err == nil {
		delete(s.data, name)
	}
	return s.err
}

func TestFailingStoreChangesNothing(t *testing.T) {
	store := newStore()
	flash := newFS(t, 10, store)
	wantErr(t, flash.Write(0, "a", []byte("old")), nil)

	store.err = errors.New("disk full")
	wantErr(t, flash.Write(0, "A", []byte("newer")), store.err)
	wantErr(t, flash.Write(0, "b", nil), store.err)
	wantErr(t, flash.Delete(0, "a"), store.err)
	wantList(t, flash, 0, fs.Entry{Name: "a", Size: 3})
	wantFile(t, flash, 0, "a", "old")
	_, err := fs.New(10, store)
	wantErr(t, err, store.err)
}

func TestLoweredCapacityKeepsEverything(t *testing.T) {
	store := newStore()
	flash := newFS(t, 10, store)
	wantErr(t, flash.Write(0, "a", []byte("12345")), nil)
	wantErr(t, flash.Write(0, "b", []byte("67890")), nil)

	flash = newFS(t, 4, store)
	wantFile(t, flash, 0, "a", "12345")
	wantFile(t, flash, 0, "b", "67890")
	if free := flash.Free(); free != 0 {
		t.Errorf("Free() = %d, want 0", free)
	}
	wantErr(t, flash.Fits(0, "c", 1), fs.ErrFull)
	wantErr(t, flash.Fits(0, "a", 6), fs.ErrFull)
	wantErr(t, flash.Write(0, "a", []byte("123")), nil)
	wantErr(t, flash.Delete(0, "b"), nil)
	wantErr(t, flash.Fits(0, "c", 1), nil)
}

func TestStrangeStoredEntriesAreRefused(t *testing.T) {
	for name, data := range map[string]string{
		"zone1": "x\n", "channel6.x": "x\n", "channel0.x": "y\n", "channel0.X": "X\n", "channel1.x": "x", "system...": "..\n",
	} {
		if _, err := fs.New(10, &mapStore{data: map[string][]byte{name: []byte(data)}}); err == nil {
			t.Errorf("New took %q with %q", name, data)
		}
	}
}

func TestReadersDoNotWaitForTheStore(t *testing.T) {
	store := newStore()
	flash := newFS(t, 10, store)
	wantErr(t, flash.Write(0, "a", []byte("old")), nil)

	saving, release, done := make(chan struct{}), make(chan struct{}), make(chan error)
	store.beforeSave = func() { close(saving); <-release }
	go func() { done <- flash.Write(0, "a", []byte("newer")) }()
	<-saving
	wantFile(t, flash, 0, "a", "old")
	wantList(t, flash, 0, fs.Entry{Name: "a", Size: 3})
	wantErr(t, flash.Fits(0, "b", flash.Free()), nil)
	close(release)
	wantErr(t, <-done, nil)
	wantFile(t, flash, 0, "a", "newer")
}

func TestRacingWritersCannotOverfill(t *testing.T) {
	store := newStore()
	flash := newFS(t, 10, store)
	var writers sync.WaitGroup
	for i := range 50 {
		writers.Go(func() {
			if err := flash.Write(0, fmt.Sprint(i), []byte("abc")); err != nil && !errors.Is(err, fs.ErrFull) {
				t.Error(err)
			}
		})
	}
	writers.Wait()
	if len(store.data) != 3 || flash.Free() != 1 {
		t.Errorf("%d files and %d free bytes, want 3 and 1", len(store.data), flash.Free())
	}
}

func TestRandomChangesAndRestartsMatchAMap(t *testing.T) {
	const capacity = 40
	random := rand.New(rand.NewPCG(1, 2))
	store, model, used := newStore(), map[string]string{}, 0
	flash := newFS(t, capacity, store)
	for range 2000 {
		name := []string{"a", "A", "b.x", "B.x", "c", "d"}[random.IntN(6)]
		upper, data := strings.ToUpper(name), strings.Repeat(name+"\n", random.IntN(10))
		old, exists := model[upper]
		switch step := random.IntN(4); {
		case step == 0:
			flash = newFS(t, capacity, store)
		case step == 1 && exists:
			wantErr(t, flash.Delete(3, name), nil)
			delete(model, upper)
			used -= len(old)
		case used-len(old)+len(data) > capacity:
			wantErr(t, flash.Write(3, name, []byte(data)), fs.ErrFull)
		default:
			wantErr(t, flash.Write(3, name, []byte(data)), nil)
			model[upper] = data
			used += len(data) - len(old)
		}
		for name, data := range model {
			wantFile(t, flash, 3, name, data)
		}
		if flash.Free() != capacity-used || len(store.data) != len(model) {
			t.Fatalf("%d bytes free and %d files stored; want %d and %d", flash.Free(), len(store.data), capacity-used, len(model))
		}
	}
}
