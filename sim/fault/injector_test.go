package fault_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

var readDB1 = fault.Operation{
	Face: "netlink", Op: "read", Station: 2, At: plcmodel.Location{Area: plcmodel.DB, DB: 1, Offset: 4}, Size: 4,
}

func arm(t *testing.T, in *fault.Injector, rules ...fault.Rule) *fault.Injector {
	t.Helper()
	for _, rule := range rules {
		if err := in.Add(rule); err != nil {
			t.Fatal(err)
		}
	}
	return in
}

// drops shows which of n requests lose their answer.
func drops(in *fault.Injector, n int) string {
	pattern := []byte(strings.Repeat(".", n))
	for i := range pattern {
		if in.Check(readDB1).Drop {
			pattern[i] = 'x'
		}
	}
	return string(pattern)
}

func TestWhenARuleFires(t *testing.T) {
	for want, rule := range map[string]fault.Rule{
		"xxxxxxxxxx": {},
		"..x.......": {After: 2, Count: 1},
		"..x..x..x.": {Every: 3},
		"....x.x...": {After: 3, Every: 2, Count: 2},
		"..........": {Probability: new(0.0)},
		"xxx.......": {Probability: new(1.0), Count: 3},
	} {
		rule.Drop = true
		if got := drops(arm(t, fault.NewInjector(0, "gw1", clock.NewManual(), nil), rule), 10); got != want {
			t.Errorf("%+v fired %s, want %s", rule, got, want)
		}
	}
}

func TestChanceDependsOnSeedDeviceAndNameAlone(t *testing.T) {
	flaky := fault.Rule{Name: "flaky", Probability: new(0.25), Drop: true}
	other := fault.Rule{Name: "other", Probability: new(0.5), Delay: time.Second}
	run := func(seed int64, device string, rules ...fault.Rule) string {
		return drops(arm(t, fault.NewInjector(seed, device, clock.NewManual(), nil), rules...), 2000)
	}
	base := run(7, "gw1", flaky)
	if n := strings.Count(base, "x"); n < 430 || n > 570 {
		t.Errorf("fired %d times in 2000 at a chance of 0.25", n)
	}
	if run(7, "gw1", other, flaky) != base {
		t.Error("another rule shifted the draws")
	}
	if run(8, "gw1", flaky) == base || run(7, "gw2", flaky) == base {
		t.Error("another seed or device must draw differently")
	}
}

func TestMatch(t *testing.T) {
	counters := fault.Operation{Op: "read", At: plcmodel.Location{Area: plcmodel.C, Offset: 4}, Size: 4}
	for _, c := range []struct {
		match fault.Match
		op    fault.Operation
		want  bool
	}{
		{fault.Match{Station: new(2), Op: "READ", Area: "db", DB: new(1), Face: "netlink"}, readDB1, true},
		{fault.Match{Station: new(0)}, readDB1, false},
		{fault.Match{Op: "write"}, readDB1, false},
		{fault.Match{Area: "M"}, readDB1, false},
		{fault.Match{DB: new(2)}, readDB1, false},
		{fault.Match{Face: "mailbox"}, readDB1, false},
		{fault.Match{Address: "DB1.DBW2"}, readDB1, false},
		{fault.Match{Address: "DB1.DBW3"}, readDB1, true},
		{fault.Match{Address: "DB1.DBX7.7"}, readDB1, true},
		{fault.Match{Address: "DB1.DBB8"}, readDB1, false},
		{fault.Match{Area: "Z", Address: "C5"}, counters, true},
		{fault.Match{Address: "C6"}, counters, false},
		{fault.Match{Area: "DB"}, fault.Operation{Op: "status"}, false},
	} {
		if got := arm(t, fault.NewInjector(0, "gw1", clock.NewManual(), nil), fault.Rule{Match: c.match, Drop: true}).Check(c.op).Drop; got != c.want {
			t.Errorf("%+v matched: %v", c.match, got)
		}
	}
}

func TestRulesThatFireTogether(t *testing.T) {
	j := journal.New(clock.NewManual())
	in := arm(t, fault.NewInjector(0, "gw1", clock.NewManual(), j),
		fault.Rule{Name: "slow", Delay: time.Second},
		fault.Rule{Name: "timeout", Error: "con_to", Delay: time.Millisecond},
		fault.Rule{Name: "refuse", Error: "0x85", Drop: true})
	if got := in.Check(readDB1); got.Code != 48 || got.Delay != 1001*time.Millisecond || !got.Drop {
		t.Errorf("got %+v", got)
	}
	var got []string
	for _, e := range j.Entries(1) {
		got = append(got, e.Rule+": "+e.Text)
	}
	if want := "slow: delay 1s|timeout: delay 1ms, error CON_TO|refuse: error REJ_IV, answer lost"; strings.Join(got, "|") != want {
		t.Errorf("the journal has %q", got)
	}
}

func TestBadRulesNameTheirKey(t *testing.T) {
	for _, c := range []struct {
		rule      fault.Rule
		key, text string
	}{
		{fault.Rule{}, "", "does nothing"},
		{fault.Rule{Error: "CON_TIMEOUT"}, "error", "CON_TO"},
		{fault.Rule{Error: "256"}, "error", "1 to 255"},
		{fault.Rule{Error: "CON_OK"}, "error", "1 to 255"},
		{fault.Rule{Drop: true, Match: fault.Match{Area: "M", DB: new(1)}}, "match.db", "not M"},
		{fault.Rule{Drop: true, Match: fault.Match{DB: new(1), Address: "DB2.DBB0"}}, "match.address", "outside"},
		{fault.Rule{Drop: true, Match: fault.Match{Op: "status", Area: "DB"}}, "match.op", "never match"},
	} {
		err := c.rule.Validate()
		keyed, ok := err.(interface{ Key() string })
		if !ok || keyed.Key() != c.key || !strings.Contains(err.Error(), c.text) {
			t.Errorf("%+v: %v", c.rule, err)
		}
	}
}

func Example() {
	faults := fault.NewInjector(7, "gw1", clock.NewManual(), nil)
	if err := faults.Add(fault.Rule{Name: "third-read", Match: fault.Match{Op: "read"}, After: 2, Count: 1, Error: "CON_TO"}); err != nil {
		panic(err)
	}
	for range 4 {
		fmt.Printf("%#02x ", faults.Check(fault.Operation{Op: "read", Station: 2}).Code)
	}
	// Output: 0x00 0x00 0x30 0x00
}

func TestARemovedRuleIsGoneAtOnceAmongMany(t *testing.T) {
	in := fault.NewInjector(0, "gw1", clock.NewManual(), nil)
	const count = 10
	for i := range count {
		arm(t, in, fault.Rule{Name: fmt.Sprint(i), Delay: time.Second})
	}
	for i := range count {
		in.Remove(fmt.Sprint(i))
		left, delay := count-i-1, in.Check(readDB1).Delay
		if in.Len() != left || len(in.Tallies()) != left || delay != time.Duration(left)*time.Second || in.Armed(readDB1.On) != (left > 0) {
			t.Errorf("with %d left: Len is %d, the delay %s", left, in.Len(), delay)
		}
	}
}

func TestTheTextsOfARuleHaveALimit(t *testing.T) {
	long := strings.Repeat("x", 257)
	for _, rule := range []fault.Rule{{Name: long, Drop: true}, {On: "flash", Match: fault.Match{File: long}, Effect: "full"}} {
		if err := rule.Validate(); err == nil || !strings.Contains(err.Error(), "has 257 bytes; the limit is 256") {
			t.Error(err)
		}
	}
}
