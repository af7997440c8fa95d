package sim_test

import (
	"context"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/internal/testkit"
	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/scenario"
	"github.com/netx-sim/netx-sim/simtest"
)

func TestMain(m *testing.M) {
	if path := os.Getenv(secondProcess); path != "" {
		readAsSecondProcess(path)
		return
	}
	goleak.VerifyTestMain(m)
}

// TestExchanges plays the files that testdata/exchanges/README.md describes.
func TestExchanges(t *testing.T) {
	paths, _ := filepath.Glob("../testdata/exchanges/*/*.txt")
	if len(paths) == 0 {
		t.Fatal("no exchanges found")
	}
	for _, path := range paths {
		folder := filepath.Base(filepath.Dir(path))
		name := folder + "/" + strings.TrimSuffix(filepath.Base(path), ".txt")
		t.Run(name, func(t *testing.T) { play(t, path, false) })
		if folder == "mpi" {
			t.Run(name+"/mailbox", func(t *testing.T) { play(t, path, true) })
		}
	}
}

type player struct {
	*simtest.Bench
	t     *testing.T
	ctx   context.Context
	place string

	wire
	card       *host.Card
	mailboxes  map[string]*host.Mailbox
	mailbox    *host.Mailbox
	sent       []sentPacket
	viaMailbox bool

	unfault    []func()
	seen       uint64 // of the journal
	violations int
}

func play(t *testing.T, path string, viaMailbox bool) {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	head, script, _ := strings.Cut(strings.ReplaceAll(string(text), "\r", ""), "---\n")
	ctx, cancel := context.WithTimeout(t.Context(), testkit.Patience/4)
	defer cancel()
	p := &player{Bench: simtest.Start(t, head, simtest.ManualClock()), t: t, ctx: ctx, viaMailbox: viaMailbox}
	for i, line := range strings.Split(script, "\n") {
		p.place = fmt.Sprintf("%s:%d: %s", path, strings.Count(head, "\n")+i+2, line)
		line, _, _ = strings.Cut(" "+line, " #")
		if verb, rest, _ := strings.Cut(strings.TrimSpace(line), " "); verb != "" && !p.onWire(verb, rest) && !p.onCard(verb, rest) {
			p.onWorld(verb, strings.TrimSpace(rest))
		}
	}
}

func (p *player) failf(format string, args ...any) {
	p.t.Helper()
	p.t.Fatalf("\n%s\n%s", p.place, fmt.Sprintf(format, args...))
}

func (p *player) must(err error) {
	p.t.Helper()
	if err != nil {
		p.failf("%v", err)
	}
}

func (p *player) onWorld(verb, rest string) {
	switch verb {
	case "advance":
		by, err := time.ParseDuration(rest)
		p.must(err)
		p.Advance(by)
	case "do":
		p.Do(keys[scenario.Action](p, "do = "+rest))
	case "fault":
		p.unfault = append(p.unfault, p.Fault(keys[fault.Rule](p, rest)))
	case "unfault":
		last := len(p.unfault) - 1
		p.unfault[last]()
		p.unfault = p.unfault[:last]
	case "led":
		if leds := fmt.Sprint(p.LEDs()); !strings.Contains(leds, rest) {
			p.failf("the LEDs are %s", leds)
		}
	case "journal":
		p.awaitEntry(rest)
	case "violations":
		var rules []string
		all := p.Simulator.Checker().Finish()
		for _, v := range all[p.violations:] {
			rules = append(rules, v.Rule)
		}
		if !slices.Equal(rules, strings.Fields(rest)) {
			p.failf("the checker found %v", all[p.violations:])
		}
		p.violations = len(all)
	default:
		p.failf("unknown verb")
	}
}

func keys[T any](p *player, text string) T {
	var outer struct {
		Table T `toml:"table"`
	}
	document, err := tomlfile.Parse("keys", []byte("table = { "+text+" }"))
	p.must(err)
	p.must(document.Decode(&outer))
	return outer.Table
}

func (p *player) awaitEntry(text string) {
	for j := p.Simulator.Journal(); ; p.must(j.Wait(p.ctx, p.seen)) {
		for entry := range j.Since(p.seen) {
			if p.seen = entry.Seq; strings.Contains(entry.String(), text) {
				p.Phase() // waits for the core, and so for the rest of that work
				return
			}
		}
	}
}

var token = regexp.MustCompile(`"[^"]*"|\S+`)

// pattern is bytes as hexadecimal text, with ? for what may be anything.
type pattern struct {
	text string
	open bool
}

func (p *player) pattern(text string) (result pattern) {
	for _, word := range token.FindAllString(text, -1) {
		switch kind, number, _ := strings.Cut(word, ":"); {
		case word == "...":
			result.open = true
		case word[0] == '"':
			result.text += hex.EncodeToString([]byte(strings.ReplaceAll(word[1:len(word)-1], `\n`, "\n")))
		case kind == "l" || kind == "w":
			n, err := strconv.ParseUint(number, 0, 32)
			p.must(err)
			result.text += hex.EncodeToString(binary.LittleEndian.AppendUint32(nil, uint32(n))[:map[string]int{"l": 4, "w": 2}[kind]])
		default:
			digits, count, _ := strings.Cut(word, "*")
			times, _ := strconv.Atoi(count)
			result.text += strings.Repeat(digits, max(times, 1))
		}
	}
	return result
}

func (p *player) bytes(text string) []byte {
	data, err := hex.DecodeString(p.pattern(text).text)
	p.must(err)
	return data
}

func (p *player) expect(got []byte, text string) {
	p.t.Helper()
	want, found := p.pattern(text), hex.EncodeToString(got)
	fits := len(found) == len(want.text) || want.open && len(found) > len(want.text)
	for i := 0; fits && i < len(want.text); i++ {
		fits = want.text[i] == '?' || want.text[i] == found[i]
	}
	if !fits {
		p.failf(" got %s\nwant %s", found, want.text)
	}
}

func (p *player) hexNumber(text string) uint32 {
	n, err := strconv.ParseUint(text, 16, 32)
	p.must(err)
	return uint32(n)
}
