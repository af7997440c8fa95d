package runner

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/internal/partner"
	"github.com/netx-sim/netx-sim/sim/modbusmodel"
	"github.com/netx-sim/netx-sim/sim/scenario"
	"github.com/netx-sim/netx-sim/sim/sis"
)

// partnerVerb acts as the host towards a node or drive, and returns the value that came.
type partnerVerb func(context.Context, *host.Channel, partner.Partner, subject) (any, error)

func onPartner(kind string, work partnerVerb) verb {
	return func(h *deviceHost, ctx context.Context, s subject) ([]byte, error) {
		var p partner.Partner
		var err error
		if s.Do != "mstr.run" { // its CONTROL says where it goes
			if p, err = partner.Find(h.simulator, kind, s.Partner); err != nil {
				return nil, &mismatch{what: "the step's partner", want: "one", got: err}
			}
		}
		if s.Channel == "" {
			s.channel = max(slices.IndexFunc(h.device.Description().Channels, func(c scenario.Channel) bool { return c.Stack == kind }), 0)
		}
		channel, err := h.channel(ctx, s)
		if err != nil {
			return nil, err
		}
		got, err := work(ctx, channel, p, s)
		if err != nil || s.Expect.Value == nil {
			return nil, err
		}
		return nil, comparePartnerValue(kind, "the value", s.Expect.Value, got)
	}
}

// comparePartnerValue takes more words than were wanted for a match.
func comparePartnerValue(kind, what string, want, got any) error {
	if words, is := got.([]uint16); is && kind == partner.Modbus {
		wanted, _ := modbusmodel.Words(want) // Resolve has checked it
		want, got = wanted, words[:min(len(words), len(wanted))]
	}
	if partner.Text(want) != partner.Text(got) {
		return &mismatch{what: what, want: partner.Text(want), got: partner.Text(got)}
	}
	return nil
}

func countOf(value any) int {
	words, _ := modbusmodel.Words(value)
	return len(words)
}

func modbusClient(c *host.Channel, p partner.Partner, s subject) *host.Modbus {
	unit := 1
	if s.Station != nil {
		unit = *s.Station
	}
	return c.Modbus(p.Node.IP, uint8(unit))
}

func readModbus(ctx context.Context, c *host.Channel, p partner.Partner, s subject) (any, error) {
	area, first, _ := modbusmodel.ParseAddress(s.Address) // Resolve has checked it
	client, count := modbusClient(c, p, s), max(s.Length, countOf(s.Expect.Value), 1)
	readBits := client.ReadCoils
	switch area {
	case modbusmodel.Registers:
		return client.ReadRegisters(ctx, first, count)
	case modbusmodel.InputRegisters:
		return client.ReadInputRegisters(ctx, first, count)
	case modbusmodel.Inputs:
		readBits = client.ReadInputs
	}
	bits, err := readBits(ctx, first, count)
	words := make([]uint16, len(bits))
	for i, bit := range bits {
		if bit {
			words[i] = 1
		}
	}
	return words, err
}

func writeModbus(ctx context.Context, c *host.Channel, p partner.Partner, s subject) (_ any, err error) {
	client := modbusClient(c, p, s)
	for _, address := range slices.Sorted(maps.Keys(s.Values)) {
		area, first, _ := modbusmodel.ParseAddress(address) // Resolve has checked both
		words, _ := modbusmodel.Words(s.Values[address])
		bits := make([]bool, len(words))
		for i, word := range words {
			bits[i] = word != 0
		}
		switch area {
		case modbusmodel.Registers:
			err = client.WriteRegisters(ctx, first, words...)
		case modbusmodel.Coils:
			err = client.WriteCoils(ctx, first, bits...)
		default:
			err = fmt.Errorf("Modbus cannot write %s", address) //nolint:staticcheck // a name
		}
		if err != nil {
			break
		}
	}
	return nil, err
}

func runMSTR(ctx context.Context, c *host.Channel, _ partner.Partner, s subject) (any, error) {
	data := make([]uint16, max(len(s.Words), s.Length, countOf(s.Expect.Value), 1))
	copy(data, s.Words)
	return data, c.RunMSTR(ctx, 0, slices.Clone(s.Control), data)
}

func driveClient(c *host.Channel, p partner.Partner) *host.SIS {
	route := p.Drive.Model.Route()
	return c.SIS().Via(route[:len(route)-1]...)
}

func readDrive(ctx context.Context, c *host.Channel, p partner.Partner, s subject) (any, error) {
	idn, _ := sis.ParseIDN(s.Address) // Resolve has checked it
	return driveClient(c, p).Get(ctx, p.Drive.Address, idn)
}

func writeDrive(ctx context.Context, c *host.Channel, p partner.Partner, s subject) (any, error) {
	client := driveClient(c, p)
	for _, address := range slices.Sorted(maps.Keys(s.Values)) {
		idn, _ := sis.ParseIDN(address)
		if err := client.Set(ctx, p.Drive.Address, idn, s.Values[address]); err != nil {
			return nil, err
		}
	}
	return nil, nil
}

func (r *run) checkPartner(s subject) error {
	if !s.IsAboutPartner() || len(s.Expect.Values) == 0 {
		return nil
	}
	kind, _, _ := strings.Cut(s.Do, ".")
	p, err := partner.Find(r.Simulator, map[string]string{"modbus": partner.Modbus, "mstr": partner.Modbus, "sis": partner.SIS}[kind], s.Partner)
	for _, address := range slices.Sorted(maps.Keys(s.Expect.Values)) {
		var got any
		if want := s.Expect.Values[address]; err == nil {
			if got, err = p.Get(address, countOf(want)); err == nil {
				err = comparePartnerValue(p.Kind, "the value at "+address+" of "+p.Name, want, got)
			}
		}
	}
	return err
}
