package runner

import (
	"context"
	"errors"
	"time"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/journal"
)

// partingTime is what the Disconnects at the end may take.
const partingTime = 200 * time.Millisecond

// deviceHost is the run as the host of one device. It attaches at first use.
type deviceHost struct {
	simulator *sim.Simulator
	device    *sim.Device
	card      *host.Card
	netlink   *host.MPI
	dialedAt  uint64 // the journal's Seq when netlink was last known to be alive
	// linked holds what must be disconnected, by the channel or viaNetlink.
	linked map[link]*host.MPI
}

type link struct{ via, station int }

const viaNetlink = -1

func (r *run) hostOf(d *sim.Device) *deviceHost {
	if r.hosts[d] == nil {
		r.hosts[d] = &deviceHost{simulator: r.Simulator, device: d, linked: map[link]*host.MPI{}}
	}
	return r.hosts[d]
}

// releaseHosts leaves the devices as a good driver would, and waits until all
// clients that have ended are served.
func (r *run) releaseHosts(ctx context.Context) {
	parting, cancel := context.WithTimeout(ctx, partingTime)
	defer cancel()
	for _, h := range r.hosts {
		for l, plc := range h.linked {
			_ = plc.Disconnect(parting, l.station) // the script has not asked for it, so it cannot fail
		}
		h.hangUp()
		if h.card != nil {
			_ = h.card.Close()
		}
	}
	clear(r.hosts)
	draining, cancel := context.WithTimeout(ctx, drainTime)
	defer cancel()
	r.Drain(draining)
}

func (h *deviceHost) attach() (card *host.Card, err error) {
	if h.card == nil {
		h.card, err = h.device.Host()
	}
	return h.card, err
}

func (h *deviceHost) channel(ctx context.Context, s subject) (*host.Channel, error) {
	card, err := h.attach()
	if err != nil {
		return nil, err
	}
	return card.Channel(ctx, s.channel)
}

func (h *deviceHost) dial(ctx context.Context) (plc *host.MPI, err error) {
	// The device drops its clients whenever it leaves the phase "running".
	for entry := range h.simulator.Journal().Since(h.dialedAt) {
		if h.dialedAt = entry.Seq; entry.Kind == journal.State && entry.Text == "running" && entry.Device == h.device.Name() {
			h.hangUp()
		}
	}
	if h.netlink == nil {
		h.netlink, err = host.Dial(ctx, h.device.NetlinkAddr())
	}
	return h.netlink, err
}

func (h *deviceHost) hangUp() {
	if h.netlink != nil {
		_ = h.netlink.Close()
		h.netlink = nil
	}
}

// usePLC does one piece of work with the step's station, by the way that it names.
func (h *deviceHost) usePLC(ctx context.Context, s subject, work func(*host.MPI) error) error {
	l, plc, err := link{viaNetlink, s.station}, (*host.MPI)(nil), error(nil)
	if s.Via == "mailbox" {
		var channel *host.Channel
		if channel, err = h.channel(ctx, s); err == nil {
			l.via, plc = s.channel, channel.MPI()
		}
	} else {
		plc, err = h.dial(ctx)
	}
	if err != nil {
		return err
	}
	err = work(plc)
	_, refused := errors.AsType[*host.MPIError](err)
	if delete(h.linked, l); (err == nil || refused) && s.Do != "mpi.disconnect" {
		h.linked[l] = plc
	}
	if err != nil && !refused && l.via == viaNetlink {
		h.hangUp() // as a driver does that has lost track
	}
	return err
}
