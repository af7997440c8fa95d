package packet

import "testing"

func TestModbusCodesAreNobodyElses(t *testing.T) {
	for cmd, name := range modbusCmdNames {
		if other, taken := cmdNames[cmd]; cmd.IsAnswer() || taken && other != name {
			t.Errorf("%s is odd, or has the number of %q", name, other)
		}
	}
	for status, name := range modbusStatusNames {
		if other, taken := statusNames[status]; status>>16 != 0xC060 || taken && other != name {
			t.Errorf("%s lies outside the stack's range, or has the number of %q", name, other)
		}
	}
}
