package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/internal/shmdir"
	"github.com/netx-sim/netx-sim/sim/dpm"
)

// sharedFile turns what --shm was given into a path. A bare word that is no file
// here is the name of a device in the default folder.
func sharedFile(word string) string {
	if info, err := os.Stat(word); err == nil && !info.IsDir() || strings.ContainsAny(word, `/\`) {
		return word
	}
	return filepath.Join(shmdir.Default(), strings.TrimSuffix(word, shmdir.Image)+shmdir.Image)
}

// onlySharedFile is the device that a command means if it is told none, or "" if there is none.
func onlySharedFile() (string, error) {
	if path := os.Getenv("NETX_SIM_SHM"); path != "" {
		return path, nil
	}
	entries, _ := os.ReadDir(shmdir.Default()) // no folder, no device
	var names []string
	for _, entry := range entries {
		if name, is := strings.CutSuffix(entry.Name(), shmdir.Image); is {
			names = append(names, name)
		}
	}
	switch len(names) {
	case 0:
		return "", nil
	case 1:
		return sharedFile(names[0] + shmdir.Image), nil
	}
	return "", badInputf("%d devices are running; say which, as in --shm %s", len(names), names[0])
}

func withServeHint(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w\nIs 'netx-sim serve' running? It prints the path of each shared file", err)
	}
	return err
}

func openCard(word string) (*host.Card, error) {
	card, err := host.Open(sharedFile(word))
	return card, withServeHint(err)
}

// board is a card, here or at the far end of Hilscher's transport.
type board interface {
	System() *host.System
	Reset(context.Context, dpm.ResetMode) error
	InitChannel(ctx context.Context, number int) error
	Close() error
}

type localBoard struct{ *host.Card }

func (b localBoard) InitChannel(ctx context.Context, number int) error {
	channel, err := b.Channel(ctx, number)
	if err != nil {
		return err
	}
	return channel.Init(ctx)
}

// cardFlags say how a command reaches a card.
type cardFlags struct {
	shm, netx string
	timeout   time.Duration
}

func (f *cardFlags) add(cmd *cobra.Command) {
	flags := cmd.PersistentFlags()
	flags.StringVar(&f.shm, "shm", "", "the card's shared `FILE`, or its device's name (default NETX_SIM_SHM, or the only device)")
	flags.StringVar(&f.netx, "netx", "", "reach the card through Hilscher's transport at `HOST[:PORT]`")
	flags.DurationVar(&f.timeout, "timeout", 10*time.Second, "how long to wait while nothing moves")
	cmd.MarkFlagsMutuallyExclusive("shm", "netx")
}

// use attaches to the card for one piece of work. That calls alive whenever it has
// moved on, which renews the timeout.
func (f *cardFlags) use(ctx context.Context, work func(ctx context.Context, b board, alive func()) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	timer := time.AfterFunc(f.timeout, func() { cancel(gaveUp(f.timeout)) })
	defer timer.Stop()
	b, err := f.open(ctx)
	if err != nil {
		return err
	}
	return errors.Join(work(ctx, b, func() { timer.Reset(f.timeout) }), b.Close())
}

func (f *cardFlags) open(ctx context.Context) (b board, err error) {
	shm, address := f.shm, f.netx
	if shm == "" && address == "" {
		if shm, err = onlySharedFile(); err != nil {
			return nil, err
		}
		address = environment("NETX_SIM_NETX", "127.0.0.1")
	}
	if shm != "" {
		card, err := openCard(shm)
		return localBoard{card}, err
	}
	remote, err := host.DialNetX(ctx, withPort(address, defaultNetXPort))
	if err != nil && !errors.Is(err, host.ErrAttached) {
		err = fmt.Errorf("%w\nIs 'netx-sim serve' running? --shm or --netx names a card", err)
	}
	return remote, err
}

func environment(name, otherwise string) string { return cmp.Or(os.Getenv(name), otherwise) }
