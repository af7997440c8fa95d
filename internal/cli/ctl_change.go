package cli

import (
	"errors"
	"fmt"
	"maps"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/netx-sim/netx-sim/internal/control"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

func (c *ctl) changeCommands() []*cobra.Command {
	return []*cobra.Command{
		c.faultCommand(),
		c.valueCommand("set ADDRESS VALUE...", "Write PLC memory, past the bus and its faults", "set DB1.DBW0 42 M10.3 true", addressesAndValues, c.set),
		ctlCommand("do VERB [KEY=VALUE]...", "Carry out an action, with the keys of [[event]]",
			"do plc.stop station=2\ndo cable.pull cable=mpi\ndo clock.advance by=1h\ndo scenario.reset", cobra.MinimumNArgs(1), c.do),
		ctlCommand("load SCENARIO", "Replace the scenario; a bad one leaves the old running", "load plant.toml", cobra.ExactArgs(1), c.load),
	}
}

func (c *ctl) faultCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use: "fault", Aliases: []string{"faults"}, Short: "List, arm and remove faults", Args: cobra.NoArgs, RunE: runs(c.listFaults),
		Example: "  netx-sim ctl fault add name=slow delay=200ms\n  netx-sim ctl fault ls\n  netx-sim ctl fault rm slow",
	}
	var all bool
	remove := ctlCommand("rm NAME...", "Remove faults; what they hold back goes on", "fault rm slow\nfault rm --all", func(_ *cobra.Command, names []string) error {
		if all == (len(names) > 0) {
			return errors.New("give names or --all")
		}
		return nil
	}, c.removeFaults)
	remove.Flags().BoolVar(&all, "all", false, "remove every fault")
	cmd.AddCommand(remove,
		ctlCommand("ls", "List the faults with their counts", "fault ls", cobra.NoArgs, c.listFaults),
		ctlCommand("add KEY=VALUE...", "Arm a fault, with the keys of [[fault]]",
			"fault add match.op=read after=2 count=1 error=CON_TO\nfault add on=tcp effect=slice", cobra.MinimumNArgs(1), c.addFault))
	return cmd
}

func (c *ctl) listFaults(cmd *cobra.Command, _ []string) error {
	return ask(c, cmd, http.MethodGet, "/faults", nil, func(t table, rules []map[string]any) {
		t.row("NAME", "MATCHED", "FIRED", "RULE")
		for _, rule := range rules {
			name, matched, fired := rule["name"], rule["matched"], rule["fired"]
			maps.DeleteFunc(rule, func(key string, _ any) bool { return key == "name" || key == "matched" || key == "fired" })
			t.row(name, matched, fired, strings.Join(wordsOf("", rule), " "))
		}
	})
}

// wordsOf is the reverse of keysOf.
func wordsOf(prefix string, tree map[string]any) (words []string) {
	for _, key := range slices.Sorted(maps.Keys(tree)) {
		if inner, isTable := tree[key].(map[string]any); isTable {
			words = append(words, wordsOf(prefix+key+".", inner)...)
		} else {
			words = append(words, fmt.Sprint(prefix, key, "=", tree[key]))
		}
	}
	return words
}

func (c *ctl) addFault(cmd *cobra.Command, words []string) error {
	rule, err := keysOf[fault.Rule](words)
	if err != nil {
		return err
	}
	return ask(c, cmd, http.MethodPost, "/faults", rule, func(t table, armed map[string]any) { t.row(armed["name"]) })
}

func (c *ctl) removeFaults(cmd *cobra.Command, names []string) error {
	if len(names) == 0 {
		return ask(c, cmd, http.MethodDelete, "/faults", nil, nothing)
	}
	for _, name := range names {
		if err := ask(c, cmd, http.MethodDelete, "/faults/"+strings.ReplaceAll(url.PathEscape(name), ".", "%2E"), nil, nothing); err != nil {
			return err
		}
	}
	return nil
}

func (c *ctl) set(cmd *cobra.Command, target plcTarget, args []string) error {
	var values []control.Value
	for pair := range slices.Chunk(args, 2) {
		values = append(values, control.Value{Address: pair[0], Type: target.typeName, Value: control.Text(strings.TrimPrefix(pair[1], notAFlag))})
	}
	return ask(c, cmd, http.MethodPut, target.path, values, nothing)
}

func (c *ctl) do(cmd *cobra.Command, words []string) error {
	if !strings.ContainsAny(words[0], "={") {
		words[0] = "do=" + words[0]
	}
	action, err := keysOf[scenario.Action](words)
	if err != nil {
		return err
	}
	return ask(c, cmd, http.MethodPost, "/actions", action, nothing)
}

// load reads the file and its dumps here, since the daemon opens none.
func (c *ctl) load(cmd *cobra.Command, args []string) error {
	description, err := scenario.Load(args[0])
	if err != nil {
		return badInput(err)
	}
	text, err := description.TOML()
	if err != nil {
		return err
	}
	return ask(c, cmd, http.MethodPut, "/scenario", text, showDevices)
}
