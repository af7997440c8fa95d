package host

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/gofrs/flock"

	"github.com/netx-sim/netx-sim/internal/backoff"
	"github.com/netx-sim/netx-sim/internal/shmdir"
	"github.com/netx-sim/netx-sim/sim/dpm"
)

// ErrAttached means that another host has the card. Two hosts would undo each
// other's handshakes and fetch each other's answers.
var ErrAttached = errors.New("another host is attached to it")

// Card is a device as seen through its dual-port memory.
type Card struct {
	image   *dpm.Image
	signal  func()
	release func() error
	flags   *flags
	mailbox *Mailbox
	system  *System

	mu       sync.Mutex
	channels map[int]*Channel
}

// Open attaches to the shared file of a running daemon, as its only host.
func Open(path string) (*Card, error) {
	file, err := dpm.Open(path)
	if err != nil {
		return nil, err
	}
	lock := flock.New(path+shmdir.HostLock, flock.SetPermissions(0o600))
	if locked, err := lock.TryLock(); !locked {
		if err == nil {
			err = ErrAttached
		}
		return nil, errors.Join(fmt.Errorf("%s: %w", path, err), file.Close())
	}
	return Attach(file.Image, nil, func() error { return errors.Join(file.Close(), lock.Unlock()) }), nil
}

// Attach drives an image directly. signal is called after each write that the
// device must notice, and release by Close; either may be nil.
func Attach(image *dpm.Image, signal func(), release func() error) *Card {
	c := &Card{image: image, signal: func() {}, release: func() error { return nil }, channels: map[int]*Channel{}}
	if signal != nil {
		c.signal = signal
	}
	if release != nil {
		c.release = sync.OnceValue(release)
	}
	c.flags = &flags{card: c, cell: image.SystemCell()}
	c.mailbox = newMailbox(c.flags, dpm.SystemChannel(), c.ready)
	c.system = NewSystem(c.mailbox)
	return c
}

// Close lets go of the card. No other call may be running, and none may follow.
func (c *Card) Close() error { return c.release() }

// Image returns the memory itself.
func (c *Card) Image() *dpm.Image { return c.image }

// Signal tells the device of a write made directly to [Card.Image]. A device in
// another process looks by itself.
func (c *Card) Signal() { c.signal() }

// Mailbox returns the system mailbox.
func (c *Card) Mailbox() *Mailbox { return c.mailbox }

// System returns the services of the operating system.
func (c *Card) System() *System { return c.system }

func (c *Card) ready() bool {
	device, _ := c.flags.cell.Load()
	return device&dpm.Ready != 0 && c.hasCookie()
}

func (c *Card) hasCookie() bool {
	var cookie [4]byte
	c.image.Read(dpm.SystemInfoOffset, cookie[:])
	return string(cookie[:]) == dpm.CookieFirmware || string(cookie[:]) == dpm.CookieLoader
}

// Check says why the device is not ready, or returns nil if it is.
func (c *Card) Check() error {
	var status dpm.SystemStatus
	c.image.Load(dpm.SystemStatusOffset, &status)
	switch {
	case c.ready():
		return nil
	case c.image.Word(dpm.SystemInfoOffset).Load() == dpm.BadMemory:
		return errors.New("the dual-port memory is defective: it holds 0x0BAD")
	case !c.hasCookie():
		return errors.New("the memory has no cookie: the device is off, is starting, or is a RAM card that nobody has loaded")
	case status.Error != 0:
		return fmt.Errorf("the device failed to start with %s", status.Error)
	}
	return errors.New("the device is not ready")
}

// Reset restarts the device by cookie and flag (DPM manual 4.9.2), and waits until
// it is ready again or has failed.
func (c *Card) Reset(ctx context.Context, mode dpm.ResetMode) error {
	if !c.hasCookie() {
		return c.Check()
	}
	flag := dpm.Reset
	if mode == dpm.LoaderStart {
		flag |= dpm.BootStart
	}
	c.image.Word(dpm.SystemControlOffset + 4).Store(uint32(mode))
	c.image.Word(dpm.SystemControlOffset).Store(dpm.ResetCookie)
	c.flags.change(func(host dpm.Flags) dpm.Flags { return host | flag })
	// The device wipes the flag. Unlike READY going low, that cannot be missed.
	if err := c.await(ctx, "the device to take the reset", func() bool { _, host := c.flags.cell.Load(); return host&dpm.Reset == 0 }); err != nil {
		return err
	}
	err := c.await(ctx, "the device to come back", func() bool {
		device, _ := c.flags.cell.Load()
		inLoader := c.image.Word(dpm.SystemInfoOffset).Load() == le.Uint32([]byte(dpm.CookieLoader))
		return device&dpm.Error != 0 || c.ready() && (mode != dpm.UpdateStart || !inLoader)
	})
	if err != nil {
		return err
	}
	return c.Check()
}

// await polls until done, the way the device polls its side.
func (c *Card) await(ctx context.Context, what string, done func() bool) error {
	var pacer backoff.Pacer
	for !done() {
		if pacer.Pause() && ctx.Err() != nil {
			if cause := c.Check(); cause != nil {
				return fmt.Errorf("waiting for %s: %w; %w", what, context.Cause(ctx), cause)
			}
			return fmt.Errorf("waiting for %s: %w", what, context.Cause(ctx))
		}
	}
	return nil
}
