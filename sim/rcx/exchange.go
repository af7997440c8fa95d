package rcx

import (
	"cmp"
	"math"
	"time"

	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/packet"
)

const (
	defaultCycle = 10 * time.Millisecond

	byDevice     = uint8(dpm.DeviceControlled)
	uncontrolled = uint8(dpm.Uncontrolled)
	byHost       = uint8(dpm.HostControlled)

	// The sync modes are in the vendor's headers only.
	syncOff      = 0
	syncByDevice = 1
	syncByHost   = 2
)

// exchange moves process data between the images and the stack, through a buffer
// each way (section 4.2).
type exchange struct {
	timer           *Timer
	setup           Setup
	input, output   []byte
	in, out, sync   direction
	inGate, outGate gate
	custody         custody // of the output image
}

type direction struct {
	mode      uint8
	threshold uint16
	missed    uint8 // cycles in which the host still held the handshake
	inARow    int
}

func (x *exchange) configure(config ChannelConfig) {
	x.in = direction{mode: cmp.Or(uint8(config.InputMode), byHost)}
	x.out = direction{mode: cmp.Or(uint8(config.OutputMode), byHost)}
	x.sync = direction{}
}

func (c *Channel) prepareImages(setup Setup) {
	x := &c.exchange
	x.setup = setup
	x.input, x.output = make([]byte, setup.Input.end()), make([]byte, setup.Output.end())
	for _, d := range []*direction{&x.in, &x.out, &x.sync} {
		d.missed, d.inARow = 0, 0
	}
}

// exchangeFirst gives the input image its content before the host may read it.
func (c *Channel) exchangeFirst() {
	c.exchangeOnDemand()
	c.storeInput()
	c.scheduleCycle(0)
}

func (c *Channel) exchangeOnDemand() {
	if x := &c.exchange; c.busOn && x.setup.OnDemand {
		c.stack.Exchange(x.output, x.input)
	}
}

// serveImages answers the host's toggles. It does so with the bus off too.
func (c *Channel) serveImages() {
	x := &c.exchange
	if x.out.mode == byHost && c.acknowledge(dpm.Output, &x.outGate, "output") {
		c.loadOutput()
		c.exchangeOnDemand()
	}
	if x.out.mode != uncontrolled && c.flags.differs(dpm.Output) == (x.out.mode == byHost) {
		x.custody.begin(c.kernel, c.layout.Output.Offset, c.layout.Output.Size)
	} else {
		x.custody.held = false
	}
	if x.in.mode == byHost && c.acknowledge(dpm.Input, &x.inGate, "input") {
		c.exchangeOnDemand()
		c.storeInput()
	}
	c.serveFastImage(c.layout.FastOutput.Flag, c.exchange.out.mode)
	c.serveFastImage(c.layout.FastInput.Flag, c.exchange.in.mode)
}

// serveFastImage gives a high-priority image straight back to the host. No stack
// has data there, but a driver may use it, in the mode of the large image.
func (c *Channel) serveFastImage(pair dpm.Flags, mode uint8) {
	if mode != uncontrolled && c.flags.differs(pair) == (mode == byHost) {
		c.flags.toggle(pair)
	}
}

func (c *Channel) loadOutput() {
	c.verifyCustody()
	c.exchange.custody.held = false
	c.kernel.image.Read(c.layout.Output.Offset, c.exchange.output)
}

func (c *Channel) storeInput() {
	c.inputImage.write(0, c.exchange.input)
	if offset, fits := c.slaveListOffset(); fits {
		c.inputImage.write(offset, c.slaveLists)
	}
}

// scheduleCycle keeps the timer running only while a cycle has something to do,
// so that an idle device never wakes up.
func (c *Channel) scheduleCycle(busBusy time.Duration) {
	x := &c.exchange
	hasData := c.busOn && len(x.input)+len(x.output) > 0
	switch {
	case !c.running || !hasData && x.in.mode == byHost && x.out.mode == byHost && x.sync.mode == syncOff:
		x.timer.Stop()
	case !x.timer.Running():
		x.timer.Start(max(cmp.Or(c.config.Cycle, defaultCycle), busBusy))
	}
}

func (c *Channel) cycle() {
	x := &c.exchange
	c.sample() // the host must not pay for a late poll of ours
	c.kernel.sync.sample()
	if x.out.mode == uncontrolled || x.out.mode == byDevice && c.takeImage(&x.out, dpm.Output, &x.outGate, "output") {
		c.loadOutput()
	}
	var busBusy time.Duration
	if c.busOn {
		busBusy = c.stack.Exchange(x.output, x.input)
	}
	if x.in.mode == uncontrolled || x.in.mode == byDevice && c.takeImage(&x.in, dpm.Input, &x.inGate, "input") {
		c.storeInput()
	}
	switch bit := dpm.Flags(1) << c.layout.Number; x.sync.mode {
	case syncByDevice:
		c.takeTurn(&x.sync, &c.kernel.sync, bit)
	case syncByHost:
		c.kernel.sync.acknowledge(bit)
	}
	c.kernel.unsettled = true
	c.scheduleCycle(busBusy)
}

func (c *Channel) takeImage(d *direction, pair dpm.Flags, g *gate, op string) bool {
	return (c.flags.differs(pair) || c.kernel.passes(g, op, c.layout.Number)) && c.takeTurn(d, &c.flags, pair)
}

// takeTurn is one cycle of a device-controlled handshake. If the host has given
// the pair back, the image is ours until the toggle is published.
func (c *Channel) takeTurn(d *direction, flags *handshake, pair dpm.Flags) bool {
	if !flags.differs(pair) {
		flags.toggle(pair)
		d.inARow = 0
		return true
	}
	if d.missed < math.MaxUint8 {
		d.missed++
		c.stale = true
	}
	if d.inARow++; d.inARow == int(d.threshold) {
		c.logState("the host has held a handshake for %d cycles", d.inARow)
		c.errorCount++
		c.stale = true
	}
	return false
}

// setHandshake is section 4.23.
func (c *Channel) setHandshake(r *Request) (any, error) {
	request := decode[body.Handshake](r.Data)
	in, out, sync := directionOf(request.Input, byHost), directionOf(request.Output, byHost), directionOf(request.Sync, syncOff)
	switch {
	case c.locked:
		return nil, packet.ConfigLocked
	case min(in.mode, out.mode) < byDevice || max(in.mode, out.mode) > byHost:
		return nil, because(packet.InvalidParameter, "the modes are %d and %d; each must be 0, 2, 3 or 4", in.mode, out.mode)
	case sync.mode > syncByHost || sync.mode != syncOff && c.layout.NarrowCell:
		return nil, because(packet.InvalidParameter, "this device has no sync mode %d", sync.mode)
	}
	c.exchange.in, c.exchange.out, c.exchange.sync = in, out, sync
	c.scheduleCycle(0)
	c.touch()
	return nil, nil
}

func directionOf(e body.Exchange, defaultMode uint8) direction {
	return direction{mode: cmp.Or(e.Mode, defaultMode), threshold: e.ErrorThreshold}
}

// readIOInfo is section 5.3.
func (c *Channel) readIOInfo(*Request) (any, error) {
	if !c.running {
		return nil, packet.NotConfigured
	}
	var images []body.IOBlock
	for i, block := range c.layout.Blocks() {
		if block.Type != dpm.ImageBlock {
			continue
		}
		used := c.exchange.setup.Input
		if block.HostWrites {
			used = c.exchange.setup.Output
		}
		images = append(images, body.IOBlock{
			Block: uint32(i), Type: uint32(block.Type), Flags: directionFlags(block),
			Offset: uint32(used.Offset), Length: uint32(used.Length),
		})
	}
	return body.Encode(uint32(len(images)), images), nil
}
