//go:build unix

package bench

import (
	"flag"
	"fmt"
	"io"
	"net"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/netx-sim/netx-sim/sim/packet"
)

// A read of 222 bytes from DB1 of station 2.
var (
	netlinkRead = []byte{0x03, 0xFF, 8, 1, 0, 0, 0x31, 0, 2, 0, 1, 0, 0, 222, 5, 1}
	mailboxRead = packet.Packet{Header: packet.Header{Dest: packet.Local, Cmd: packet.MPIMessage}, Data: netlinkRead}.Append(nil)
)

const (
	netlinkAnswerSize = 16 + 222
	mailboxAnswerSize = packet.HeaderSize + netlinkAnswerSize
	resultOffset      = 5 // msg.f

	// turn is how many round trips one contender makes before the other's turn.
	turn = 500
)

// contender is one side of a comparison. Where it has a peer that would spin
// during the others' turns, enter and leave wake it and stop it.
type contender struct {
	roundTrip    func()
	enter, leave func()
	times        []time.Duration
}

func (c *contender) takeTurn() {
	if c.enter != nil {
		c.enter()
		defer c.leave()
	}
	for range turn {
		c.time()
	}
}

func (c *contender) time() {
	start := time.Now()
	c.roundTrip()
	c.times = append(c.times, time.Since(start))
}

func (c *contender) median() float64 {
	slices.Sort(c.times)
	return float64(c.times[len(c.times)/2])
}

func compare(b *testing.B, ours *contender, others map[string]*contender) {
	b.Helper()
	for b.Loop() {
		ours.takeTurn()
		for _, other := range others {
			other.takeTurn()
		}
	}
	b.ReportMetric(ours.median(), "ns/op")
	for name, other := range others {
		b.ReportMetric(ours.median()/other.median(), "x-"+name)
	}
}

var blocking = flag.Bool("blocking", false, "use a client that blocks in the kernel, as one in C or Python does")

func dial(tb testing.TB, address string) io.ReadWriter {
	tb.Helper()
	conn := must(net.Dial("tcp", address)).(*net.TCPConn)
	tb.Cleanup(func() { _ = conn.Close() })
	if !*blocking {
		return conn
	}
	file := must(conn.File())
	tb.Cleanup(func() { _ = file.Close() })
	_ = conn.Close() // or the runtime would still be woken for it
	if err := syscall.SetNonblock(int(file.Fd()), false); err != nil {
		tb.Fatal(err)
	}
	return blockingSocket(file.Fd())
}

type blockingSocket int

func (s blockingSocket) Read(p []byte) (int, error)  { return syscall.Read(int(s), p) }
func (s blockingSocket) Write(p []byte) (int, error) { return syscall.Write(int(s), p) }

// overTCP is the plain client. check sees every answer.
func overTCP(conn io.ReadWriter, request []byte, answerSize int, check func(answer []byte)) *contender {
	answer := make([]byte, answerSize)
	return &contender{roundTrip: func() {
		must(conn.Write(request))
		must(io.ReadFull(conn, answer))
		check(answer)
	}}
}

func unchecked([]byte) {}

func netlinkSucceeded(answer []byte) {
	if answer[resultOffset] != 0 || answer[2] != 8+222 {
		panic("the read failed")
	}
}

func bareTCP(b *testing.B, request []byte, answerSize int) *contender {
	b.Helper()
	return overTCP(dial(b, startResponder(b, len(request), answerSize)), request, answerSize, unchecked)
}

// spinningHost sends, waits and fetches without ever giving up its core.
func spinningHost(path string, check func(answer []byte)) *contender {
	return pollingHost(path, check, func() {})
}

func pollingHost(path string, check func(answer []byte), pause func()) *contender {
	cell, send, receive := mapMailbox(path)
	answer := make([]byte, mailboxAnswerSize)
	await := func(pair, differing uint32) {
		for word := cell.Load(); (word^word>>hostShift)&pair != differing; {
			pause()
			word = cell.Load()
		}
	}
	return &contender{roundTrip: func() {
		await(sendBit, 0)
		copy(send, mailboxRead)
		toggle(cell, sendBit<<hostShift)
		await(receiveBit, receiveBit)
		copy(answer, receive)
		toggle(cell, receiveBit<<hostShift)
		check(answer[packet.HeaderSize:])
	}}
}

func BenchmarkNetlinkRead(b *testing.B) {
	_, devices := startDaemon(b, "")
	ours := overTCP(dial(b, devices[0].Netlink), netlinkRead, netlinkAnswerSize, netlinkSucceeded)
	compare(b, ours, map[string]*contender{"bare": bareTCP(b, netlinkRead, netlinkAnswerSize)})
}

func BenchmarkMailboxRead(b *testing.B) {
	daemon, devices := startDaemon(b, "")
	path := filepath.Join(b.TempDir(), "bare.dpm")
	spinner, _ := startPeer(b, "spinner", path)

	// Each peer is stopped outside its own turn, so that it slows no other.
	ours, bare := spinningHost(devices[0].Shm, netlinkSucceeded), spinningHost(path, unchecked)
	for c, pid := range map[*contender]int{ours: daemon.Pid, bare: spinner.Pid} {
		c.enter = func() { _ = syscall.Kill(pid, syscall.SIGCONT) }
		c.leave = func() { _ = syscall.Kill(pid, syscall.SIGSTOP) }
		c.leave()
		b.Cleanup(c.enter)
	}
	compare(b, ours, map[string]*contender{"tcp": bareTCP(b, netlinkRead, netlinkAnswerSize), "spinning": bare})
}

func BenchmarkHundredIdleRules(b *testing.B) {
	const plc = "[[plc]]\ndb = { 1 = 256 }\n"
	rules := ""
	for i := range 100 {
		rules += fmt.Sprintf("[[fault]]\nerror = 'CON_TO'\nmatch = { %s }\n", []string{"station = 9", "op = 'write'", "db = 7", "address = 'DB1.DBW250'"}[i%4])
	}
	client := func(scenario string) *contender {
		_, devices := startDaemon(b, scenario)
		return overTCP(dial(b, devices[0].Netlink), netlinkRead, netlinkAnswerSize, netlinkSucceeded)
	}
	compare(b, client(plc+rules), map[string]*contender{"no-rules": client(plc)})
}

// The model gives 5356 bits at 187.5 kbit/s for 222 bytes.
func BenchmarkRealisticRead(b *testing.B) {
	const model = 5356 * time.Second / 187500
	_, devices := startDaemon(b, "[[device]]\ntiming = 'realistic'\n[[plc]]\ndb = { 1 = 256 }")
	ours := overTCP(dial(b, devices[0].Netlink), netlinkRead, netlinkAnswerSize, netlinkSucceeded)
	for b.Loop() {
		ours.time()
	}
	b.ReportMetric(ours.median()/float64(model), "x-model")
}
