package netident

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"github.com/google/gopacket"

	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
)

var errMismatch = errors.New("the request's filter does not match")

// reply is one device's datagram, waiting to be sent.
type reply struct {
	log  *journal.Source
	data []byte
}

// answer carries out one datagram and returns the replies to it.
func (r *Responder) answer(data []byte, from netip.AddrPort, route []byte) (client int, replies []reply) {
	r.mu.Lock()
	defer r.mu.Unlock()
	client = r.senders.number(from)
	r.log.Frame(journal.Request, client, data)
	request, err := r.admit(data, from)
	if err != nil {
		r.log.Printf(journal.Note, client, "ignored: %v", err)
		return client, nil
	}
	var silent reasons
	troubled := false
	for _, m := range r.members {
		if m.faults.Armed(fault.UDP) || m.silence.Running() {
			err := m.receive(&errand{from: from, route: slices.Clone(route), client: client}, request, data)
			if troubled = troubled || err == nil; err != nil {
				silent.add(err.Error())
			}
		} else if reply, err := r.ask(m.Device, request, client); err != nil {
			silent.add(err.Error())
		} else {
			replies = append(replies, reply)
		}
	}
	if len(replies) == 0 && !troubled {
		r.log.Printf(journal.Note, client, "no device answers%s", silent)
	}
	return client, replies
}

func (r *Responder) admit(data []byte, from netip.AddrPort) (*Message, error) {
	request := new(Message)
	if err := request.DecodeFromBytes(data, gopacket.NilDecodeFeedback); err != nil {
		return nil, err
	}
	switch source := from.Addr(); {
	case from.Port() == 0 || source.IsUnspecified() || source.IsMulticast() || r.isBroadcast(source):
		return nil, fmt.Errorf("no reply can go to its source, %s", from)
	case request.Opcode != Identify && request.Opcode != SetIP:
		return nil, fmt.Errorf("%s is no request", request.Opcode)
	case request.Opcode == SetIP && request.Flags&HasType == 0:
		return nil, errors.New("set IP must give the device type")
	}
	return request, nil
}

// isBroadcast leaves the machine's networks out of it while we are on loopback, so
// that a simulation goes the same way on every machine.
func (r *Responder) isBroadcast(ip netip.Addr) bool {
	return (ip.IsLoopback() || ip == limitedBroadcast || !r.addr.Addr().IsLoopback()) && IsBroadcast(ip)
}

// ask returns one device's reply, or why it is silent.
func (r *Responder) ask(device Device, request *Message, client int) (reply, error) {
	id, err := device.Identify()
	if err != nil {
		return reply{}, err
	}
	if !request.selects(id) {
		return reply{}, errMismatch
	}
	log, result := r.config.Journal.Source(id.Name, face, describe), OK
	if request.Opcode == SetIP {
		if result, err = r.setIP(device, request); err != nil {
			log.Printf(journal.Note, client, "set IP is refused: %v", err)
		}
		if id, err = device.Identify(); err != nil {
			return reply{}, err
		}
	}
	data, err := request.reply(id, result).MarshalBinary()
	return reply{log, data}, err
}

func (r *Responder) setIP(device Device, request *Message) (Result, error) {
	const firstMulticast = 224 // from there on, all is multicast, reserved or broadcast
	ip := request.Device.IP
	switch {
	case request.Flags&HasIP == 0:
		return BadAddress, errors.New("the request gives no address")
	case !ip.IsValid():
		return BadAddress, errors.New("no device can have the address 0.0.0.0")
	case ip.As4()[0] == 0 || ip.As4()[0] >= firstMulticast || r.isBroadcast(ip):
		return BadAddress, fmt.Errorf("no device can have the address %s", ip)
	}
	if err := device.SetIP(ip); err != nil {
		return AddressUnavailable, err
	}
	return OK, nil
}

// selects applies each filter of a request whose flag is set.
func (m *Message) selects(id Identity) bool {
	want := m.Device
	passes := func(flag Flags, equal bool) bool { return m.Flags&flag == 0 || equal }
	return passes(HasType, want.Type == id.Type) && passes(HasSerial, want.Serial == id.Serial) &&
		passes(HasMAC, want.MAC == id.MAC) && passes(HasName, want.Name == id.Name) &&
		passes(HasSwitch, want.Switch == id.Switch) && passes(HasIP, want.IP == id.IP || m.Opcode == SetIP)
}

func (m *Message) reply(id Identity, result Result) *Message {
	flags := m.Flags&(HasMasterIP|HasMasterPort) | HasResult | HasName | HasType | HasSerial | HasMAC
	if id.IP.IsValid() {
		flags |= HasIP
	}
	if id.Switch != 0 {
		flags |= HasSwitch
	}
	return &Message{
		Version: Version, Opcode: m.Opcode + 1, Transaction: m.Transaction, Flags: flags, Result: result,
		MasterIP: m.MasterIP, MasterPort: m.MasterPort, Device: id,
	}
}

// reasons counts why devices are silent, so that a fleet makes one note.
type reasons struct {
	order  []string
	counts map[string]int
}

func (r *reasons) add(reason string) {
	if r.counts == nil {
		r.counts = map[string]int{}
	}
	if r.counts[reason]++; r.counts[reason] == 1 {
		r.order = append(r.order, reason)
	}
}

func (r reasons) String() string {
	var text strings.Builder
	for _, reason := range r.order {
		fmt.Fprintf(&text, "; for %d, %s", r.counts[reason], reason)
	}
	return text.String()
}
