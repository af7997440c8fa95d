package plcmodel

import (
	"fmt"
	"strings"
)

// Area is a kind of memory in the CPU.
type Area uint8

// The areas, by their English letters.
const (
	DB Area = iota + 1 // data blocks
	M                  // flags
	I                  // inputs; German E
	Q                  // outputs; German A
	C                  // counters; German Z
	T                  // timers
)

var (
	areaNames     = [...]string{DB: "DB", M: "M", I: "I", Q: "Q", C: "C", T: "T"}
	areaByLetters = map[string]Area{"DB": DB, "M": M, "I": I, "E": I, "Q": Q, "A": Q, "C": C, "Z": C, "T": T}
)

// ParseArea reads the English or German letters of an area, in any case.
func ParseArea(text string) (Area, error) {
	if area, ok := areaByLetters[keyword(text)]; ok {
		return area, nil
	}
	return 0, fmt.Errorf("unknown area %s; use DB, M, I (or E), Q (or A), C (or Z) or T", quote(text))
}

// String returns the English letters.
func (a Area) String() string {
	if !a.known() {
		return fmt.Sprintf("Area(%d)", uint8(a))
	}
	return areaNames[a]
}

// ElementSize is the number of bytes from one offset to the next.
func (a Area) ElementSize() int {
	if a.holdsWords() {
		return 2
	}
	return 1
}

func (a Area) known() bool { return a >= DB && a <= T }

func (a Area) holdsWords() bool { return a == C || a == T }

// elements counts n elements of the area in words: "1 byte", "256 timers".
func (a Area) elements(n int) string {
	switch a {
	case C:
		return plural(n, "counter")
	case T:
		return plural(n, "timer")
	default:
		return plural(n, "byte")
	}
}

// Mode is the CPU's operating mode. The numbers are those of the Netlink's OP
// status (Netlink-MPI manual 2.1.7).
type Mode uint8

// The modes. Memory can be read and written in all of them; values move only in Run.
const (
	Stop Mode = iota
	Start
	Run
	Unknown
)

var modeNames = [...]string{Stop: "STOP", Start: "START", Run: "RUN", Unknown: "UNKNOWN"}

// ParseMode reads the name of a mode, in any case.
func ParseMode(text string) (Mode, error) {
	for mode, name := range modeNames {
		if name == keyword(text) {
			return Mode(mode), nil
		}
	}
	return 0, fmt.Errorf("unknown mode %s; use %s", quote(text), oneOf(modeNames[:]))
}

// String returns the name in capitals.
func (m Mode) String() string {
	if m > Unknown {
		return fmt.Sprintf("Mode(%d)", uint8(m))
	}
	return modeNames[m]
}

func keyword(text string) string { return strings.ToUpper(strings.TrimSpace(text)) }
