package mstrnet

import (
	"time"

	"github.com/netx-sim/netx-sim/sim/mstr"
)

const (
	plusStatisticsWords = 54
	// tokenTime is how long each station has the token.
	tokenTime = time.Millisecond
	// softwareVersion is 1.00.
	softwareVersion = 0x0100
)

// The words of the statistics that are not always 0.
const (
	wordType, wordVersion, wordAddress, wordMAC, wordPeer, wordTokens, wordRotation = 0, 1, 2, 3, 4, 5, 6

	wordFailed, wordPackets                    = 19, 20
	wordActive, wordTokenStations, wordGlobal  = 23, 27, 31
	wordAdministered, wordMaster, wordDataPath = 37, 38, 42
)

// The values of wordMAC and wordPeer.
const (
	macOffline, macDuplicate, macIdle    = 1, 2, 3
	peerNormal, peerAlone, peerDuplicate = 32, 96, 128
)

// counters have one byte each, as in the table.
type counters struct {
	failed, received, unanswered uint8
	administered                 uint8
	sent, served                 [mstr.Paths]uint8
}

// clear resets those in words 13 to 22.
func (c *counters) clear() { c.failed, c.received, c.unanswered = 0, 0, 0 }

func pair(low, high uint8) uint16 { return uint16(high)<<8 | uint16(low) }

// mark sets a station's bit in a map of four words.
func mark(bitmap []uint16, address int) { bitmap[(address-1)/16] |= 1 << ((address - 1) % 16) }

// statistics is called with the lock.
func (n *PlusNetwork) statistics(s *station) []uint16 {
	w := make([]uint16, plusStatisticsWords)
	w[wordType], w[wordVersion], w[wordAddress] = s.kind, softwareVersion, uint16(s.address)
	w[wordFailed], w[wordPackets], w[wordAdministered] = pair(0, s.failed), pair(s.received, s.unanswered), pair(0, s.administered)
	for i := range mstr.Paths / 2 {
		w[wordMaster+i], w[wordDataPath+i] = pair(s.sent[2*i], s.sent[2*i+1]), pair(s.served[2*i], s.served[2*i+1])
	}
	switch {
	case s.duplicate:
		w[wordMAC], w[wordPeer] = macDuplicate, peerDuplicate
	case s.on == nil:
		w[wordMAC] = macOffline
	default:
		s.on.describe(w, n.clock.Now().Sub(n.started))
	}
	return w
}

func (g *segment) describe(w []uint16, age time.Duration) {
	var rotation time.Duration
	for address, s := range g {
		if s == nil {
			continue
		}
		if rotation += tokenTime; address == 0 {
			continue // the far side of a bridge has no address
		}
		mark(w[wordActive:], address)
		mark(w[wordTokenStations:], address)
		if len(s.global) > 0 {
			mark(w[wordGlobal:], address)
		}
	}
	if w[wordMAC], w[wordPeer] = macIdle, peerNormal; rotation == tokenTime {
		w[wordPeer] = peerAlone
	}
	w[wordTokens], w[wordRotation] = uint16(age/rotation), uint16(rotation/time.Millisecond)
}
