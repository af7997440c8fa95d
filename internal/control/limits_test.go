package control

import (
	"errors"
	"net"
	"net/http"
	"net/netip"
	"strings"
	"testing"

	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/simtest"
)

func TestAConnectionTooManyIsToldSo(t *testing.T) {
	client := Client{Address: start(t, "").server.Addr().String()}
	var idle []net.Conn
	for range maxConnections {
		conn, err := net.Dial("tcp", client.Address)
		check(t, err)
		idle = append(idle, conn)
	}
	_, err := client.Open(t.Context(), http.MethodGet, "/devices", nil)
	if p, is := errors.AsType[*Problem](err); !is || p.Status != http.StatusServiceUnavailable || !strings.Contains(p.Message, "256 connections") {
		t.Errorf("the answer is %v", err)
	}
	for _, conn := range idle {
		check(t, conn.Close())
	}
	for { // until the server has seen them leave
		if answer, err := client.Open(t.Context(), http.MethodGet, "/devices", nil); err == nil {
			check(t, answer.Close())
			return
		}
	}
}

func TestAnAdvanceOfYearsDoesNotHoldUpTheEnd(t *testing.T) {
	b := simtest.Start(t, "[[plc]]\n[[io]]\ndirection = 'in'\naddress = 'MW0'", simtest.ManualClock())
	server, err := Listen(netip.MustParseAddrPort("127.0.0.1:0"), Config{Simulator: b.Simulator})
	check(t, err)
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		_, _ = Client{Address: server.Addr().String()}.Open(t.Context(), http.MethodPost, "/actions", `{"do": "clock.advance", "by": "876000h"}`)
	}()
	_, err = b.Simulator.Journal().Await(t.Context(), journal.Filter{Text: "clock.advance"}, 0, 1)
	check(t, err)
	check(t, server.Close())
	check(t, b.Simulator.Close())
	<-ended
	b.Simulator.Clock().(*clock.Manual).Advance(0) // waits for the one before
}
