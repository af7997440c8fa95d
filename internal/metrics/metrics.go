// Package metrics serves /metrics for Prometheus. It counts from the journal, and only from
// the first scrape on, so a daemon that nobody scrapes pays nothing.
package metrics

import (
	"context"
	"net/http"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

// batchTime keeps the counting from waking up for each request.
const batchTime = 20 * time.Millisecond

var (
	running     = prometheus.NewDesc("netx_device_running", "1 while the device's firmware runs.", []string{"device"}, nil)
	connections = prometheus.NewDesc("netx_connections", "TCP clients that are connected now.", []string{"device", "face"}, nil)
	violations  = prometheus.NewDesc("netx_violations_total", "Breaks of the protocol since the scenario's start.", []string{"device", "rule", "severity"}, nil)
)

// Handler must be closed.
type Handler struct {
	simulator *sim.Simulator
	counts    *counts
	serve     http.Handler
	start     func()
	stop      context.CancelFunc
	following sync.WaitGroup
}

// New returns the handler of one simulator.
func New(s *sim.Simulator) *Handler {
	ctx, stop := context.WithCancel(context.Background())
	registry := prometheus.NewRegistry()
	h := &Handler{simulator: s, counts: newCounts(s.Journal(), registry), stop: stop, serve: promhttp.HandlerFor(registry, promhttp.HandlerOpts{})}
	h.start = sync.OnceFunc(func() { h.following.Go(func() { h.follow(ctx) }) })
	registry.MustRegister(h)
	return h
}

func (h *Handler) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	h.start()
	h.counts.catchUp()
	h.serve.ServeHTTP(w, r)
}

func (h *Handler) follow(ctx context.Context) {
	for h.simulator.Journal().Wait(ctx, h.counts.catchUp()) == nil {
		select {
		case <-time.After(batchTime):
		case <-ctx.Done():
			return
		}
	}
}

// Close ends the counting. No request may be running.
func (h *Handler) Close() error {
	h.stop()
	h.following.Wait()
	return nil
}

// Describe implements [prometheus.Collector].
func (*Handler) Describe(out chan<- *prometheus.Desc) {
	out <- running
	out <- connections
	out <- violations
}

// Collect implements [prometheus.Collector].
func (h *Handler) Collect(out chan<- prometheus.Metric) {
	for _, d := range h.simulator.Devices() {
		out <- prometheus.MustNewConstMetric(running, prometheus.GaugeValue, map[bool]float64{true: 1}[d.Phase() == rcx.Running], d.Name())
		for face, clients := range d.Wiring().Clients {
			out <- prometheus.MustNewConstMetric(connections, prometheus.GaugeValue, float64(clients), d.Name(), face)
		}
	}
	sums := map[[3]string]float64{}
	for _, v := range h.simulator.Checker().Seen() {
		sums[[3]string{v.Device, v.Rule, string(v.Severity)}] += float64(v.Count)
	}
	for labels, sum := range sums {
		out <- prometheus.MustNewConstMetric(violations, prometheus.CounterValue, sum, labels[:]...)
	}
}
