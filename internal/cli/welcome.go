package cli

import (
	"fmt"
	"io"
	"net/netip"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/netx-sim/netx-sim/internal/control"
	"github.com/netx-sim/netx-sim/internal/daemon"
	"github.com/netx-sim/netx-sim/internal/partner"
	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
	"github.com/netx-sim/netx-sim/sim/rcx"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

const devicesShown = 8

// printWelcome says where each face listens and what to try next.
func printWelcome(out io.Writer, s *daemon.Daemon, showToken bool) {
	var text strings.Builder
	table := tabwriter.NewWriter(&text, 0, 0, 2, ' ', 0)
	devices := s.Devices()
	for _, d := range devices[:min(len(devices), devicesShown)] {
		describeDevice(table, d)
	}
	partners := partner.All(s.Simulator)
	for _, p := range partners[:min(len(partners), devicesShown)] {
		fmt.Fprintf(table, "%s %s\t%s %s\n", map[string]string{partner.Modbus: "Modbus node", partner.SIS: "SIS drive"}[p.Kind], p.Name, p.TCP, p.PTY)
	}
	if address := s.NetIdentAddr(); address != "" {
		fmt.Fprintf(table, "NetIdent UDP\t%s\n", address)
	}
	if ready := s.Ready(); ready.Control != "" {
		fmt.Fprintf(table, "Web page, API\thttp://%s/\n", ready.Control)
		if ready.Token != "" && showToken {
			fmt.Fprintf(table, "  token\t%s\n", ready.Token)
		}
	}
	_ = table.Flush() // into a strings.Builder
	if more := len(devices) - devicesShown; more > 0 {
		fmt.Fprintf(&text, "... and %d more devices; --ready-file lists them all\n", more)
	}
	commands := suggestions(devices[0], s.Ready().Control)
	if !devices[0].Wiring().IP.IsValid() && s.NetIdentAddr() != "" {
		commands = slices.Insert(commands, 0, commissioning(s.NetIdentAddr(), devices[0])...)
	}
	if len(commands) > 0 {
		fmt.Fprint(&text, "\nTry this in another terminal:\n")
		for _, command := range commands {
			fmt.Fprintln(&text, " ", ownName(), command)
		}
	}
	fmt.Fprint(out, text.String(), "\nCtrl-C stops it.\n")
}

func describeDevice(table io.Writer, d *sim.Device) {
	fmt.Fprint(table, d.Name())
	if phase := d.Phase(); phase != rcx.Running {
		fmt.Fprintf(table, " (%s)", phase)
	}
	if !d.Wiring().IP.IsValid() {
		fmt.Fprint(table, " (no IP address yet, so its ports are closed)")
	}
	if !busStarts(d) {
		fmt.Fprint(table, " (its bus is off until a host's Bus On, unless the channel has auto_start = true)")
	}
	fmt.Fprintln(table)
	for _, face := range [][2]string{
		{"Netlink TCP", d.NetlinkAddr()}, {"ISO-on-TCP", d.S7Addr()}, {"netX over TCP", d.NetXAddr()},
		{"Modbus server", control.FacesOf(d).Modbus}, {"shared memory", d.SharedFile()}, {"PLC stations", stationList(d)},
	} {
		if face[1] != "" {
			fmt.Fprintf(table, "  %s\t%s\n", face[0], face[1])
		}
	}
}

func stationList(d *sim.Device) string {
	var stations []string
	for _, station := range d.Stations() {
		stations = append(stations, fmt.Sprintf("%d (%s)", station, d.PLC(station).Mode()))
	}
	return strings.Join(stations, ", ")
}

// suggestions are commands that work on this very device, as they stand.
func suggestions(d *sim.Device, control string) []string {
	if len(d.Stations()) == 0 {
		return nil
	}
	station, address, flags := d.Stations()[0], "MW0", ""
	for _, db := range d.PLC(station).DBs() {
		if size, _ := d.PLC(station).Size(plcmodel.DB, db); size >= 2 {
			address = fmt.Sprintf("DB%d.DBW0", db)
			break
		}
	}
	if station != defaultStation {
		flags = fmt.Sprint(" --station ", station)
	}
	if !busStarts(d) && control == "" {
		return nil
	} else if !busStarts(d) {
		return []string{"ctl get " + address + flags + controlFlag(control)}
	}
	var commands []string
	if netlink, err := netip.ParseAddrPort(d.NetlinkAddr()); err == nil {
		where := flags
		if netlink.Addr().IsUnspecified() {
			netlink = netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, 0, 0, 1}), netlink.Port())
		}
		if netlink.String() != defaultNetlink {
			where += " --netlink " + netlink.String()
		}
		commands = append(commands, "read "+address+where, "write "+address+" 42"+where)
	}
	if d.SharedFile() != "" {
		commands = append(commands, "read "+address+flags+" --shm "+shellWord(d.SharedFile()))
	}
	return commands
}

func busStarts(d *sim.Device) bool {
	return !slices.ContainsFunc(d.Description().Channels, func(c scenario.Channel) bool { return !*c.AutoStart })
}

func controlFlag(address string) string {
	if address == withPort("127.0.0.1", defaultControlPort) {
		return ""
	}
	return " --control " + address
}

func commissioning(netIdent string, d *sim.Device) []string {
	where := ""
	if netIdent != withPort("127.0.0.1", defaultNetIdentPort) {
		where = " --netident " + netIdent
	}
	return []string{"discover" + where, "set-ip " + d.Name() + " 127.0.0.1" + where}
}

// ownName is how the user can start this program again.
func ownName() string {
	if strings.Contains(filepath.ToSlash(os.Args[0]), "/go-build") {
		return "go run ./cmd/netx-sim"
	}
	return shellWord(os.Args[0])
}

func shellWord(word string) string {
	if !strings.ContainsAny(word, " \t\n'\"`$&|;<>()*?[]#~!{}") {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}
