package cli

import (
	"context"
	"errors"
	"fmt"
	"net"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/internal/netlink"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

const (
	defaultNetlink = "127.0.0.1:1099"
	defaultStation = 2
)

// plcFlags say how read and write reach a PLC.
type plcFlags struct {
	netlink, shm     string
	channel, station int
	typeName         string
	timeout          time.Duration
}

func (f *plcFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.netlink, "netlink", environment("NETX_SIM_NETLINK", defaultNetlink), "the gateway's `HOST[:PORT]`, also taken from NETX_SIM_NETLINK")
	flags.StringVar(&f.shm, "shm", "", "go through the mailbox of this shared `FILE`, or of the device with this name")
	flags.IntVar(&f.channel, "channel", 0, "the channel whose mailbox --shm uses")
	flags.IntVarP(&f.station, "station", "s", defaultStation, "the PLC's address on the bus")
	flags.StringVarP(&f.typeName, "type", "t", "", "the `TYPE`: BOOL, BYTE, WORD, INT, DWORD, DINT, REAL, STRING or BYTES (default by address)")
	flags.DurationVar(&f.timeout, "timeout", 3*time.Second, "how long to wait for each address")
	cmd.MarkFlagsMutuallyExclusive("netlink", "shm")
}

func (f *plcFlags) valueType() (plcmodel.Type, error) {
	if f.typeName == "" {
		return plcmodel.Natural, nil
	}
	t, err := plcmodel.ParseType(f.typeName)
	if err != nil {
		return t, badInput(err)
	}
	return t, nil
}

// step is one access, with its own timeout.
type step func(context.Context, *host.MPI) error

// perform connects, takes the steps until one fails, and closes the link as the manual asks.
func (f *plcFlags) perform(ctx context.Context, steps []step) error {
	if f.station < 0 || f.station > netlink.MaxStation {
		return badInputf("--station is %d; stations are 0 to %d", f.station, netlink.MaxStation)
	}
	plc, release, err := f.connect(ctx)
	if err != nil {
		return err
	}
	for _, next := range steps {
		if err = f.take(ctx, plc, next); err != nil {
			break
		}
	}
	refusal, refused := errors.AsType[*host.MPIError](err)
	if err == nil || refused {
		// The user asked for the access, so a fault on the Disconnect is not their error.
		_ = f.take(ctx, plc, func(ctx context.Context, plc *host.MPI) error { return plc.Disconnect(ctx, f.station) })
	}
	if refused && netlink.Code(refusal.Code) == netlink.ConDS {
		err = fmt.Errorf("%w\nA cifx or comx waits for its host's Bus On; auto_start = true in [[device.channel]] starts it by itself", err)
	}
	return errors.Join(err, release())
}

func (f *plcFlags) take(ctx context.Context, plc *host.MPI, next step) error {
	ctx, cancel := withTimeout(ctx, f.timeout)
	defer cancel()
	return next(ctx, plc)
}

// withTimeout words the deadline's error for a user.
func withTimeout(ctx context.Context, timeout time.Duration) (context.Context, context.CancelFunc) {
	return context.WithTimeoutCause(ctx, timeout, gaveUp(timeout))
}

func gaveUp(timeout time.Duration) error { return fmt.Errorf("gave up after %s (--timeout)", timeout) }

func (f *plcFlags) connect(ctx context.Context) (plc *host.MPI, release func() error, err error) {
	ctx, cancel := withTimeout(ctx, f.timeout)
	defer cancel()
	if f.shm == "" {
		if plc, err = host.Dial(ctx, withPort(f.netlink, defaultNetlinkPort)); err != nil {
			return nil, nil, fmt.Errorf("%w\nIs 'netx-sim serve' running? --netlink names another gateway", err)
		}
		return plc, plc.Close, nil
	}
	card, err := openCard(f.shm)
	if err != nil {
		return nil, nil, err
	}
	channel, err := card.Channel(ctx, f.channel)
	if err != nil {
		return nil, nil, errors.Join(err, card.Close())
	}
	return channel.MPI(), card.Close, nil
}

func withPort(address string, port int) string {
	if _, _, err := net.SplitHostPort(address); err == nil {
		return address
	}
	return net.JoinHostPort(address, strconv.Itoa(port))
}
