package drivemodel

import (
	"fmt"

	"github.com/netx-sim/netx-sim/sim/sis"
)

// The parameters that the model itself looks at.
const (
	idnErrors          sis.IDN = 11
	idnWarnings        sis.IDN = 12
	idnVelocityCommand sis.IDN = 36
	idnControlWord     sis.IDN = 134

	// enableBits are "drive on" and "drive enable" of the master control word.
	enableBits = 0xC000
)

// builtInParameter is a definition with the behaviour that no scenario can give it.
type builtInParameter struct {
	Parameter
	derive func(*Drive) []byte
	run    func(*Drive) bool
}

func builtIn() map[sis.IDN]*parameter {
	parameters := map[sis.IDN]*parameter{}
	for _, definition := range catalogue() {
		idn, err := sis.ParseIDN(definition.IDN)
		p, wrong := definition.build()
		if err != nil || wrong != nil {
			panic(fmt.Sprint("drivemodel: the built-in ", definition.IDN, " is not valid: ", err, wrong))
		}
		p.derive, p.run, parameters[idn] = definition.derive, definition.run, p
	}
	return parameters
}

// catalogue has the numbers that a public master for MPB-04 uses. Only the attribute of
// S-0-0044 is known; the other attributes and all limits are assumed.
func catalogue() []builtInParameter {
	const blocks, maxVelocity = 64, 60_000_000
	always := []int{2, 3, 4}
	block := func(idn, name, kind, unit string, decimals int) builtInParameter {
		return builtInParameter{Parameter: Parameter{
			IDN: idn, Name: name, Type: kind, Size: 4, Unit: unit, Decimals: decimals, MaxLength: blocks, Value: make([]int, blocks),
		}}
	}
	return []builtInParameter{
		{Parameter: Parameter{IDN: "S-0-0011", Name: "Class 1 diagnostics", Type: "binary", Protected: always}},
		{Parameter: Parameter{IDN: "S-0-0012", Name: "Class 2 diagnostics", Type: "binary", Protected: always}},
		{Parameter: Parameter{IDN: "S-0-0017", Name: "IDN list of all operation data", Type: "idn", MaxLength: maxParameters, Protected: always}, derive: (*Drive).idnList},
		{Parameter: Parameter{IDN: "S-0-0030", Name: "Manufacturer version", Type: "text", MaxLength: maxIdentity, Protected: always}, derive: (*Drive).firmwareName},
		{Parameter: Parameter{IDN: "S-0-0032", Name: "Primary operation mode", Type: "binary", Value: 2, Protected: []int{4}}},
		{Parameter: Parameter{IDN: "S-0-0036", Name: "Velocity command value", Unit: "rpm", Decimals: 4, Min: -maxVelocity, Max: maxVelocity}},
		{Parameter: Parameter{IDN: "S-0-0040", Name: "Velocity feedback value", Unit: "rpm", Decimals: 4, Protected: always}, derive: (*Drive).velocity},
		{Parameter: Parameter{IDN: "S-0-0044", Name: "Velocity data scaling type", Type: "binary", Value: 2}},
		{Parameter: Parameter{IDN: "S-0-0095", Name: "Diagnostic message", Type: "text", MaxLength: 128, Protected: always}, derive: (*Drive).diagnosticText},
		{Parameter: Parameter{IDN: "S-0-0099", Name: "C0500 Reset class 1 diagnostics", Type: "command"}, run: (*Drive).clearErrors},
		{Parameter: Parameter{IDN: "S-0-0134", Name: "Master control word", Type: "binary"}},
		{Parameter: Parameter{IDN: "S-0-0138", Name: "Bipolar acceleration limit value", Unit: "rad/s^2", Decimals: 3, Min: 0}},
		{Parameter: Parameter{IDN: "S-0-0265", Name: "Language selection", Type: "unsigned", Size: 2, Value: 1, Min: 0, Max: 4}},
		{Parameter: Parameter{IDN: "S-0-0349", Name: "Bipolar jerk limit", Unit: "rad/s^3", Decimals: 3, Min: 0}},
		{Parameter: Parameter{IDN: "S-0-0390", Name: "Diagnostic message number", Type: "hex", Protected: always}, derive: (*Drive).diagnosticNumber},
		{Parameter: Parameter{IDN: "S-0-0420", Name: "C0400 Activate parameterization level 1", Type: "command"}, run: enterPhase(parameterMode)},
		{Parameter: Parameter{IDN: "S-0-0422", Name: "C0200 Exit parameterization level", Type: "command"}, run: enterPhase(operatingMode)},
		{Parameter: Parameter{IDN: "P-0-0115", Name: "Device control: status word", Type: "binary", Protected: always}, derive: (*Drive).statusWord},
		{Parameter: Parameter{IDN: "P-0-1200", Name: "Control word 1 velocity control", Type: "binary"}},
		{Parameter: Parameter{IDN: "P-0-1203", Name: "Ramp 2 pitch", Unit: "rad/s^2", Decimals: 3, Min: 0}},
		{Parameter: Parameter{IDN: "P-0-1370", Name: "PLC global register G0"}},
		{Parameter: Parameter{IDN: "P-0-1371", Name: "PLC global register G1"}},
		{Parameter: Parameter{IDN: "P-0-1372", Name: "PLC global register G2"}},
		{Parameter: Parameter{IDN: "P-0-1389", Name: "PLC global list register GL0", MaxLength: 1024, Value: make([]int, blocks)}},
		{Parameter: Parameter{IDN: "P-0-1410", Name: "PLC output word 0", Type: "binary", Protected: always}},
		block("P-0-4006", "Positioning block target position", "signed", "deg", 4),
		block("P-0-4007", "Positioning block velocity", "signed", "rpm", 4),
		block("P-0-4008", "Positioning block acceleration", "signed", "rad/s^2", 3),
		block("P-0-4009", "Positioning block jerk", "signed", "rad/s^3", 3),
		block("P-0-4018", "Positioning block delay time", "unsigned", "ms", 0),
		block("P-0-4019", "Positioning block mode", "hex", "", 0),
		block("P-0-4063", "Positioning block deceleration", "signed", "rad/s^2", 3),
	}
}

func (d *Drive) idnList() (list []byte) {
	for _, idn := range d.IDNs() {
		list = le.AppendUint16(list, uint16(idn))
	}
	return list
}

func (d *Drive) firmwareName() []byte { return []byte(d.config.Firmware) }

func (d *Drive) velocity() []byte {
	if !d.isEnabled() {
		return make([]byte, 4)
	}
	return le.AppendUint32(nil, uint32(d.parameters[idnVelocityCommand].number()))
}

func (d *Drive) clearErrors() bool {
	clear(d.parameters[idnErrors].value)
	return true
}

func (d *Drive) statusWord() []byte {
	const failed, ready, inOperation = 0x2000, 0x8000, 0xC000
	var word uint16
	switch {
	case d.hasError():
		word = failed
	case d.isEnabled():
		word = inOperation
	case d.phases.current == operatingMode:
		word = ready
	}
	return le.AppendUint16(nil, word)
}

// diagnosis has Rexroth's form, a class letter and four digits. For errors and warnings
// the digits are the bits of their class.
func (d *Drive) diagnosis() (number uint32, meaning string) {
	switch {
	case d.hasError():
		return 0xF0000 | uint32(uint16(d.parameters[idnErrors].number())), "Class 1 diagnostics error"
	case d.hasWarning():
		return 0xE0000 | uint32(uint16(d.parameters[idnWarnings].number())), "Class 2 diagnostics warning"
	case d.isEnabled():
		return 0xA0101, "Drive in velocity control"
	case d.phases.current == operatingMode:
		return 0xA0012, "Control and power sections ready for operation"
	}
	return 0xA0050, "Parameterization level 1 active"
}

func (d *Drive) diagnosticNumber() []byte {
	number, _ := d.diagnosis()
	return le.AppendUint32(nil, number)
}

func (d *Drive) diagnosticText() []byte {
	number, meaning := d.diagnosis()
	return fmt.Appendf(nil, "%05X %s", number, meaning)
}
