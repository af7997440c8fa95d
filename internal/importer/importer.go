// Package importer turns a capture of Netlink or S7 traffic into a scenario that shows a
// client the same stations, memory and failures.
package importer

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/netip"
	"slices"
	"strings"
	"time"

	"github.com/netx-sim/netx-sim/internal/tcptrace"
	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

// What goes past these limits is left out, and counted in the notes.
const (
	maxDevices = 1000
	maxFaults  = 1000
	maxBytes   = 1 << 20 // of memory that was seen
	maxChanges = 50_000
	// maxOperations is how many different requests are told apart.
	maxOperations = 250_000
)

// Options choose what goes into the scenario.
type Options struct {
	// Changes repeats each later change of a value or mode as an event.
	Changes bool
	// Slow is the time from which an answer counts as delayed. Zero means never.
	Slow time.Duration
	// Only, if valid, is the one gateway or PLC to look at.
	Only netip.Addr
}

// Result is a scenario with what a reader should know of it.
type Result struct {
	Scenario *scenario.Scenario
	Requests int
	// Notes say what the scenario does not repeat.
	Notes []string
}

// Import reads pcap or pcapng, also packed with gzip.
func Import(ctx context.Context, capture io.Reader, options Options) (*Result, error) {
	p := newPlant(options)
	summary, err := tcptrace.Reader{Split: p.split}.Read(ctx, capture)
	if err != nil {
		return nil, err
	}
	p.finish(summary.End)
	p.omitted.add(summary.Cut, "packets that were captured only in part; capture with a larger snap length")
	p.omitted.add(summary.Foreign, "packets of a link type other than Ethernet, Linux cooked, loopback or raw IP")
	result := &Result{Scenario: p.scenario(), Requests: p.requests, Notes: p.omitted.notes()}
	if summary.Damage != nil {
		result.Notes = slices.Insert(result.Notes, 0, summary.Damage.Error())
	}
	if len(p.devices) == 0 {
		nothing := fmt.Sprintf("found no Netlink or S7 request to repeat (packets: %d)", summary.Packets)
		return nil, errors.New(strings.Join(append([]string{nothing}, result.Notes...), "\n"))
	}
	if _, err := result.Scenario.Resolve(); err != nil {
		return nil, fmt.Errorf("the capture holds more than a scenario can: %w", err)
	}
	return result, nil
}

// TOML returns the text of the file, with the notes as comments.
func (r *Result) TOML(captureName string) (string, error) {
	var text strings.Builder
	fmt.Fprintf(&text, "# Imported from %q. Memory is as it was first seen, and 0 elsewhere.\n", captureName)
	if len(r.Scenario.Faults) > 0 {
		text.WriteString("# Each fault is named after the packet of the first request that it struck.\n")
	}
	for _, note := range r.Notes {
		fmt.Fprintf(&text, "# Note: %s.\n", note)
	}
	text.WriteString(tomlfile.Format(*r.Scenario))
	if text.Len() > tomlfile.MaxSize {
		return "", fmt.Errorf("the scenario would be larger than %d MiB; import one device at a time, or without its changes", tomlfile.MaxSize>>20)
	}
	return text.String(), nil
}

const wrongSize = "answers whose data has a size that no fault gives"

// omissions counts what is left out, by its description.
type omissions map[string]int

func (o omissions) add(n int, what string) {
	if n > 0 {
		o[what] += n
	}
}

func (o omissions) notes() (notes []string) {
	for _, what := range slices.Sorted(maps.Keys(o)) {
		notes = append(notes, fmt.Sprintf("left out %s (%d)", what, o[what]))
	}
	return notes
}
