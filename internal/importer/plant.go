package importer

import (
	"fmt"
	"net/netip"
	"time"

	"github.com/netx-sim/netx-sim/internal/isoface"
	"github.com/netx-sim/netx-sim/internal/netlink"
	"github.com/netx-sim/netx-sim/internal/tcptrace"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

// An answer is waited for this long, and for so many later requests.
const (
	patience   = time.Minute
	maxPending = 16384
	latestKept = 64
)

// plant is all that the capture has shown so far.
type plant struct {
	Options
	// queue keeps the order of the requests, by which faults count.
	queue    []*exchange
	requests int
	start    time.Time

	devices   []*device
	byAddress map[netip.Addr]*device
	faults    []*failure
	events    []scenario.Event

	seenBytes, operations int
	omitted               omissions
}

func newPlant(options Options) *plant {
	return &plant{Options: options, byAddress: map[netip.Addr]*device{}, omitted: omissions{}}
}

// split knows the protocols by their bytes, so their ports do not matter.
func (p *plant) split(c *tcptrace.Connection, data []byte, isAligned bool) (int, tcptrace.Protocol) {
	switch c.Protocol.(type) {
	case *isoTalk:
		return isoface.PacketSize(data), c.Protocol
	case *netlinkTalk:
		return netlinkSize(data, isAligned), c.Protocol
	}
	if size := isoface.PacketSize(data); size >= 0 {
		return size, &isoTalk{newConversation(p), unknownStation}
	}
	if size := netlinkSize(data, false); size >= 0 {
		return size, &netlinkTalk{newConversation(p)}
	}
	return -1, nil
}

func (p *plant) enqueue(x *exchange) (wanted bool) {
	if p.Only.IsValid() && x.server() != p.Only {
		p.passedOver(x.server())
		return false
	}
	// The latest few stay, since the double of an answer can come after the next request.
	for len(p.queue) > 0 && (p.queue[0].ending != pending && len(p.queue) > latestKept || len(p.queue) >= maxPending || x.asked.Sub(p.queue[0].asked) > patience) {
		p.takeFirst(x.asked)
	}
	p.queue = append(p.queue, x)
	return true
}

// passedOver names the first few, for whoever has mistyped the address.
func (p *plant) passedOver(address netip.Addr) {
	const maxNamed = 20
	what := "requests to " + address.String() + ", because of --only"
	if p.omitted[what] == 0 && len(p.omitted) >= maxNamed {
		what = "requests to further devices, because of --only"
	}
	p.omitted.add(1, what)
}

func (p *plant) finish(end time.Time) {
	for len(p.queue) > 0 {
		p.takeFirst(end)
	}
}

func (p *plant) takeFirst(now time.Time) {
	x := p.queue[0]
	p.queue[0], p.queue = nil, p.queue[1:]
	if x.isTaken = true; x.ending == pending {
		x.conversation.giveUp(x, now)
	}
	d := p.device(x.server())
	if d == nil {
		p.omitted.add(1, fmt.Sprintf("requests to devices past the first %d", maxDevices))
		return
	}
	if p.requests++; p.requests == 1 {
		p.start = x.asked
	}
	s := d.station(x.op.Station)
	x.op.Station = s.address
	s.isPresent = s.isPresent || !x.isAbsent && x.op.Op != "disconnect"
	if x.learn != nil {
		x.learn(s)
	}
	if x.op.On == fault.MPI && x.code == netlink.RejOP.String() {
		s.exists(x.op.At)
	}
	d.record(x, s)
}

func (p *plant) device(address netip.Addr) *device {
	if p.byAddress[address] == nil && len(p.devices) < maxDevices {
		d := newDevice(p, address)
		p.devices, p.byAddress[address] = append(p.devices, d), d
	}
	return p.byAddress[address]
}

func (p *plant) scenario() *scenario.Scenario {
	out := &scenario.Scenario{Format: 1, Events: p.events}
	for _, d := range p.devices {
		out.Devices = append(out.Devices, d.table())
		for _, s := range d.stations {
			if s.isPresent {
				out.PLCs = append(out.PLCs, s.table())
			}
		}
	}
	for _, f := range p.faults {
		// The model says that by itself.
		if f.station.isPresent || f.Error != netlink.ConNA.String() {
			out.Faults = append(out.Faults, f.Rule)
		}
	}
	if len(p.devices) == 1 {
		leaveOutDevice(out)
	}
	return out
}

func leaveOutDevice(s *scenario.Scenario) {
	for i := range s.PLCs {
		s.PLCs[i].Device = ""
	}
	for i := range s.Faults {
		s.Faults[i].Device = ""
	}
	for i := range s.Events {
		s.Events[i].Device = ""
	}
}
