package scenario

import (
	"maps"
	"slices"
	"strings"

	"github.com/netx-sim/netx-sim/internal/netlink"
	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/internal/vocabulary"
	"github.com/netx-sim/netx-sim/sim/checker"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

var ledNames = []string{"SYS", "COM0", "COM1", "COM2", "COM3", "LINK", "STATUS"}

// checkExpect refuses what could never come true, or never fail, through a slip of the pen.
func (r *resolver) checkExpect(s Step, at path) {
	e := s.Expect
	if e.Result != "" {
		_, err := s.WantedResult()
		r.addKeyed(at.With("result"), err)
	}
	if e.Value != nil && !s.IsAboutPartner() && !r.Failed(at[:2].With("address")) {
		_, err := plcmodel.ParseValues(map[string]any{s.Address: e.Value})
		r.addKeyed(at.With("value"), err)
	}
	_, err := journal.ParseBytes(e.Data)
	r.addKeyed(at.With("data"), err)
	_, err = plcmodel.ParseValues(e.Written)
	r.addKeyed(at.With("written"), err)
	if e.Error != "" {
		_, err := packet.ParseStatus(e.Error)
		r.addKeyed(at.With("error"), err)
	}
	for i, entries := range e.Journal {
		filter, err := vocabulary.Filter(entries.Filter)
		if err == nil {
			_, err = filter.Compile()
		}
		r.addKeyed(at.With("journal", i), err)
		if entries.Count != nil && (entries.AtLeast != nil || entries.AtMost != nil) {
			r.Addf(at.With("journal", i, "count"), "count is exact, so it goes with neither at_least nor at_most")
		}
	}
	var rules []string
	for _, rule := range checker.Rules() {
		rules = append(rules, rule.Name)
	}
	r.checkNames(at.With("violations"), "rule of the checker", slices.Sorted(maps.Keys(e.Violations)), rules)
	r.checkNames(at.With("leds"), "LED", slices.Sorted(maps.Keys(e.LEDs)), ledNames)
}

func (r *resolver) checkNames(at path, what string, names, known []string) {
	for _, name := range names {
		if !slices.ContainsFunc(known, func(k string) bool { return strings.EqualFold(k, name) }) {
			r.Addf(at.With(name), "%s is no %s; there are %s", quote(name), what, tomlfile.Or(known))
		}
	}
}

// The results of a step that are no codes.
const (
	ResultOK      = "OK"
	ResultTimeout = "timeout"
	ResultFailure = "failure"
)

// WantedResult returns Expect.Result in its canonical spelling: one of the Result
// constants, or the name of a code.
func (s Step) WantedResult() (string, error) {
	switch word := strings.ToLower(s.Expect.Result); word {
	case "", "ok", "con_ok", "0":
		return ResultOK, nil
	case ResultTimeout, ResultFailure:
		return word, nil
	}
	if s.Do != "" && s.IsAboutPartner() {
		return s.partnerResult()
	}
	status, err := packet.ParseStatus(s.Expect.Result)
	if !strings.HasPrefix(s.Do, "mpi.") || err == nil && status > 0xFF {
		return status.String(), err
	}
	code, err := netlink.ParseError(s.Expect.Result)
	return code.String(), err
}
