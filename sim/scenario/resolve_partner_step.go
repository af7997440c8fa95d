package scenario

import (
	"maps"
	"slices"
	"strings"

	"github.com/netx-sim/netx-sim/sim/modbusmodel"
	"github.com/netx-sim/netx-sim/sim/mstr"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/sis"
)

func (s Step) protocol() string {
	protocol, _, _ := strings.Cut(s.Do, ".")
	return protocol
}

// IsAboutPartner reports whether the step's addresses are those of a Modbus node or a
// drive, and not of a PLC.
func (s Step) IsAboutPartner() bool {
	return s.Partner != "" || slices.Contains([]string{"modbus", "mstr", "sis"}, s.protocol())
}

func (r *resolver) checkPartnerStep(s Step, at path) {
	isNode := s.protocol() == "modbus" || s.protocol() == "mstr" ||
		s.protocol() != "sis" && slices.ContainsFunc(r.out.ModbusNodes, func(n ModbusNode) bool { return strings.EqualFold(n.Name, s.Partner) })
	check := func(at path, address string, value any) {
		var err error
		switch {
		case address != "" && isNode:
			_, _, err = modbusmodel.ParseAddress(address)
		case address != "":
			_, err = sis.ParseIDN(address)
		}
		if err == nil && value != nil && isNode {
			_, err = modbusmodel.Words(value)
		}
		r.addKeyed(at, err)
	}
	check(at.With("address"), s.Address, nil)
	check(at.With("expect", "value"), "", s.Expect.Value)
	for _, address := range slices.Sorted(maps.Keys(s.Values)) {
		check(at.With("values", address), address, s.Values[address])
	}
	for _, address := range slices.Sorted(maps.Keys(s.Expect.Values)) {
		check(at.With("expect", "values", address), address, s.Expect.Values[address])
	}
	if len(s.Expect.Written) > 0 || s.Expect.Status != "" || strings.HasPrefix(s.Do, "mpi.") || strings.HasPrefix(s.Do, "plc.") {
		r.Addf(at.With("partner"), "a step is about a PLC or about a partner; make it two steps")
	}
}

// partnerResult takes a status of the stack, or a code of the partner's protocol.
func (s Step) partnerResult() (string, error) {
	if status, err := packet.ParseStatus(s.Expect.Result); err == nil && status > 0xFFFF {
		return status.String(), nil
	}
	if s.protocol() == "sis" {
		code, err := sis.ParseCode(s.Expect.Result)
		return code.String(), err
	}
	code, err := mstr.ParseCode(s.Expect.Result)
	return code.String(), err
}
