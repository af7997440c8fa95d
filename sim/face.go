package sim

import (
	"github.com/netx-sim/netx-sim/internal/tcpserver"
	"github.com/netx-sim/netx-sim/sim/journal"
)

// face is one TCP protocol that every device speaks.
type face struct {
	// name stands in the journal, the ready file and the port's flag.
	name string
	port func(Options) int
	// open returns what serves one client of this device.
	open     func(d *machine, log *journal.Source) func(*tcpserver.Conn)
	describe func(*journal.Entry)
	// needsFirmware takes the face down during a reset and in the boot loader.
	needsFirmware bool
}

var faces = []face{netlinkFace, netxFace, s7Face}
