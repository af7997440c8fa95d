package rcx

import (
	"time"

	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// RTC is the kind of real-time clock that a device has (table 91).
type RTC uint8

// The kinds of clock. Each starts at 1970, and is valid once the host has set it.
const (
	NoRTC RTC = iota
	// InternalRTC outlives a reset.
	InternalRTC
	// ExternalRTC has a battery, and outlives a power cycle too.
	ExternalRTC
	// EmulatedRTC counts system ticks, so any start loses it.
	EmulatedRTC
)

const timeValid = 1 << 2

type realTimeClock struct {
	ticking, valid bool
	setTo          uint32 // seconds since 1970
	setAt          time.Time
}

func (c *realTimeClock) start(kind RTC, now time.Time) {
	if !c.ticking || kind == EmulatedRTC {
		*c = realTimeClock{ticking: true, setAt: now}
	}
}

func (c *realTimeClock) powerOff(kind RTC) { c.ticking = kind == ExternalRTC }

func (c *realTimeClock) state(kind RTC) uint32 { return withBit(uint32(kind), timeValid, c.valid) }

// timeCommand is section 4.24.
func (k *Kernel) timeCommand(r *Request) (any, error) {
	request, kind, now := decode[body.Time](r.Data), k.config.Chip.RTC, k.core.Now()
	switch {
	case request.Command == body.GetClockState:
		request.Data = k.rtc.state(kind)
	case request.Command != body.GetTime && request.Command != body.SetTime:
		return nil, because(packet.InvalidParameter, "there is no time command %d", request.Command)
	case kind == NoRTC:
		return nil, because(packet.NotAllowedNow, "the device has no real-time clock")
	case request.Command == body.GetTime:
		request.Data = k.rtc.setTo + uint32(now.Sub(k.rtc.setAt)/time.Second)
	default:
		k.rtc = realTimeClock{ticking: true, valid: true, setTo: request.Data, setAt: now}
		k.showSystemStatus()
	}
	return request, nil
}
