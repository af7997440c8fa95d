package sis

import "slices"

// Piece is a part of a stream: a telegram, a damaged one, or noise.
type Piece struct {
	// Bytes belong to the caller.
	Bytes []byte
	// Noise is set if the bytes do not even look like a telegram. Otherwise [Parse]
	// tells whether it is sound.
	Noise bool
}

// Scanner cuts a stream into telegrams. The zero Scanner is ready. As long as Next is
// called until it has nothing, it holds less than [MaxSize] bytes between two Feeds.
//
// A 02 in noise can look like the start of a telegram, so the scanner looks for the
// next one within a damaged one too.
type Scanner struct {
	buffer []byte
	// reported is how many of its first bytes were in a damaged piece already.
	reported int
	paused   bool
}

// Feed adds bytes that have arrived.
func (s *Scanner) Feed(data []byte) { s.buffer = append(s.buffer, data...) }

// Pending reports whether the scanner waits for the rest of a telegram.
func (s *Scanner) Pending() bool { return len(s.buffer) > 0 }

// Pause says that the line has been quiet for longer than a gap between characters.
// The unfinished telegram may still go on, but a sound one after its start now wins.
func (s *Scanner) Pause() { s.paused = s.Pending() }

type shape uint8

const (
	noise shape = iota
	unfinished
	damaged
	sound
)

// probe looks at the start of data, and returns the size that belongs to it.
func probe(data []byte) (shape, int) {
	switch {
	case len(data) > 0 && data[0] != stx:
		return noise, 1
	case len(data) < HeaderSize:
		return unfinished, len(data)
	}
	size := HeaderSize + int(max(data[offLength], data[offRepeated]))
	switch {
	case data[offLength] != data[offRepeated]:
		return damaged, min(size, len(data))
	case len(data) < size:
		return unfinished, len(data)
	case sum(data[:size]) != 0:
		return damaged, size
	}
	return sound, size
}

// Next returns the next piece, or false if that takes more bytes.
func (s *Scanner) Next() (Piece, bool) {
	for s.Pending() {
		var skip int
		switch form, size := probe(s.buffer); {
		case form == sound:
			return s.take(size, size), true
		case form == noise:
			if skip = slices.Index(s.buffer, stx); skip < 0 {
				skip = len(s.buffer)
			}
		case form == unfinished:
			if skip = s.abandoned(); skip == 0 {
				return Piece{}, false
			}
		case s.reported > 0:
			skip = 1
		default:
			if skip = s.soundWithin(size); skip > 0 && skip < HeaderSize {
				break // the header is part of that telegram
			}
			if skip > 0 {
				size = skip
			}
			piece := s.take(size, 1)
			s.reported = size - 1
			return piece, true
		}
		old := min(s.reported, skip)
		if piece := s.take(skip, skip); old < skip {
			return Piece{Bytes: piece.Bytes[old:], Noise: true}, true
		}
	}
	return Piece{}, false
}

// abandoned returns where to go on if the unfinished telegram is to be given up, or 0.
func (s *Scanner) abandoned() int {
	if s.reported == 0 && !s.paused {
		return 0
	}
	if next := s.soundWithin(len(s.buffer)); next > 0 {
		return next
	}
	if form, _ := probe(s.buffer[s.reported:]); form == damaged {
		return s.reported
	}
	return 0
}

// soundWithin returns where a sound telegram starts after the first byte and before end, or 0.
func (s *Scanner) soundWithin(end int) int {
	for at := 1; at < end; at++ {
		if form, _ := probe(s.buffer[at:]); form == sound {
			return at
		}
	}
	return 0
}

// take returns size bytes and drops the first of them.
func (s *Scanner) take(size, drop int) Piece {
	piece := Piece{Bytes: slices.Clone(s.buffer[:size])}
	s.buffer, s.reported, s.paused = s.buffer[drop:], max(s.reported-drop, 0), false
	return piece
}
