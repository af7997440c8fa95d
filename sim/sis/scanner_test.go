package sis

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/netx-sim/netx-sim/internal/sistest"
)

const (
	read, phase = sistest.ReadCommand, sistest.PhaseCommand
	// badSum holds 02 00 00 00, which looks like the start of a telegram.
	badSum     = "02 00 0D 0D 00 1E 00 01 3C 01 00 A6 8F 08 00 04 00 02 00 00 00"
	badLengths = "02 79 05 06 00 10 00 01 3C 01 00 2C 00"
	// nested is a write whose data is a whole telegram.
	nested = "02 5B 0D 0D 00 1F 00 01 3C 01 00 2C 00 " + phase
)

func drain(s *Scanner) (pieces []Piece) {
	for piece, found := s.Next(); found; piece, found = s.Next() {
		pieces = append(pieces, piece)
	}
	return pieces
}

// scan takes "|" for the end of a read and "~" for a pause.
func scan(stream string) (pieces []string) {
	var s Scanner
	for chunk := range strings.SplitSeq(stream, "|") {
		if chunk == "~" {
			s.Pause()
		} else {
			s.Feed(hex(chunk))
		}
		for _, piece := range drain(&s) {
			pieces = append(pieces, fmt.Sprintf("% X", piece.Bytes))
			if piece.Noise {
				pieces[len(pieces)-1] = "noise " + pieces[len(pieces)-1]
			}
		}
	}
	return pieces
}

func bytewise(text string) string { return strings.ReplaceAll(text, " ", "|") }

func TestScanner(t *testing.T) {
	for _, c := range []struct {
		name, stream string
		want         []string
	}{
		{"two in one read", read + phase, []string{read, phase}},
		{"byte by byte", bytewise(read), []string{read}},
		{"noise first", "FF 00 " + read, []string{"noise FF 00", read}},
		{"a false start", "02 13 37 " + read, []string{"noise 02 13 37", read}},
		{"a false start with equal lengths", "02 00 03 03 " + read, []string{"noise 02 00 03 03", read}},
		{"the same, byte by byte", bytewise("02 00 03 03 " + read), []string{"02 00 03 03 02 7A 05 05 00 10 00", read}},
		{"a bad checksum", badSum + "|" + read, []string{badSum, read}},
		{"a bad checksum twice", badSum + "|" + badSum + "|" + phase, []string{badSum, badSum, phase}},
		{"lengths that differ", badLengths + read, []string{badLengths, read}},
		{"a cut telegram waits", "02 00 F0 F0 00 10 00 01|" + read, nil},
		{"a pause before the next", "02 00 F0 F0 00 10 00 01|~|" + read, []string{"noise 02 00 F0 F0 00 10 00 01", read}},
		{"a pause after the next", "02 00 F0 F0|" + read + "|~", []string{"noise 02 00 F0 F0", read}},
		{"a pause within a telegram", "02 F7|~|02 02 00 00 00 01 01 01", []string{"02 F7 02 02 00 00 00 01 01 01"}},
		{"a telegram as data", bytewise(nested), []string{nested}},
	} {
		same(t, c.name, c.want, scan(c.stream))
	}
}

// FuzzScanner checks that no noise, however it is cut, hides a telegram for longer
// than a master needs to repeat it.
func FuzzScanner(f *testing.F) {
	for _, text := range []string{read, badSum, badLengths, nested, "02 00 FF FF", "02 02 02"} {
		f.Add(hex(text), uint8(3))
	}
	f.Fuzz(func(t *testing.T, noise []byte, size uint8) {
		var s Scanner
		for chunk := range slices.Chunk(noise, int(size)+1) {
			s.Feed(chunk)
			for _, piece := range drain(&s) {
				if len(piece.Bytes) == 0 || !piece.Noise && (len(piece.Bytes) < HeaderSize || len(piece.Bytes) > MaxSize) {
					t.Fatalf("got the piece %+v", piece)
				}
			}
			if len(s.buffer) >= MaxSize {
				t.Fatalf("the scanner holds %d bytes", len(s.buffer))
			}
		}
		for range 2 {
			s.Pause()
			s.Feed(hex(read))
			pieces := drain(&s)
			s.Pause()
			if slices.ContainsFunc(append(pieces, drain(&s)...), func(p Piece) bool { return bytes.Equal(p.Bytes, hex(read)) }) {
				return
			}
		}
		t.Fatal("the telegram and its repeat were both lost")
	})
}
