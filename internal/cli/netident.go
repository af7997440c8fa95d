package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/sim/netident"
)

type netIdentFlags struct {
	client host.NetIdent
	wait   time.Duration
}

func (f *netIdentFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.client.Address, "netident", environment("NETX_SIM_NETIDENT", "127.0.0.1"), "where requests go, as `HOST[:PORT]`; also taken from NETX_SIM_NETIDENT")
	flags.BoolVar(&f.client.Broadcast, "broadcast", false, "allow --netident to be a broadcast address")
	flags.DurationVar(&f.wait, "wait", 500*time.Millisecond, "how long to wait for a further answer")
}

func (f *netIdentFlags) scan(ctx context.Context) ([]netident.Identity, error) {
	f.client.Address = withPort(f.client.Address, defaultNetIdentPort)
	found, err := f.client.Discover(ctx, f.wait)
	switch {
	case errors.Is(err, host.ErrBroadcast):
		return nil, badInputf("%w; --broadcast allows that", err)
	case err == nil && len(found) == 0:
		err = fmt.Errorf("no device answers at %s\nOne with a static address does so only for three minutes after power-up", f.client.Address)
	}
	return found, err
}

func printIdentities(out io.Writer, devices ...netident.Identity) error {
	t := newTable(out)
	t.row("NAME", "TYPE", "SERIAL", "MAC", "IP")
	for _, d := range devices {
		ip := "none"
		if d.IP.IsValid() {
			ip = d.IP.String()
		}
		t.row(d.Name, d.Type, d.Serial, macText(d.MAC), ip)
	}
	return t.Flush()
}

func macText(mac [6]byte) string { return strings.ToUpper(net.HardwareAddr(mac[:]).String()) }

func newDiscover() *cobra.Command {
	var flags netIdentFlags
	cmd := &cobra.Command{
		Use:     "discover",
		Short:   "Find devices by NetIdent",
		Example: "  netx-sim discover\n  netx-sim discover --netident 127.0.0.1:25383 --wait 2s",
		Args:    cobra.NoArgs,
		RunE: runs(func(cmd *cobra.Command, _ []string) error {
			found, err := flags.scan(cmd.Context())
			if err != nil {
				return err
			}
			return printIdentities(cmd.OutOrStdout(), found...)
		}),
	}
	flags.add(cmd)
	return cmd
}

func newSetIP() *cobra.Command {
	var flags netIdentFlags
	cmd := &cobra.Command{
		Use:   "set-ip [DEVICE] IP",
		Short: "Give a device an address by NetIdent, until its power goes",
		Long: "Give a device an address by NetIdent, until its power goes.\n" +
			"DEVICE is a name, serial number or MAC from 'netx-sim discover'. It can be left out if only one device answers.",
		Example: "  netx-sim set-ip 127.0.0.5\n  netx-sim set-ip 00:02:A2:20:00:01 127.0.0.5",
		Args:    cobra.RangeArgs(1, 2),
		RunE:    runs(flags.setIP),
	}
	flags.add(cmd)
	return cmd
}

func (f *netIdentFlags) setIP(cmd *cobra.Command, args []string) error {
	ip, err := netip.ParseAddr(args[len(args)-1])
	if err != nil || !ip.Is4() {
		return badInputf("%q is no IPv4 address", args[len(args)-1])
	}
	found, err := f.scan(cmd.Context())
	if err != nil {
		return err
	}
	if len(args) > 1 {
		found = slices.DeleteFunc(found, func(d netident.Identity) bool { return !isCalled(d, args[0]) })
	}
	switch {
	case len(found) == 0:
		return fmt.Errorf("no device answers to %q; 'netx-sim discover' lists those that do", args[0])
	case len(found) > 1:
		return badInputf("%d devices answer; say which, as in 'netx-sim set-ip %s %s'", len(found), macText(found[0].MAC), ip)
	}
	const answerTime = 3 * time.Second
	ctx, cancel := context.WithTimeoutCause(cmd.Context(), answerTime+f.wait, errors.New("the device does not answer"))
	defer cancel()
	device, err := f.client.SetIP(ctx, found[0], ip)
	if err != nil {
		return err
	}
	return printIdentities(cmd.OutOrStdout(), device)
}

func isCalled(d netident.Identity, word string) bool {
	mac, _ := net.ParseMAC(word)
	return strings.EqualFold(d.Name, word) || fmt.Sprint(d.Serial) == word || slices.Equal(mac, d.MAC[:])
}
