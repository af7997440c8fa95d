package cli

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/http"
	"net/url"
	"strings"

	"github.com/spf13/cobra"

	"github.com/netx-sim/netx-sim/internal/control"
	"github.com/netx-sim/netx-sim/internal/partner"
	"github.com/netx-sim/netx-sim/sim/checker"
)

func (c *ctl) lookCommands() []*cobra.Command {
	var final bool
	violations := ctlCommand("violations", "List how the hosts have broken the protocol", "violations --final", cobra.NoArgs,
		func(cmd *cobra.Command, _ []string) error {
			return ask(c, cmd, http.MethodGet, fmt.Sprint("/violations?final=", final), nil, func(t table, all []checker.Violation) {
				for _, violation := range all {
					t.row(violation)
				}
			})
		})
	violations.Flags().BoolVar(&final, "final", false, "take the hosts for done, so that what they left undone counts too")
	return []*cobra.Command{
		ctlCommand("devices", "List the devices", "devices", cobra.NoArgs, func(cmd *cobra.Command, _ []string) error {
			return ask(c, cmd, http.MethodGet, "/devices", nil, showDevices)
		}),
		ctlCommand("partners", "List the Modbus nodes and SIS drives", "partners", cobra.NoArgs, func(cmd *cobra.Command, _ []string) error {
			return ask(c, cmd, http.MethodGet, "/partners", nil, func(t table, all []partner.Partner) {
				t.row("NAME", "KIND", "TCP", "PTY")
				for _, p := range all {
					t.row(p.Name, p.Kind, p.TCP, p.PTY)
				}
			})
		}),
		aboutDevice(c, "device", "", "Show one device, with its LEDs and channels", showDevice),
		aboutDevice(c, "dpm", "/dpm", "Show a device's dual-port memory, field by field", func(t table, m control.Memory) { listBlocks(t, m.Blocks) }),
		aboutDevice(c, "files", "/files", "List the files in a device's flash", func(t table, files []control.File) {
			t.row("CHANNEL", "NAME", "BYTES")
			for _, f := range files {
				t.row(f.Channel, f.Name, f.Size)
			}
		}),
		aboutDevice(c, "eeprom", "/eeprom", "Show a device's security memory", func(t table, zones []control.Zone) {
			for _, z := range zones {
				t.row(fmt.Sprint("zone ", z.Zone), fmt.Sprintf("% x%s", []byte(z.Data), z.Error))
			}
		}),
		c.valueCommand("get ADDRESS...", "Read PLC memory, past the bus and its faults", "get DB1.DBW0 M10.3", cobra.MinimumNArgs(1), c.get),
		ctlCommand("scenario", "Print the running scenario", "scenario > now.toml", cobra.NoArgs, func(cmd *cobra.Command, _ []string) error {
			text, err := c.fetch(cmd, http.MethodGet, "/scenario", nil)
			if err == nil && c.json {
				return printJSON(cmd.OutOrStdout(), string(text))
			}
			fmt.Fprint(cmd.OutOrStdout(), string(text))
			return err
		}),
		violations,
	}
}

// findDevice returns the first for an empty name.
func (c *ctl) findDevice(cmd *cobra.Command, name string) (d control.Device, err error) {
	if name != "" {
		content, err := c.fetch(cmd, http.MethodGet, "/devices/"+url.PathEscape(name), nil)
		return d, cmp.Or(err, json.Unmarshal(content, &d))
	}
	var all []control.Device
	content, err := c.fetch(cmd, http.MethodGet, "/devices", nil)
	if err = cmp.Or(err, json.Unmarshal(content, &all)); len(all) > 0 {
		d = all[0]
	}
	return d, err
}

func aboutDevice[T any](c *ctl, name, path, short string, show func(table, T)) *cobra.Command {
	return ctlCommand(name+" [DEVICE]", short, name+" gw1", cobra.MaximumNArgs(1), func(cmd *cobra.Command, args []string) error {
		d, err := c.findDevice(cmd, strings.Join(args, ""))
		if err != nil {
			return err
		}
		return ask(c, cmd, http.MethodGet, "/devices/"+d.Name+path, nil, show)
	})
}

func plcList(d control.Device) string {
	var plcs []string
	for _, plc := range d.PLCs {
		plcs = append(plcs, fmt.Sprintf("%d (%s)", plc.Station, plc.Status))
	}
	return strings.Join(plcs, ", ")
}

func showDevices(t table, all []control.Device) {
	t.row("NAME", "PROFILE", "PHASE", "IP", "NETLINK", "PLCS")
	for _, d := range all {
		t.row(d.Name, d.Profile, d.Phase, d.IP, d.Netlink, plcList(d))
	}
}

func showDevice(t table, d control.Device) {
	t.rowf(d.Name, "%s, serial %d, MAC %s, IP %s", d.Profile, d.Serial, d.MAC, d.IP)
	for _, row := range [][2]string{{"Phase", d.Phase}, {"Netlink TCP", d.Netlink}, {"ISO-on-TCP", d.S7}, {"netX over TCP", d.NetX}, {"shared memory", d.Shm}, {"PLC stations", plcList(d)}} {
		if row[1] != "" {
			t.row(row[0], row[1])
		}
	}
	inOrOut := map[bool]string{true: "in", false: "out"}
	t.rowf("Cables", "ethernet %s, mpi %s", inOrOut[d.Cables["ethernet"]], inOrOut[d.Cables["mpi"]])
	for _, led := range d.LEDs {
		t.row("LED "+led.Name, strings.TrimSpace(led.Color+" "+led.Pattern))
	}
	for _, channel := range d.Channels {
		t.rowf(fmt.Sprint("Channel ", channel.Number), "%s: %s; error %s", channel.State, strings.Join(channel.Flags, " "), channel.Error)
	}
}

// plcTarget is the route of one PLC's values, with the type to use.
type plcTarget struct {
	path, typeName string
	length         int
}

func (c *ctl) valueCommand(use, short, example string, args cobra.PositionalArgs, work func(*cobra.Command, plcTarget, []string) error) *cobra.Command {
	var target plcTarget
	var device, partnerName string
	var station int
	cmd := ctlCommand(use, short, example, args, func(cmd *cobra.Command, args []string) error {
		if partnerName != "" {
			target.path = "/partners/" + url.PathEscape(partnerName) + "/values"
			return work(cmd, target, args)
		}
		d, err := c.findDevice(cmd, device)
		if err != nil {
			return err
		}
		if len(d.PLCs) == 0 {
			return badInputf("%s has no PLC; for a Modbus node or a drive, give --partner with a name from 'netx-sim ctl partners'", d.Name)
		}
		if !cmd.Flags().Changed("station") {
			station = d.PLCs[0].Station
		}
		target.path = fmt.Sprintf("/devices/%s/plcs/%d/values", d.Name, station)
		return work(cmd, target, args)
	})
	cmd.Flags().StringVarP(&device, "device", "d", "", "the device's `NAME` (default the first)")
	cmd.Flags().StringVarP(&partnerName, "partner", "p", "", "use the Modbus node or drive of this `NAME` in place of a PLC")
	cmd.Flags().IntVarP(&station, "station", "s", 0, "the PLC's address on the bus (default the first)")
	cmd.Flags().StringVarP(&target.typeName, "type", "t", "", "the `TYPE`, as for read and write")
	if cmd.Name() == "get" {
		cmd.Flags().IntVarP(&target.length, "length", "n", 0, "read this many bytes")
	}
	return cmd
}

func (c *ctl) get(cmd *cobra.Command, target plcTarget, addresses []string) error {
	query := url.Values{"address": addresses, "type": {target.typeName}}
	if target.length != 0 {
		query.Set("length", fmt.Sprint(target.length))
	}
	return ask(c, cmd, http.MethodGet, target.path+"?"+query.Encode(), nil, func(t table, values []control.Value) {
		for _, v := range values {
			t.row(v.Value)
		}
	})
}
