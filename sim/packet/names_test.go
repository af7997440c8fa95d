package packet

import "testing"

func TestNoTwoCodesShareANumberOrAName(t *testing.T) {
	if len(cmdNames) != len(kernelCmdNames)+len(modbusCmdNames)+len(sisCmdNames) ||
		len(statusNames) != len(kernelStatusNames)+len(modbusStatusNames)+len(sisStatusNames) {
		t.Error("two tables have the same number")
	}
	for _, cmd := range Commands() {
		if back, _ := ParseCmd(cmd.String()); back != cmd || cmd.IsAnswer() {
			t.Errorf("0x%X is odd, or shares its name", uint32(cmd))
		}
	}
	for _, status := range Statuses() {
		if back, _ := ParseStatus(status.String()); back != status {
			t.Errorf("%v shares its name", status)
		}
	}
}
