package metrics

import (
	"cmp"
	"strings"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promauto"

	"github.com/netx-sim/netx-sim/sim/journal"
)

const (
	// maxWords bounds the commands, results and rules that get a label; further ones are "other".
	maxWords = 1000
	// maxDevices does so for devices, whose names can change with each scenario that is loaded.
	maxDevices = 20_000
	// maxPending bounds the clients whose request waits for its answer.
	maxPending = 100_000
)

type counts struct {
	journal                             *journal.Journal
	requests, answers, faults, accepted *prometheus.CounterVec
	latency                             *prometheus.HistogramVec
	skipped                             prometheus.Counter

	mu             sync.Mutex
	seen           uint64
	words, devices labels
	pending        map[client]time.Time
}

type client struct {
	device, face string
	number       int
}

func newCounts(j *journal.Journal, registry prometheus.Registerer) *counts {
	with := promauto.With(registry)
	counter := func(name, help string, labels ...string) *prometheus.CounterVec {
		return with.NewCounterVec(prometheus.CounterOpts{Name: name, Help: help}, labels)
	}
	return &counts{
		journal: j, words: labels{}, devices: labels{}, pending: map[client]time.Time{},
		requests: counter("netx_requests_total", "Requests that have reached a device.", "device", "face", "op"),
		answers:  counter("netx_answers_total", "Answers, by their code.", "device", "face", "result"),
		faults:   counter("netx_faults_fired_total", "Firings of fault rules.", "device", "rule"),
		accepted: counter("netx_connections_total", "TCP clients that have connected.", "device", "face"),
		latency: with.NewHistogramVec(prometheus.HistogramOpts{
			Name: "netx_request_duration_seconds", Help: "From a client's latest request to the next answer, on the simulator's clock.",
			Buckets: prometheus.ExponentialBuckets(4e-6, 4, 11),
		}, []string{"face"}),
		skipped: with.NewCounter(prometheus.CounterOpts{Name: "netx_journal_skipped_total", Help: "Entries that the journal forgot before they were counted."}),
	}
}

// catchUp returns the Seq of the last entry that it has counted.
func (c *counts) catchUp() uint64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	for e := range c.journal.Since(c.seen) {
		c.skipped.Add(float64(e.Seq - c.seen - 1))
		c.seen = e.Seq
		c.count(e)
	}
	return c.seen
}

func (c *counts) count(e *journal.Entry) {
	who, device := client{e.Device, e.Face, e.Client}, c.devices.admit(e.Device, maxDevices)
	switch {
	case e.Command == "ACK": // the transport's, which is neither request nor answer
	case e.Kind == journal.Request:
		c.requests.WithLabelValues(device, e.Face, c.label(cmp.Or(e.Op, e.Command))).Inc()
		if len(c.pending) == maxPending {
			clear(c.pending)
		}
		c.pending[who] = e.Time
	case e.Kind == journal.Answer:
		if e.Result != "" {
			c.answers.WithLabelValues(device, e.Face, c.label(e.Result)).Inc()
		}
		if since, waits := c.pending[who]; waits {
			c.latency.WithLabelValues(e.Face).Observe(e.Time.Sub(since).Seconds())
			delete(c.pending, who)
		}
	case e.Kind == journal.Fault:
		c.faults.WithLabelValues(device, c.label(e.Rule)).Inc()
	case e.Kind == journal.Connect:
		c.accepted.WithLabelValues(device, e.Face).Inc()
	case e.Kind == journal.Disconnect:
		delete(c.pending, who)
	}
}

func (c *counts) label(word string) string { return c.words.admit(word, maxWords) }

type labels map[string]bool

func (l labels) admit(word string, most int) string {
	if !l[word] && len(l) == most {
		return "other"
	}
	l[word] = true
	return strings.ToValidUTF8(word, "?")
}
