package mpistack

import "time"

// stationTimeout is how long the task waits for a station (manual 2.1.8).
const stationTimeout = time.Second

// The frames of an exchange, from the bus trace in libnodave's notes on MPI.
// docs/mpi.md has the formula.
const (
	characterBits = 11
	tokenBits     = 3 * characterBits
	pollBits      = 6 * characterBits

	readCharacters   = 100 // request, answer and the acknowledgements, without data
	writeCharacters  = 101
	shortCharacters  = 15 // one short frame and its acknowledgement
	framesPerAccess  = 4
	pollsPerAccess   = 2 // of empty addresses, by a master that holds the token
	framesPerConnect = 3
)

func (p *Parameters) duration(bits int) time.Duration {
	return time.Duration(bits) * time.Second / time.Duration(p.Baud)
}

// turnaroundBits is what each frame costs beside its characters: the station's
// delay and the idle time after it, and one pass of the token with its idle time.
func (p *Parameters) turnaroundBits() int { return 2*p.MinTsdr + tokenBits + p.MinTsdr }

func (p *Parameters) accessTime(bytes int, write bool) time.Duration {
	characters := readCharacters + bytes
	if write {
		characters = writeCharacters + bytes
	}
	return p.duration(characters*characterBits + framesPerAccess*p.turnaroundBits() + pollsPerAccess*(pollBits+p.Tsl))
}

func (p *Parameters) shortTime(frames int) time.Duration {
	return p.duration(frames * (shortCharacters*characterBits + p.turnaroundBits()))
}
