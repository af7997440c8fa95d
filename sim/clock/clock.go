// Package clock is the only source of time for the simulator's models.
//
// [Real] follows the wall clock. [Manual] stands still until it is advanced, so
// a test can step to just before, onto and past a deadline without waiting.
//
//	c := clock.NewManual()
//	simulator, err := sim.Start(plant, sim.Options{Clock: c})
//	...
//	c.Advance(time.Minute)
//
// There is no sleep and no ticker, since a model must not block. Sockets and the
// deadlines of contexts stay on the wall clock.
package clock

import "time"

// Clock tells the time and runs functions later. It is safe for concurrent use.
type Clock interface {
	Now() time.Time
	// AfterFunc runs f once d has passed. It never runs f before it returns, so
	// the caller may hold a lock that f takes.
	AfterFunc(d time.Duration, f func()) Timer
}

// Timer is a function waiting for its time. The methods report whether it was
// still waiting, as those of [time.Timer] do.
type Timer interface {
	Stop() bool
	Reset(d time.Duration) bool
}

// Real returns the wall clock.
func Real() Clock { return wall{} }

type wall struct{}

func (wall) Now() time.Time { return time.Now() }

func (wall) AfterFunc(d time.Duration, f func()) Timer { return time.AfterFunc(d, f) }
