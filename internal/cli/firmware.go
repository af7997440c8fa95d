package cli

import (
	"bytes"
	"cmp"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/netx-sim/netx-sim/internal/nxfile"
	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

type firmwareCommand struct {
	profile     choice
	deviceClass uint16
	version     string
	stacks      []string
	size        int
	force       bool
}

func newFirmware() *cobra.Command {
	c := firmwareCommand{profile: oneOf("netlink", "cifx", "comx")}
	cmd := &cobra.Command{
		Use:   "firmware FILE",
		Short: "Make a firmware file that a simulated card accepts",
		Long: "Make an .nxf or .nxo with Hilscher's header and checksums. It picks a stack and a version,\n" +
			"and holds no code: never load it into a real device.",
		Example: `  netx-sim firmware mpi.nxf --version 2.1.0.0
  netx-sim firmware mpi.nxo --profile cifx --size 500000
  netx-sim firmware base.nxf --stack none`,
		Args: cobra.ExactArgs(1),
		RunE: runs(c.run),
	}
	flags := cmd.Flags()
	flags.Var(&c.profile, "profile", "the kind of device that it is for")
	flags.Uint16Var(&c.deviceClass, "device-class", 0, "the device class, where it is not the profile's")
	flags.StringVar(&c.version, "version", "2.0.0.0", "the version that the firmware reports")
	flags.StringSliceVar(&c.stacks, "stack", []string{"mpi"}, "the `STACK` of each channel from 0: mpi, modbus or sis; or none for a base system that runs .nxo modules")
	flags.IntVar(&c.size, "size", 64<<10, "the `BYTES` of filler after the header")
	flags.BoolVarP(&c.force, "force", "f", false, "replace FILE if it exists")
	return cmd
}

func (c *firmwareCommand) run(cmd *cobra.Command, args []string) error {
	header, err := c.header(args[0])
	if err != nil {
		return badInput(err)
	}
	if c.size < 0 || c.size > maxFile {
		return badInputf("--size takes 0 to %d", maxFile)
	}
	const filler = "netx-sim: no code. "
	content, err := nxfile.Build(header, bytes.Repeat([]byte(filler), c.size/len(filler)+1)[:c.size])
	if err != nil {
		return badInput(err)
	}
	return writeNewFile(cmd, args[0], content, c.force)
}

func (c *firmwareCommand) header(path string) (h nxfile.Header, err error) {
	if h.Kind, _ = nxfile.KindOf(path); h.Kind != nxfile.Firmware && h.Kind != nxfile.Module {
		return h, fmt.Errorf("%s must end in .nxf, for a whole firmware, or in .nxo, for one channel's module", path)
	}
	if h.Version, err = nxfile.ParseVersion(c.version); err != nil {
		return h, fmt.Errorf("--version: %w", err)
	}
	resolved, err := (&scenario.Scenario{Devices: []scenario.Device{{Profile: c.profile.String()}}}).Resolve()
	if err != nil {
		return h, err
	}
	id := resolved.Devices[0].Identity
	h.Manufacturer, h.DeviceClass, h.ChipType = *id.Manufacturer, cmp.Or(c.deviceClass, *id.DeviceClass), uint8(*id.ChipType)
	if len(c.stacks) == 1 && c.stacks[0] == "none" {
		return h, nil
	}
	for _, name := range c.stacks {
		firmware, err := sim.StackFirmware(name)
		if err != nil {
			return h, fmt.Errorf("--stack: %w", err)
		}
		h.Modules = append(h.Modules, nxfile.ModuleInfo{CommunicationClass: firmware.CommunicationClass, ProtocolClass: firmware.ProtocolClass})
	}
	return h, nil
}
