package host

import (
	"context"
	"errors"
	"fmt"

	"github.com/netx-sim/netx-sim/sim/sis"
)

// Get returns a parameter's value, as [sis.Attribute.Decode] does. It reads the attribute first.
func (s *SIS) Get(ctx context.Context, drive int, idn sis.IDN) (any, error) {
	attribute, err := s.Attribute(ctx, drive, idn)
	if err != nil {
		return nil, err
	}
	data, err := s.Read(ctx, drive, idn, sis.ElementValue)
	if err != nil {
		return nil, err
	}
	value, err := attribute.Decode(data)
	return value, aboutParameter(drive, idn, err)
}

// Set writes a value that [sis.Attribute.Encode] takes. It reads the attribute first.
func (s *SIS) Set(ctx context.Context, drive int, idn sis.IDN, value any) error {
	attribute, err := s.Attribute(ctx, drive, idn)
	if err != nil {
		return err
	}
	data, err := attribute.Encode(value)
	if err != nil {
		return aboutParameter(drive, idn, err)
	}
	return s.Write(ctx, drive, idn, data)
}

// Attribute returns what kind of value a parameter has.
func (s *SIS) Attribute(ctx context.Context, drive int, idn sis.IDN) (sis.Attribute, error) {
	data, err := s.Read(ctx, drive, idn, sis.ElementAttribute)
	switch {
	case err != nil:
		return sis.Attribute{}, err
	case len(data) != 4:
		return sis.Attribute{}, aboutParameter(drive, idn, fmt.Errorf("the attribute has %d bytes, not 4", len(data)))
	}
	return sis.ParseAttribute(le.Uint32(data)), nil
}

// DataStatus returns how a command stands, such as [sis.CommandDone].
func (s *SIS) DataStatus(ctx context.Context, drive int, idn sis.IDN) (status uint16, err error) {
	err = s.transfer(ctx, drive, idn, func() error {
		access := sis.Access{Element: sis.ElementIDN, Device: byte(drive), IDN: idn}
		switch outcome, err := s.do(ctx, drive, sis.Write, access.Command(sis.Write, le.AppendUint16(nil, uint16(idn)))); {
		case err != nil:
			return err
		case len(outcome.Data) != 2:
			return fmt.Errorf("the data status has %d bytes, not 2", len(outcome.Data))
		default:
			status = le.Uint16(outcome.Data)
			return nil
		}
	})
	return status, err
}

// Read returns the bytes of one element, in as many telegrams as that takes.
func (s *SIS) Read(ctx context.Context, drive int, idn sis.IDN, element sis.Element) (data []byte, err error) {
	command := sis.Access{Element: element, Device: byte(drive), IDN: idn}.Command(sis.Read, nil)
	err = s.transfer(ctx, drive, idn, func() error {
		for len(data) <= sis.ListHeaderSize+sis.MaxList {
			outcome, err := s.part(ctx, drive, sis.Read, command, false)
			if data = append(data, outcome.Data...); err != nil || !outcome.More {
				return err
			}
			if len(outcome.Data) == 0 {
				break
			}
		}
		return errors.New("the value has no end")
	})
	if err != nil {
		return nil, err
	}
	return data, nil
}

// Write stores the bytes of a value, in as many telegrams as that takes. Those of a
// list begin with its two lengths.
func (s *SIS) Write(ctx context.Context, drive int, idn sis.IDN, data []byte) error {
	return s.transfer(ctx, drive, idn, func() error {
		for access := (sis.Access{Element: sis.ElementValue, More: true, Device: byte(drive), IDN: idn}); access.More; {
			part := data[:min(len(data), sis.MaxWrite)]
			data = data[len(part):]
			access.More = len(data) > 0
			if _, err := s.part(ctx, drive, sis.Write, access.Command(sis.Write, part), access.More); err != nil {
				return err
			}
		}
		return nil
	})
}

// transfer runs the telegrams of one access. After one that broke off, the drive may still
// wait for a follow-up and would take the next access for it, so that is cancelled first.
func (s *SIS) transfer(ctx context.Context, drive int, idn sis.IDN, telegrams func() error) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	route := fmt.Sprint(s.via, drive)
	if s.unfinished[route] {
		if _, err := s.do(ctx, drive, sis.Cancel, nil); err != nil {
			return aboutParameter(drive, idn, err)
		}
		delete(s.unfinished, route)
	}
	s.mayBeOpen = false
	err := telegrams()
	if s.mayBeOpen {
		s.unfinished[route] = true
	}
	return aboutParameter(drive, idn, err)
}

// part is one telegram of a transfer. more says that a write goes on after it.
func (s *SIS) part(ctx context.Context, drive int, service sis.Service, command []byte, more bool) (sis.Outcome, error) {
	outcome, err := s.do(ctx, drive, service, command)
	if err == nil {
		s.mayBeOpen = more || outcome.More
	} else if _, refused := errors.AsType[sis.Code](err); !refused {
		s.mayBeOpen = true
	}
	return outcome, err
}

func aboutParameter(drive int, idn sis.IDN, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("drive %d: %v: %w", drive, idn, err)
}
