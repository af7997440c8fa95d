package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/netx-sim/netx-sim/sim/scenario"
)

func newCheck() *cobra.Command {
	return &cobra.Command{
		Use:     "check SCENARIO...",
		Short:   "Validate scenario files",
		Long:    "Validate scenario files. Each error names the file, the line, the cause and the likely fix.",
		Example: "  netx-sim check plant.toml scenarios/*.toml",
		Args:    cobra.MinimumNArgs(1),
		RunE:    runs(check),
	}
}

func check(cmd *cobra.Command, paths []string) error {
	var problems []error
	for _, path := range paths {
		s, err := scenario.Load(path)
		if err == nil {
			s, err = s.Resolve()
		}
		if err != nil {
			problems = append(problems, err)
			continue
		}
		fmt.Fprintf(cmd.OutOrStdout(), "%s: ok (%s, %s, %s, %s)\n", path,
			count(len(s.Devices), "device"), count(len(s.PLCs), "PLC"), count(len(s.Faults), "fault"), count(len(s.Events), "event"))
	}
	if len(problems) > 0 {
		return badInput(errors.Join(problems...))
	}
	return nil
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
