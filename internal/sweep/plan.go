package sweep

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim/fault"
)

// lateBy is past the MPI task's own timeout, after which a driver may try again.
const lateBy = 1500 * time.Millisecond

// request is something that the command made a device do.
type request struct {
	device string
	fault.Operation
}

// mishap is one thing that can go wrong with a request.
type mishap struct {
	word string
	rule fault.Rule
}

func effect(kind fault.Kind) mishap { return mishap{string(kind), fault.Rule{Effect: string(kind)}} }
func failure(code string) mishap    { return mishap{"error", fault.Rule{Error: code}} }

// fitting returns what is worth trying on an operation. It leaves out what no driver
// could notice, such as a flipped bit in a protocol without checksums.
func fitting(op fault.Operation) []mishap {
	lost := []mishap{effect(fault.Ignore), {"drop", fault.Rule{Drop: true}}, effect(fault.Double)}
	late := mishap{"late", fault.Rule{Effect: string(fault.Late), For: lateBy}}
	switch reads := op.Op == "read"; {
	case op.On == fault.MPI && reads && op.Size > 1:
		return append(lost, late, failure("CON_TO"), effect(fault.Truncate))
	case op.On == fault.MPI:
		return append(lost, late, failure("CON_TO"))
	case op.On == fault.S7 && reads:
		return append(lost, late, failure("HARDWARE_FAULT"), effect(fault.Truncate), effect(fault.EmptyCOTP), effect(fault.ItemLength))
	case op.On == fault.S7:
		return append(lost, late, failure("HARDWARE_FAULT"), effect(fault.EmptyCOTP))
	case op.On == fault.Modbus:
		return append(lost, late, failure("4"), effect(fault.Truncate)) // the exception for a failure of the server
	case op.On == fault.SIS:
		return append(lost, late, failure("0xF4"), effect(fault.Truncate), effect(fault.Corrupt)) // a wrong checksum
	case op.On == fault.Mailbox:
		return append(lost, failure("FAIL"), effect(fault.NoAck), effect(fault.WrongID), effect(fault.WrongLength), effect(fault.Indication))
	case op.On == fault.TCP && op.Op == "accept":
		return []mishap{effect(fault.Refuse)}
	case op.On == fault.TCP && op.Op == "send":
		return []mishap{effect(fault.Reset), effect(fault.Close), {"slice", fault.Rule{Effect: string(fault.Slice), Bytes: 7}}}
	case op.On == fault.UDP && op.Op == "send":
		return lost[1:]
	case op.On == fault.DPM && slices.Contains([]string{"cos", "input", "output"}, op.Op):
		return []mishap{effect(fault.Stuck)}
	case op.On == fault.Flash && op.Op == "block":
		return []mishap{{"power_loss", fault.Rule{Effect: string(fault.PowerLoss), For: 300 * time.Millisecond}}}
	case (op.On == fault.Flash || op.On == fault.EEPROM) && op.Op == "write":
		return []mishap{effect(fault.WriteError)}
	}
	return nil
}

// trial is one run: the fault that strikes one request.
type trial struct {
	index  int // of the request
	repeat int // how many like it came before
	mishap
}

// plan returns at most limit trials, and how many there would be without it. Past the
// limit, the repeats of a request are left out first.
func plan(requests []request, seams []string, limit int) (trials []trial, possible int) {
	repeats := map[request]int{}
	for i, r := range requests {
		if len(seams) > 0 && !slices.Contains(seams, r.On.String()) {
			continue
		}
		for _, m := range fitting(r.Operation) {
			trials = append(trials, trial{i, repeats[r], m})
		}
		repeats[r]++
	}
	possible = len(trials)
	slices.SortStableFunc(trials, func(a, b trial) int { return cmp.Compare(a.repeat, b.repeat) })
	trials = trials[:min(limit, possible)]
	slices.SortStableFunc(trials, func(a, b trial) int { return cmp.Compare(a.index, b.index) })
	return trials, possible
}

// ruleFor returns the rule that strikes exactly the trial's request.
func (t trial) ruleFor(requests []request) fault.Rule {
	r, rule := requests[t.index], t.rule
	rule.Name, rule.Device, rule.On, rule.Match, rule.Count = ruleName, r.device, r.On.String(), r.Match(), 1
	selects := rule.Match.Selector()
	for _, earlier := range requests[:t.index] {
		if earlier.device == r.device && earlier.On == r.On && selects(earlier.Operation) {
			rule.After++
		}
	}
	return rule
}

// describe puts a rule into one line.
func describe(rule fault.Rule) string {
	m := rule.Match
	what := strings.Join(strings.Fields(strings.Join([]string{rule.On, m.Op, m.Command, m.Address, m.File}, " ")), " ")
	how := cmp.Or(rule.Effect, rule.Error, "drop")
	if rule.Effect != "" || rule.Drop {
		how = tomlfile.Quote(how)
	}
	return fmt.Sprintf("%s on %s, number %d", how, what, rule.After+1)
}
