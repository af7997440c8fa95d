package drivemodel

import (
	"strings"
	"testing"
)

// withText has 500 times "a" in P-0-0001, which makes 504 bytes with the two lengths.
func withText(t *testing.T) *bench {
	t.Helper()
	return newBench(t, Config{Values: map[string]any{"P-0-0001": strings.Repeat("a", 500)}})
}

func times(n int, text string) string { return strings.Repeat(" "+text, n) }

var firstPart = " 3C 01 00 01 80 > 00 38 01 F4 01 F4 01" + times(232, "61")

func TestLongReadKeepsTheValueOfItsStart(t *testing.T) {
	for _, service := range []string{"10", "80"} {
		b := withText(t)
		b.talk(service + firstPart)
		b.set("P-0-0001", "b")
		b.talk(service + " 3C 01 00 01 80 > 00 38 01" + times(236, "61"))
		b.talk(service + " 3C 01 00 01 80 > 00 3C 01" + times(32, "61"))
		b.talk(service + " 3C 01 00 01 80 > 00 3C 01 01 00 F4 01 62")
	}
}

func TestLongSegmentOfTheDialect(t *testing.T) {
	b := withText(t)
	b.talk("81 3C 01 00 01 80 04 00 78 00 > 00 38 01" + times(236, "61"))
	b.talk("81 3C 01 00 01 80 04 00 78 00 > 00 3C 01" + times(4, "61"))
}

func TestLongWriteCountsAtItsEnd(t *testing.T) {
	b := withText(t)
	b.talk("1F 38 01 00 01 80 2C 01 2C 01" + times(230, "62") + " > 00 3C 01")
	b.want("P-0-0001", strings.Repeat("a", 500))
	b.talk("1F 3C 01 00 01 80" + times(70, "62") + " > 00 3C 01")
	b.want("P-0-0001", strings.Repeat("b", 300))
}

func TestEndlessWriteIsRefused(t *testing.T) {
	part := "1F 38 01 00 01 80" + times(234, "00")
	withText(t).talk(part + " > 00 3C 01\n" + part + " > 00 3C 01\n" + part + " > 01 38 01 03 70")
}

func TestChangedFollowUpEndsTheTransfer(t *testing.T) {
	withText(t).talk("10" + firstPart + "\n10 3C 01 00 2C 00 > F8 3C 01\n10" + firstPart)
}

func TestDialectKeepsTheOpenTransfer(t *testing.T) {
	withText(t).talk("80" + firstPart + `
		80 3C 01 00 2C 00 > 02 3C 01 0C 80
		12 > 00 04
		80 3C 01 00 01 80 > 00 38 01` + times(236, "61"))
}

func TestCancel(t *testing.T) {
	withText(t).talk("80" + firstPart + `
		01 01 1F          > 00 01  # another service
		80 3C 01 00 2C 00 > 02 3C 01 0C 80
		01 01 80          > 00 01
		80` + firstPart + `
		01                > 00
		80 3C 01 00 2C 00 > 00 3C 01 02 00`)
}

func TestEachPortHasItsOwnTransfer(t *testing.T) {
	b := withText(t)
	first := b.port
	b.talk("10" + firstPart)
	b.port = b.line.Connect()
	b.talk("10 3C 01 00 2C 00 > 00 3C 01 02 00")
	b.port = first
	b.talk("10 3C 01 00 01 80 > 00 38 01" + times(236, "61"))
}

func TestBatch(t *testing.T) {
	withText(t).talk(`
		04 01 12 06 10 3C 01 00 2C 00 > 00 03 12 00 04 06 10 00 3C 01 02 00
		04 06 10 3C 01 00 A0 0F 01 12 > 01 06 10 01 3C 01 01 10 03 12 00 04
		04 03 04 01 12                > 01 02 04 F0  # not within itself
		04 01 12 05 10                > F1
		04 06 10 3C 01 00 01 80 01 12 > 01 04 10 F1 3C 01 03 12 00 04  # too long for a batch
		04` + times(33, "01 12") + ` > F1
		10` + firstPart)
}
