// Package progress shows how far long work has come: as a bar on a terminal, and as
// a line now and then anywhere else. Work that is quick shows nothing.
package progress

import (
	"fmt"
	"io"
	"os"
	"strings"
	"sync"
	"time"

	"golang.org/x/term"

	"github.com/netx-sim/netx-sim/sim/clock"
)

const (
	width         = 30
	barEvery      = 200 * time.Millisecond
	linesEvery    = 2 * time.Second
	eraseThisLine = "\r\x1b[K"
)

// Bar is safe for concurrent use.
type Bar struct {
	out         io.Writer
	clock       clock.Clock
	label, unit string
	terminal    bool

	mu    sync.Mutex
	last  time.Time
	drawn bool
}

// New returns a bar that counts in unit, such as "bytes".
func New(out io.Writer, c clock.Clock, label, unit string) *Bar {
	file, isFile := out.(*os.File)
	return &Bar{out: out, clock: c, label: label, unit: unit, last: c.Now(), terminal: isFile && term.IsTerminal(int(file.Fd()))}
}

// Show may be called as often as the work moves on.
func (b *Bar) Show(done, total int) {
	b.mu.Lock()
	defer b.mu.Unlock()
	every, now := linesEvery, b.clock.Now()
	if b.terminal {
		every = barEvery
	}
	if now.Sub(b.last) < every || total <= 0 {
		return
	}
	b.last = now
	if !b.terminal {
		fmt.Fprintf(b.out, "%s: %d of %d %s\n", b.label, done, total, b.unit)
		return
	}
	full := min(done*width/total, width)
	fmt.Fprintf(b.out, "%s%s [%s%s] %d of %d %s", eraseThisLine, b.label, strings.Repeat("#", full), strings.Repeat(" ", width-full), done, total, b.unit)
	b.drawn = true
}

// Clear takes the bar away, so that other text can follow.
func (b *Bar) Clear() {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.drawn {
		fmt.Fprint(b.out, eraseThisLine)
		b.drawn = false
	}
}
