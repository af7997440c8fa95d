// Package cli is the netx-sim command, with one file for each subcommand.
package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/netx-sim/netx-sim/internal/tomlfile"
)

// Exit statuses.
const (
	exitFailed   = 1
	exitBadUsage = 2 // or a bad scenario
)

// exitError gives an error its exit status. One without is cobra's, about the usage.
type exitError struct {
	error
	status int
}

func (e exitError) Unwrap() error { return e.error }

func badInput(err error) error { return exitError{err, exitBadUsage} }

func badInputf(format string, args ...any) error { return badInput(fmt.Errorf(format, args...)) }

// runs makes a command's errors count as failures, unless they are marked as bad input.
func runs(run func(cmd *cobra.Command, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		err := run(cmd, args)
		if _, marked := errors.AsType[exitError](err); err == nil || marked {
			return err
		}
		return exitError{err, exitFailed}
	}
}

// Main runs the command and returns its exit status.
func Main(args []string) int {
	ctx, stop := signal.NotifyContext(context.Background(), stopSignals()...)
	defer stop()
	context.AfterFunc(ctx, stop) // a second signal ends the process at once

	root := newRoot()
	root.SetArgs(protectNegativeValues(args))
	cmd, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	exit, marked := errors.AsType[exitError](err)
	if !marked {
		fmt.Fprintf(os.Stderr, "netx-sim: %v\nRun '%s --help' for usage.\n", err, cmd.CommandPath())
		return exitBadUsage
	}
	report(cmd, err)
	return exit.status
}

// needsSubcommand makes a group without one a mistake of usage, which cobra would let pass.
func needsSubcommand(cmd *cobra.Command, _ []string) error {
	var names []string
	for _, sub := range cmd.Commands() {
		names = append(names, sub.Name())
	}
	return fmt.Errorf("%s needs %s", cmd.Name(), tomlfile.Or(names))
}

func newRoot() *cobra.Command {
	root := &cobra.Command{
		Use:   "netx-sim",
		Short: "A software Hilscher netX / Netlink device with a modelled S7 behind it",
		Example: `  netx-sim serve
  netx-sim read DB1.DBW0`,
		Version:       version(),
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.AddCommand(newServe(), newCheck(), newRun(), newSweep(), newCtl(), newFirmware(), newImport(), newInit(), newSchema(), newVersion())
	root.AddCommand(clientCommands()...)
	root.SetVersionTemplate("netx-sim {{.Version}}\n")
	addCompletion(root)
	return root
}

// stopSignals has that of a closed terminal too, unless nohup has asked to ignore it.
func stopSignals() []os.Signal {
	if signal.Ignored(syscall.SIGHUP) {
		return []os.Signal{os.Interrupt, syscall.SIGTERM}
	}
	return []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP}
}
