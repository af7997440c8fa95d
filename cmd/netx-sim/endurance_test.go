//go:build linux

package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math/rand/v2"
	"net"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/internal/control"
	"github.com/netx-sim/netx-sim/internal/testkit"
	"github.com/netx-sim/netx-sim/sim/packet"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func patiently(t *testing.T) context.Context {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), testkit.Patience)
	t.Cleanup(cancel)
	return ctx
}

func systemOf(t *testing.T, d *testkit.Daemon) (*host.System, func() error) {
	t.Helper()
	remote, err := host.DialNetX(patiently(t), d.Devices[0].NetX)
	check(t, err)
	return remote.System(), remote.Close
}

// store is one thing in flash or EEPROM, whose every byte is its version.
type store struct {
	size      int
	write     func(context.Context, *host.System, []byte) error
	read      func(context.Context, *host.System) ([]byte, error)
	confirmed byte
}

func TestKillsLoseNothingThatWasConfirmed(t *testing.T) {
	t.Parallel()
	const kills = 200
	state, shm, zone := filepath.Join(t.TempDir(), "state"), t.TempDir(), []byte{3, 0, 0, 0}
	stores := []*store{{
		size: 300,
		write: func(ctx context.Context, s *host.System, data []byte) error {
			return s.Download(ctx, 0, "F", data, nil)
		},
		read: func(ctx context.Context, s *host.System) ([]byte, error) { return s.Upload(ctx, 0, "F", nil) },
	}, {
		size: 32,
		write: func(ctx context.Context, s *host.System, data []byte) error {
			_, err := s.Call(ctx, packet.WriteSecurityMemory, append(zone, data...))
			return err
		},
		read: func(ctx context.Context, s *host.System) ([]byte, error) {
			return s.Call(ctx, packet.ReadSecurityMemory, zone)
		},
	}}
	dice, unconfirmed := rand.New(rand.NewPCG(6, 0)), 0
	for round := range kills + 1 {
		d := testkit.Serve(t, "", "--state", state, "--shm-dir", shm)
		system, detach := systemOf(t, d)
		for _, s := range stores {
			if round == 0 {
				check(t, s.write(patiently(t), system, make([]byte, s.size)))
			}
			got, err := s.read(patiently(t), system)
			// The write that the kill cut short may have been stored, but only whole.
			if check(t, err); got[0]-s.confirmed > 1 || !bytes.Equal(got, bytes.Repeat(got[:1], s.size)) {
				t.Fatalf("after kill %d, version %d was confirmed, but it holds % x", round, s.confirmed, got)
			}
			unconfirmed += int(got[0] - s.confirmed)
			s.confirmed = got[0]
		}
		ctx, killed := context.WithCancel(t.Context())
		time.AfterFunc(time.Duration(dice.IntN(30_000))*time.Microsecond, func() { d.Kill(); killed() })
		for i := 0; ctx.Err() == nil; i++ {
			if s := stores[i%2]; s.write(ctx, system, bytes.Repeat([]byte{s.confirmed + 1}, s.size)) == nil {
				s.confirmed++
			}
		}
		_ = detach() // its far end is gone
	}
	t.Logf("%d of the kills fell between a write and its confirmation", unconfirmed)
}

func limit(t *testing.T, d *testkit.Daemon, resource int, value uint64) {
	t.Helper()
	check(t, unix.Prlimit(d.Process.Pid, resource, &unix.Rlimit{Cur: value, Max: value}, nil))
}

// A limit on the size of files stands for the full disk, which a test cannot make without root.
func TestAFullDiskKeepsTheOldFile(t *testing.T) {
	t.Parallel()
	state, ctx := filepath.Join(t.TempDir(), "state"), patiently(t)
	d := testkit.Serve(t, "", "--state", state)
	system, detach := systemOf(t, d)
	check(t, system.Download(ctx, 0, "F", []byte("old"), nil))
	limit(t, d, unix.RLIMIT_FSIZE, 1000)
	if err := system.Download(ctx, 0, "F", make([]byte, 2000), nil); !errors.Is(err, packet.WriteFailed) {
		t.Errorf("on a full disk: %v", err)
	}
	check(t, detach())
	d.Stop()
	system, detach = systemOf(t, testkit.Serve(t, "", "--state", state))
	if content, err := system.Upload(ctx, 0, "F", nil); string(content) != "old" {
		t.Errorf("%q, %v", content, err)
	}
	check(t, detach())
}

func TestAFullDiskUnderTheRecordsDoesNotStopTheDevice(t *testing.T) {
	t.Parallel()
	d := testkit.Serve(t, "", "--journal", "/dev/full", "--pcap", "/dev/full")
	plc, err := host.Dial(patiently(t), d.Devices[0].Netlink)
	for i := 0; i < 17000 && err == nil; i++ { // more entries than the journal keeps
		_, err = plc.Status(t.Context(), 2)
	}
	check(t, errors.Join(err, plc.Close()))
	output, err := d.End()
	if err == nil || !strings.Contains(output, "the journal file ends here") || !strings.Contains(output, "the capture file is incomplete") {
		t.Errorf("%v:\n%s", err, output)
	}
}

func TestItOutlivesRunningOutOfDescriptors(t *testing.T) {
	t.Parallel()
	d, ctx := testkit.Serve(t, ""), patiently(t)
	first, err := host.Dial(ctx, d.Devices[0].Netlink)
	check(t, err)
	stream, err := control.Client{Address: d.Control}.Open(ctx, "GET", "/journal/stream?text=cannot+accept", nil)
	check(t, err)
	limit(t, d, unix.RLIMIT_NOFILE, 40)
	var flood []net.Conn
	for range 60 {
		conn, err := net.Dial("tcp", d.Devices[0].Netlink)
		check(t, err)
		flood = append(flood, conn)
	}
	_, err = io.ReadFull(stream, make([]byte, 1))
	check(t, errors.Join(err, stream.Close()))
	_, err = first.Status(ctx, 2)
	for _, conn := range flood {
		check(t, errors.Join(err, conn.Close()))
	}
	next, err := host.Dial(ctx, d.Devices[0].Netlink)
	check(t, err)
	_, err = next.Status(ctx, 2)
	check(t, errors.Join(err, first.Close(), next.Close()))
}
