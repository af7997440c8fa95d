package runner

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/internal/netlink"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/mstr"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
	"github.com/netx-sim/netx-sim/sim/scenario"
	"github.com/netx-sim/netx-sim/sim/sis"
)

const bytesShown = 64

// resultOf names how a host's step ended, in the words of expect.result.
func resultOf(err error, timedOut bool) string {
	if refusal, is := errors.AsType[*host.MPIError](err); is {
		return netlink.Code(refusal.Code).String()
	}
	if exception, is := errors.AsType[*host.ModbusError](err); is {
		return (mstr.Exception + mstr.Code(exception.Exception)).String()
	}
	if code, is := errors.AsType[mstr.Code](err); is {
		return code.String()
	}
	if code, is := errors.AsType[sis.Code](err); is {
		return code.String()
	}
	if status, is := errors.AsType[packet.Status](err); is && status != packet.OK {
		return status.String()
	}
	switch {
	case err == nil:
		return scenario.ResultOK
	case timedOut:
		return scenario.ResultTimeout
	}
	return scenario.ResultFailure
}

// judge holds what a host's step brought against what was expected of it.
func judge(s subject, data []byte, failure error, timedOut bool) error {
	if _, is := errors.AsType[*mismatch](failure); is {
		return failure
	}
	want, err := s.WantedResult()
	if err != nil {
		return err
	}
	switch got := resultOf(failure, timedOut); {
	case got != want && failure == nil:
		return &mismatch{what: "the result", want: want, got: got}
	case got != want && want != scenario.ResultFailure:
		return &mismatch{what: "the result", want: want, got: fmt.Sprintf("%s (%v)", got, failure)}
	}
	if start, _ := journal.ParseBytes(s.Expect.Data); !bytes.HasPrefix(data, start) {
		return &mismatch{what: "the data", want: hexText(start), got: hexText(data)}
	}
	if value, has := s.wantedValue(); has {
		return compareValue(value, data)
	}
	return nil
}

func (s subject) wantedValue() (plcmodel.Value, bool) {
	if s.Expect.Value == nil || s.IsAboutPartner() {
		return plcmodel.Value{}, false
	}
	values, err := plcmodel.ParseValues(map[string]any{s.Address: s.Expect.Value})
	if err != nil {
		return plcmodel.Value{}, false // Resolve has refused it
	}
	return values[0], true
}

// compareValue takes the bytes of the memory at the value's address.
func compareValue(want plcmodel.Value, data []byte) error {
	wanted, got := want.Data, data[:min(len(data), len(want.Data))]
	if bit := byte(1) << want.Address.Bit; want.Address.IsBit() && len(got) == 1 {
		wanted, got = []byte{wanted[0] * bit}, []byte{got[0] & bit}
	}
	if bytes.Equal(wanted, got) {
		return nil
	}
	return &mismatch{what: "the value at " + want.Address.String(), want: valueText(want.Address, wanted), got: valueText(want.Address, got)}
}

func valueText(address plcmodel.Address, data []byte) string {
	text, err := plcmodel.Format(address, plcmodel.Natural, data)
	switch {
	case err != nil || len(data) != address.Size():
		return hexText(data)
	case address.IsBit():
		return text
	case address.Size() == 4:
		asReal, _ := plcmodel.Format(address, plcmodel.REAL, data)
		return fmt.Sprintf("%s, or %s as a REAL (%s)", text, asReal, hexText(data))
	}
	return fmt.Sprintf("%s (%s)", text, hexText(data))
}

func hexText(data []byte) string {
	switch {
	case len(data) == 0:
		return "no bytes"
	case len(data) > bytesShown:
		return fmt.Sprintf("% x ... (%d bytes)", data[:bytesShown], len(data))
	}
	return fmt.Sprintf("% x", data)
}
