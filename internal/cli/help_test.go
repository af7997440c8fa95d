package cli

import (
	"strings"
	"testing"

	"github.com/spf13/cobra"

	"github.com/netx-sim/netx-sim/internal/testkit"
)

// parses reports what is wrong with the usage of a command line, without running it.
func parses(line string) error {
	cmd, args, err := newRoot().Find(protectNegativeValues(testkit.Words(line)[1:]))
	if err == nil {
		err = cmd.ParseFlags(args)
	}
	if err == nil {
		err = cmd.ValidateArgs(cmd.Flags().Args())
	}
	return err
}

func TestEveryCommandHasExamplesThatParse(t *testing.T) {
	eachCommand(newRoot(), func(cmd *cobra.Command) {
		if !strings.Contains(cmd.Example, cmd.CommandPath()) {
			t.Errorf("%s has no example of its own", cmd.CommandPath())
		}
		for line := range strings.Lines(cmd.Example) {
			if strings.HasPrefix(line, "  netx-sim ") && parses(line) != nil {
				t.Errorf("%s: %v", strings.TrimSpace(line), parses(line))
			}
		}
	})
}
