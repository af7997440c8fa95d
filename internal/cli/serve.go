package cli

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"go.uber.org/zap"

	"github.com/netx-sim/netx-sim/internal/daemon"
	"github.com/netx-sim/netx-sim/internal/shmdir"
	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

// The ports of the real devices, but for ISO-on-TCP: 102 needs root.
const (
	defaultNetlinkPort  = 1099
	defaultNetXPort     = 50111
	defaultS7Port       = 1102
	defaultNetIdentPort = 25383
	defaultControlPort  = 8099
)

// daemonFlags say where and how the devices run.
type daemonFlags struct {
	config daemon.Config
	listen listenHost
	shmDir string
	clock  choice
	log    logFlags
}

type portFlag struct {
	name, face string
	standard   int
	value      *int
}

func portFlags(c *daemon.Config) []portFlag {
	return []portFlag{
		{"netlink-port", "the TCP port of the Netlink face", defaultNetlinkPort, &c.NetlinkPort},
		{"netx-port", "the TCP port of Hilscher's transport", defaultNetXPort, &c.NetXPort},
		{"s7-port", "the TCP port of ISO-on-TCP", defaultS7Port, &c.S7Port},
		{"netident-port", "the UDP port of NetIdent", defaultNetIdentPort, &c.NetIdentPort},
		{"control-port", "the TCP port of the control API and the web page", defaultControlPort, &c.ControlPort},
	}
}

func (f *daemonFlags) add(cmd *cobra.Command) {
	f.clock = oneOf("real", "manual")
	shmDir := off
	if shmdir.Supported {
		shmDir = shmdir.Default()
	}
	flags := cmd.Flags()
	flags.BoolVar(&f.config.Ephemeral, "ephemeral", false, "listen on free ports of 127.0.0.1, with shared memory in a private temporary folder")
	flags.StringVar(&f.config.ReadyFile, "ready-file", "", "write the addresses to this `FILE` as JSON, once everything answers")
	flags.Var(&f.listen, "listen", "listen on this address, the only way beyond loopback")
	for _, p := range portFlags(&f.config) {
		*p.value = p.standard
		flags.Var((*port)(p.value), p.name, p.face+", 0 for a free one, or off")
	}
	flags.StringVar(&f.shmDir, "shm-dir", shmDir, "the `DIR` of the shared dual-port memories, or off")
	flags.StringVar(&f.config.StateDir, "state", "", "keep flash and EEPROM in this `DIR`, past the end of the process")
	flags.StringVar(&f.config.JournalFile, "journal", "", "write the journal to this `FILE` as JSON Lines")
	flags.StringVar(&f.config.CaptureFile, "pcap", "", "write the traffic of every face to this `FILE` as pcapng")
	flags.StringVar(&f.config.Token, "token", "", "make the control API demand this `TOKEN`, also taken from NETX_SIM_TOKEN; beyond loopback one is made up")
	flags.Var(&f.clock, "clock", "manual moves time only by the action clock.advance")
	f.log.add(cmd)
}

// alwaysEphemeral is for a command that takes free ports unless it is told others.
func (f *daemonFlags) alwaysEphemeral(cmd *cobra.Command) {
	f.config.Ephemeral = true
	flags := cmd.Flags()
	flags.Lookup("ephemeral").Hidden, flags.Lookup("shm-dir").DefValue = true, "a temporary one"
	for _, p := range portFlags(&f.config) {
		flags.Lookup(p.name).DefValue = "0"
	}
}

// resolve lets a flag that was given win over --ephemeral.
func (f *daemonFlags) resolve(cmd *cobra.Command) daemon.Config {
	config := f.config
	config.Listen, config.Logger, config.Clock = netip.Addr(f.listen), f.log.logger(), clock.Real()
	config.Token = cmp.Or(config.Token, os.Getenv("NETX_SIM_TOKEN"))
	if f.clock.String() == "manual" {
		config.Clock = clock.NewManual()
	}
	for _, p := range portFlags(&config) {
		if config.Ephemeral && !cmd.Flags().Changed(p.name) {
			*p.value = 0
		}
	}
	config.PrivateShm = config.Ephemeral && !cmd.Flags().Changed("shm-dir")
	if !config.PrivateShm && !strings.EqualFold(f.shmDir, off) {
		config.ShmDir = f.shmDir
	}
	return config
}

func newServe() *cobra.Command {
	var flags daemonFlags
	var watch bool
	cmd := &cobra.Command{
		Use:   "serve [SCENARIO]",
		Short: "Run the devices of a scenario until stopped",
		Long:  "Run the devices of a scenario until SIGINT or SIGTERM.\nWithout a file, it runs a demo: one Netlink with a PLC at station 2.",
		Example: `  netx-sim serve
  netx-sim serve plant.toml --watch --journal plant.jsonl
  netx-sim serve plant.toml --ephemeral --ready-file ready.json`,
		Args:    cobra.MaximumNArgs(1),
		PreRunE: checkOutputs,
		RunE:    runs(func(cmd *cobra.Command, args []string) error { return serve(cmd, args, flags.resolve(cmd), watch) }),
	}
	flags.add(cmd)
	cmd.Flags().BoolVar(&watch, "watch", false, "reload the scenario when it is saved; a bad one leaves the old running")
	return cmd
}

func serve(cmd *cobra.Command, args []string, config daemon.Config, watch bool) (err error) {
	var watcher *daemon.Watcher
	description := scenario.Demo()
	switch {
	case len(args) > 0:
		watcher = daemon.NewWatcher(args[0])
		if description, err = watcher.Load(); err != nil {
			return badInput(err)
		}
	case watch:
		return badInputf("--watch needs a scenario file; 'netx-sim init' writes one")
	}
	signal.Ignore(syscall.SIGPIPE) // whoever read our output may leave before we do
	d, err := daemon.Start(description, config)
	if err != nil {
		return withWayOut(err)
	}
	printWelcome(cmd.OutOrStdout(), d, config.Token == "")
	if _, manual := config.Clock.(*clock.Manual); manual {
		config.Logger.Info("time stands still: a reset, a delay and realistic timing wait for 'netx-sim ctl do clock.advance by=1s'")
	}
	config.Logger.Info("ready", zap.Int("devices", len(d.Devices())))
	if watch {
		watcher.Run(cmd.Context(), d, config.Logger)
	}
	<-cmd.Context().Done()
	config.Logger.Info("stopping")
	summary := d.Finish()
	if len(summary.NeverFired) > 0 {
		config.Logger.Warn("a fault never fired", zap.Strings("names", summary.NeverFired))
	}
	for _, violation := range summary.Violations {
		config.Logger.Warn("a host broke the protocol", zap.Stringer("violation", violation))
	}
	return d.Close()
}

// withWayOut adds the flag that helps to an error of the start.
func withWayOut(err error) error {
	listen, isListen := errors.AsType[*sim.ListenError](err)
	switch {
	case errors.Is(err, syscall.EMFILE):
		return fmt.Errorf("%w\nEach device needs 5 file descriptors. Raise ulimit -n, or turn off faces that you do not use, as with --s7-port off", err)
	case isListen && errors.Is(err, syscall.EADDRNOTAVAIL):
		return fmt.Errorf("%w\nThis machine lacks that address. Choose another with --listen, or use --ephemeral", err)
	case isListen:
		return fmt.Errorf("%w\nMove it with --%s-port, or take free ports with --ephemeral", err, listen.Face)
	case errors.Is(err, sim.ErrWallClock):
		return badInput(err)
	case errors.Is(err, dpm.ErrInUse):
		return fmt.Errorf("%w\nTo run a second one, use --ephemeral, or move it with --shm-dir and the port flags", err)
	}
	return err
}
