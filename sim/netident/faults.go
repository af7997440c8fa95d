package netident

import (
	"errors"
	"net/netip"
	"slices"
	"time"

	"github.com/netx-sim/netx-sim/internal/mishap"
	"github.com/netx-sim/netx-sim/sim/fault"
)

var errSilenced = errors.New("a fault has silenced it")

// Faulty is a [Device] whose datagrams pass the fault seam "udp".
type Faulty interface{ Faults() *fault.Injector }

// member is a device with what faults are doing to it. The responder's lock guards it.
type member struct {
	Device
	responder *Responder
	faults    *fault.Injector
	silence   mishap.Pause
	held      map[*mishap.Pause]struct{}
}

// errand says where the replies to a request go.
type errand struct {
	from   netip.AddrPort
	route  []byte
	client int
}

// SetDevices replaces the devices. After it, the old ones are not called.
func (r *Responder) SetDevices(devices []Device) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, m := range r.members {
		m.silence.Stop()
		for pause := range m.held {
			pause.Stop()
		}
	}
	r.members = make([]*member, len(devices))
	for i, device := range devices {
		r.members[i] = &member{Device: device, responder: r}
		if faulty, ok := device.(Faulty); ok {
			r.members[i].faults = faulty.Faults()
		}
	}
}

// receive returns why the request is not for this device, if it is not.
func (m *member) receive(e *errand, request *Message, data []byte) error {
	switch id, err := m.Identify(); {
	case err != nil:
		return err
	case !request.selects(id):
		return errMismatch
	case m.silence.Running():
		return errSilenced
	}
	m.pass("receive", data, func(data []byte) {
		request, err := m.responder.admit(data, e.from)
		if err != nil {
			return
		}
		if answer, err := m.responder.ask(m.Device, request, e.client); err == nil {
			m.pass("send", answer.data, func(data []byte) {
				m.responder.send([]reply{{answer.log, data}}, e.client, e.from, e.route)
			})
		}
	})
	return nil
}

// pass takes a datagram through the seam, and hands on what is left of it.
func (m *member) pass(op string, data []byte, next func([]byte)) {
	effect := m.faults.Check(fault.Operation{On: fault.UDP, Op: op})
	data = slices.Clone(data)
	wait, copies := effect.Delay, 1
	switch effect.Kind {
	case fault.Silence:
		m.silence.Last(&m.responder.mu, &effect, func() {})
	case fault.Double:
		copies++
	case fault.Corrupt:
		effect.Flip(data, 0)
	case fault.Truncate:
		data = data[:effect.Cut(len(data))]
	case fault.Throttle:
		wait += effect.Pace(len(data))
	}
	if effect.Drop || m.silence.Running() {
		return
	}
	m.after(&effect, wait, func() {
		for range copies {
			next(data)
		}
	})
}

// after loses a datagram past the limit, as a network would.
func (m *member) after(effect *fault.Effect, wait time.Duration, run func()) {
	switch {
	case wait == 0:
		run()
	case len(m.held) < mishap.MaxHeld:
		pause := new(mishap.Pause)
		if m.held == nil {
			m.held = map[*mishap.Pause]struct{}{}
		}
		m.held[pause] = struct{}{}
		pause.Start(&m.responder.mu, effect, wait, func() {
			delete(m.held, pause)
			run()
		})
	}
}
