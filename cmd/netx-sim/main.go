// Command netx-sim simulates Hilscher netX and Netlink devices. See netx-sim --help.
package main

import (
	"os"

	"github.com/netx-sim/netx-sim/internal/cli"
)

func main() { os.Exit(cli.Main(os.Args[1:])) }
