package packet

import "testing"

func TestSISCodesClashWithNoOthers(t *testing.T) {
	wantNoSISClash(t, sisCmdNames, cmdNames)
	wantNoSISClash(t, sisStatusNames, statusNames)
}

func wantNoSISClash[T Cmd | Status](t *testing.T, own, all map[T]string) {
	t.Helper()
	for code, name := range own {
		for otherCode, otherName := range all {
			if (code == otherCode) != (name == otherName) {
				t.Errorf("%s (%#x) clashes with %s (%#x)", name, uint32(code), otherName, uint32(otherCode))
			}
		}
	}
}
