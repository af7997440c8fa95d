package cli

import "github.com/spf13/cobra"

// clientCommands talk to a device as its host or as a client on the network.
func clientCommands() []*cobra.Command {
	return []*cobra.Command{newRead(), newWrite(), newInfo(), newDump(), newFiles(), newReset(), newDiscover(), newSetIP()}
}
