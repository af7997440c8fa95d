package host

import (
	"context"
	"fmt"
	"sync"

	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/sis"
)

// SIS reaches the drives behind a channel that is a SIS master. It has one transfer
// under way at a time. What a drive refuses is a [sis.Code], and a telegram without a
// sound reaction a [packet.Status]; errors.Is finds both.
type SIS struct {
	*sisMaster
	via []int
}

// sisMaster is what the clients for all routes share.
type sisMaster struct {
	call func(ctx context.Context, cmd packet.Cmd, data []byte) ([]byte, error)

	mu sync.Mutex
	// mayBeOpen is set while the drive may wait for a follow-up of the present transfer;
	// unfinished has the routes on which one ended so.
	mayBeOpen  bool
	unfinished map[string]bool
}

// SIS returns a client that uses the channel's mailbox. Keep one for a channel: it
// remembers which transfers broke off.
func (c *Channel) SIS() *SIS { return NewSIS(c.Call) }

// NewSIS returns a client for any way to a channel's firmware. call is like [Channel.Call].
func NewSIS(call func(ctx context.Context, cmd packet.Cmd, data []byte) ([]byte, error)) *SIS {
	return &SIS{sisMaster: &sisMaster{call: call, unfinished: map[string]bool{}}}
}

// Via returns a client for the drives behind these, nearest first.
func (s *SIS) Via(addresses ...int) *SIS { return &SIS{sisMaster: s.sisMaster, via: addresses} }

// Do sends one command with this user data, and returns what the reaction says. For a
// broadcast that is nothing.
func (s *SIS) Do(ctx context.Context, drive int, service sis.Service, data []byte) (sis.Outcome, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	outcome, err := s.do(ctx, drive, service, data)
	if err != nil {
		err = fmt.Errorf("drive %d: %w", drive, err)
	}
	return outcome, err
}

func (s *SIS) do(ctx context.Context, drive int, service sis.Service, data []byte) (sis.Outcome, error) {
	var route []byte
	for _, address := range append(s.via[:len(s.via):len(s.via)], drive) {
		if address < 0 || address > sis.AllLevels {
			return sis.Outcome{}, fmt.Errorf("addresses are 0 to %d, not %d", sis.AllLevels, address)
		}
		route = append(route, byte(address))
	}
	command := sis.Telegram{Service: service, Receiver: route[0], Subaddresses: route[1:], Data: data}
	frame, err := command.MarshalBinary()
	if err == nil {
		frame, err = s.call(ctx, packet.SISTelegram, frame)
	}
	if err != nil || command.IsBroadcast() {
		return sis.Outcome{}, err
	}
	reaction, err := sis.Parse(frame)
	if err != nil {
		return sis.Outcome{}, err
	}
	outcome, ok := reaction.Outcome()
	if !ok || !reaction.Reaction || reaction.Service != service {
		return sis.Outcome{}, fmt.Errorf("the reaction does not fit the command: % x", frame)
	}
	return outcome, outcome.Err()
}

// Phase returns 2 for the parameter mode, or 4 for the operating mode.
func (s *SIS) Phase(ctx context.Context, drive int) (int, error) {
	outcome, err := s.Do(ctx, drive, sis.ReadPhase, nil)
	if len(outcome.Data) == 1 {
		return int(outcome.Data[0]), err
	}
	if err == nil {
		err = fmt.Errorf("drive %d: the reaction holds no phase", drive)
	}
	return 0, err
}

// SwitchPhase starts a change of phase. [SIS.Phase] tells when it is over.
func (s *SIS) SwitchPhase(ctx context.Context, drive int, phase uint8) error {
	_, err := s.Do(ctx, drive, sis.SwitchPhase, []byte{phase})
	return err
}
