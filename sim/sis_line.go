package sim

import (
	"errors"
	"net/netip"
	"sync"

	"go.uber.org/zap"

	"github.com/netx-sim/netx-sim/internal/pty"
	"github.com/netx-sim/netx-sim/internal/sisface"
	"github.com/netx-sim/netx-sim/internal/tcpserver"
	"github.com/netx-sim/netx-sim/sim/drivemodel"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
)

const (
	// maxMasters is how many TCP clients a line serves at once.
	maxMasters = 64
	// terminalClient is the pseudo-terminal's number in the journal. TCP clients count from 1.
	terminalClient = 0
)

// sisLine is one cable of drives, with its ways in from outside.
type sisLine struct {
	name   string
	drives drivemodel.Line
	server *tcpserver.Server

	terminal *pty.Terminal // nil if there is none, or an heir has taken it
	path     string
	conn     *pty.Conn
	reader   sync.WaitGroup
}

// inherit takes the terminal of a line that has stopped, so that its path stays. old may be nil.
func (l *sisLine) inherit(old *sisLine) {
	if old != nil {
		l.terminal, old.terminal = old.terminal, nil
	}
}

func (l *sisLine) open(w *world, faults *fault.Injector) (err error) {
	label := sisFace + ":" + l.name // no device can have such a name
	log := w.options.Journal.Source(label, sisFace, sisface.Describe)
	face := &sisface.Face{Line: &l.drives, Clock: w.options.Clock, Log: log, Faults: faults}
	place := claim{w.options.hostFor(netip.Addr{}), label}
	l.server, err = tcpserver.Listen(w.ports.next(place, 0), tcpserver.Config{
		Serve:          func(conn *tcpserver.Conn) { face.Serve(conn, conn.Number) },
		MaxConnections: maxMasters, FixedLimit: log, Clock: w.options.Clock, Log: log,
	})
	if err != nil {
		return &ListenError{Device: l.name, Face: sisFace, Err: err}
	}
	w.ports.note(place, l.server.Addr().Port())
	if l.terminal == nil {
		l.terminal, err = pty.Open()
	}
	switch {
	case err == nil:
		l.serveTerminal(face)
	case !errors.Is(err, errors.ErrUnsupported):
		w.options.Logger.Warn("no pseudo-terminal, so the drives are on TCP only", zap.String("line", l.name), zap.Error(err))
	}
	return nil
}

func (l *sisLine) serveTerminal(face *sisface.Face) {
	l.path, l.conn = l.terminal.Path(), l.terminal.Connect()
	master := &terminalMaster{Conn: l.conn, log: face.Log}
	l.reader.Go(func() {
		if face.Serve(master, terminalClient); master.spoke {
			face.Log.Printf(journal.Disconnect, terminalClient, "the line was switched off")
		}
	})
}

// terminalMaster counts as connected from its first byte, since a terminal does not
// tell when it is opened.
type terminalMaster struct {
	*pty.Conn
	log   *journal.Source
	spoke bool
}

func (m *terminalMaster) Read(p []byte) (int, error) {
	n, err := m.Conn.Read(p)
	if n > 0 && !m.spoke {
		m.spoke = true
		m.log.Frame(journal.Connect, terminalClient, nil)
	}
	return n, err
}

// stop also takes a line that was never opened, or has stopped already.
func (l *sisLine) stop() {
	if l.server != nil {
		l.server.Retire()
	}
	if l.conn != nil {
		l.conn.Drop()
		l.reader.Wait()
	}
}

func (l *sisLine) close() {
	if l.server != nil {
		l.server.Close()
	}
	if l.terminal != nil {
		_ = l.terminal.Close() // nothing is lost if it fails
		l.terminal = nil
	}
}
