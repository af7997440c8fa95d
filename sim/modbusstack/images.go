package modbusstack

import (
	"cmp"
	"time"

	"github.com/netx-sim/netx-sim/internal/modbus"
	"github.com/netx-sim/netx-sim/internal/omb"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

// maxImage is 2880 registers, or 46080 coils over the same bytes.
const maxImage = 5760

func (s *Stack) imageSize() int { return min(maxImage, s.config.InputSize, s.config.OutputSize) }

// images is I/O mode: the process data as a server's memory.
type images struct {
	run           *run
	input, output []byte
	memory        modbus.Memory
	// watchdog runs from a client's write to the next.
	watchdog *rcx.Timer
}

func newImages(r *run) *images {
	registers := cmp.Or(int(r.settings.Registers), r.imageSize()/2)
	coils := cmp.Or(int(r.settings.Coils), r.imageSize()*8)
	size := max(modbus.Registers.Size(registers), modbus.Coils.Size(coils))
	x := &images{run: r, input: make([]byte, size), output: make([]byte, size)}
	x.watchdog = r.wiring.Core.NewTimer(x.failSafe)
	readBack := x.input
	if r.has(omb.ReadOutputs) {
		readBack = x.output
	}
	m := &x.memory
	m.Swapped = r.swaps()
	m.Write[modbus.Coils], m.Write[modbus.Registers] = modbus.Table{Bytes: x.input, Count: coils}, modbus.Table{Bytes: x.input, Count: registers}
	m.Read[modbus.Coils], m.Read[modbus.Registers] = modbus.Table{Bytes: readBack, Count: coils}, modbus.Table{Bytes: readBack, Count: registers}
	m.Read[modbus.Inputs], m.Read[modbus.InputWords] = modbus.Table{Bytes: x.output, Count: coils}, modbus.Table{Bytes: x.output, Count: registers}
	if r.has(omb.InputsStartSet) {
		x.setInputs()
	}
	return x
}

func (x *images) setup() rcx.Setup {
	return rcx.Setup{Input: rcx.Span{Length: len(x.input)}, Output: rcx.Span{Length: len(x.output)}, OnDemand: true}
}

func (x *images) serve(b []byte, request modbus.Request) ([]byte, modbus.Exception) {
	b, refusal := x.memory.Serve(b, request)
	if limit := x.run.settings.ProcessWatchdog; limit != 0 && refusal == 0 && (request.Function.Writes() || x.run.has(omb.ReadsFeedWatchdog)) {
		x.watchdog.Start(milliseconds(limit))
	}
	return b, refusal
}

func (x *images) failSafe() {
	x.run.wiring.Log.Printf(journal.State, 0, "the process data watchdog has expired")
	switch {
	case x.run.has(omb.FailSet):
		x.setInputs()
	case !x.run.has(omb.FailHold):
		clear(x.input)
	}
}

func (x *images) setInputs() {
	for i := range x.input {
		x.input[i] = 0xFF
	}
}

// Exchange implements [rcx.Stack].
func (s *Stack) Exchange(output, input []byte) time.Duration {
	if x := s.run.images; x != nil {
		copy(x.output, output)
		copy(input, x.input)
	}
	return 0
}
