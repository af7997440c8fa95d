package sis

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/netx-sim/netx-sim/internal/tomlfile"
)

// IDN is the number of a parameter: S-0-0044 is 0x002C, and P-0-4006 is 0x8FA6.
type IDN uint16

const (
	bitProduct = 1 << 15
	shiftSet   = 12
	maxSet     = 7
	maxNumber  = 4095
)

// ParseIDN reads text such as "S-0-0044" or "p-0-115".
func ParseIDN(text string) (IDN, error) {
	if parts := strings.Split(strings.ToUpper(strings.TrimSpace(text)), "-"); len(parts) == 3 && (parts[0] == "S" || parts[0] == "P") {
		set, badSet := strconv.ParseUint(parts[1], 10, 16)
		number, badNumber := strconv.ParseUint(parts[2], 10, 16)
		if badSet == nil && badNumber == nil && set <= maxSet && number <= maxNumber {
			idn := IDN(set<<shiftSet | number)
			if parts[0] == "P" {
				idn |= bitProduct
			}
			return idn, nil
		}
	}
	return 0, fmt.Errorf(`%s is no IDN; write S or P, a set from 0 to %d and a number up to %d, as in "S-0-0044"`, tomlfile.Quote(text), maxSet, maxNumber)
}

// String returns the IDN as the manuals write it.
func (n IDN) String() string {
	return fmt.Sprintf("%c-%d-%04d", "SP"[n/bitProduct], n>>shiftSet&maxSet, n&maxNumber)
}
