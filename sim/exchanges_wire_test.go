package sim_test

import (
	"io"
	"net"
	"strings"

	"github.com/netx-sim/netx-sim/sim/journal"
)

// wire is the player's side of the network.
type wire struct {
	conns    map[string]net.Conn
	conn     net.Conn
	received int // bytes, on all connections
}

func (p *player) onWire(verb, rest string) bool {
	switch {
	case p.viaMailbox && verb == ">":
		p.put("ch0", "01000000 "+rest)
	case p.viaMailbox && verb == "<":
		p.answer("0 " + rest)
	case p.viaMailbox && verb == "quiet":
		p.onCard("none", "")
	case verb == "tcp":
		p.connect(rest)
	case verb == ">":
		p.send(p.bytes(rest))
	case verb == "<":
		got := make([]byte, len(p.pattern(rest).text)/2)
		n, err := io.ReadFull(p.conn, got)
		p.received += n
		p.expect(got[:n], rest)
		p.must(err)
	case verb == "quiet":
		p.mustBeQuiet()
	case verb == "closed":
		if extra, err := io.ReadAll(p.conn); len(extra) > 0 || p.ctx.Err() != nil || err != nil && strings.Contains(err.Error(), "timeout") {
			p.failf("got % x, %v", extra, err)
		}
	case verb == "hangup":
		p.seen = p.Simulator.Journal().Last()
		p.must(p.conn.Close())
		p.awaitEntry(" disconnect")
	case verb == "refused":
		if conn, err := net.Dial("tcp", p.address(rest)); err == nil {
			_ = conn.Close()
			p.failf("the client was taken")
		}
	default:
		return false
	}
	return true
}

func (p *player) address(face string) string {
	return map[string]string{"netlink": p.NetlinkAddr(), "s7": p.S7Addr(), "netx": p.NetXAddr()}[face]
}

func (p *player) connect(name string) {
	if p.conn = p.conns[name]; p.conn != nil {
		return
	}
	conn, err := net.Dial("tcp", p.address(strings.Fields(name)[0]))
	p.must(err)
	p.t.Cleanup(func() { _ = conn.Close() })
	deadline, _ := p.ctx.Deadline()
	p.must(conn.SetDeadline(deadline))
	if p.conns == nil {
		p.conns = map[string]net.Conn{}
	}
	p.conn, p.conns[name] = conn, conn
}

// send returns when the device has taken the bytes, unless the cable is out.
func (p *player) send(data []byte) {
	if p.conn == nil {
		p.connect("netlink")
	}
	j := p.Simulator.Journal()
	seen := j.Last()
	_, err := p.conn.Write(data)
	p.must(err)
	for taken := 0; taken < len(data) && p.Wiring().Ethernet; {
		p.must(j.Wait(p.ctx, seen))
		for entry := range j.Since(seen) {
			switch seen = entry.Seq; {
			case entry.Kind == journal.Request && entry.Face != "mailbox":
				taken += len(entry.Data)
			case entry.Kind == journal.Note, entry.Kind == journal.Fault && entry.Face == "tcp":
				taken = len(data)
			}
		}
	}
	p.Phase() // waits for the core
}

func (p *player) mustBeQuiet() {
	sent := 0
	for entry := range p.Simulator.Journal().Since(0) {
		if entry.Kind == journal.Answer && entry.Face != "mailbox" {
			sent += len(entry.Data)
		}
	}
	if sent != p.received {
		p.failf("%d bytes more have gone out", sent-p.received)
	}
}
