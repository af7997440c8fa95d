package cli

import (
	_ "embed"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/netx-sim/netx-sim/internal/jsonschema"
)

//go:embed starter.toml
var starter string

func newInit() *cobra.Command {
	var force bool
	cmd := &cobra.Command{
		Use:   "init [FILE]",
		Short: "Write a commented scenario to start from",
		Long: "Write a commented scenario, by default scenario.toml, and beside it " + jsonschema.ScenarioFile + ",\n" +
			"from which editors complete its keys. With - the scenario goes to standard output.",
		Example: `  netx-sim init
  netx-sim init plant.toml`,
		Args: cobra.MaximumNArgs(1),
		RunE: runs(func(cmd *cobra.Command, args []string) error {
			return initScenario(cmd, append(args, "scenario.toml")[0], force)
		}),
	}
	cmd.Flags().BoolVarP(&force, "force", "f", false, "replace FILE if it exists")
	return cmd
}

func initScenario(cmd *cobra.Command, path string, force bool) error {
	if path == "-" {
		_, err := io.WriteString(cmd.OutOrStdout(), starter)
		return err
	}
	schema := filepath.Join(filepath.Dir(path), jsonschema.ScenarioFile)
	if isSameFile(path, schema) {
		return badInputf("%s is the schema's name; choose another", path)
	}
	if err := writeNewFile(cmd, path, []byte("#:schema ./"+jsonschema.ScenarioFile+"\n"+starter), force); err != nil {
		return err
	}
	if _, err := os.Stat(schema); err != nil || force {
		if err := writeNewFile(cmd, schema, jsonschema.Scenario(), force); err != nil {
			return err
		}
	}
	fmt.Fprintf(cmd.OutOrStdout(), "Next: %s serve --watch %s\n", ownName(), shellWord(path))
	return nil
}

func newSchema() *cobra.Command {
	return &cobra.Command{
		Use:     "schema",
		Short:   "Print the JSON Schema of scenarios, for editors",
		Example: "  netx-sim schema > " + jsonschema.ScenarioFile,
		Args:    cobra.NoArgs,
		RunE: runs(func(cmd *cobra.Command, _ []string) error {
			_, err := cmd.OutOrStdout().Write(jsonschema.Scenario())
			return err
		}),
	}
}
