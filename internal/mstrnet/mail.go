package mstrnet

import (
	"context"
	"slices"
	"time"

	"github.com/netx-sim/netx-sim/internal/modbus"
	"github.com/netx-sim/netx-sim/internal/modbusclient"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/mstr"
)

const (
	mailHeaders = 3
	// maxMailWords is the first word and 238 characters.
	maxMailWords = 120
	mailTimeout  = 30 * time.Second
)

// Mail is the mail service of an Ethernet module.
type Mail struct {
	// Dial is nil if there is no server. Host is its address without the port.
	Dial           modbusclient.Dial
	Host           string
	User, Password string
	Headers        []MailHeader
}

// MailHeader is one of the three that a block picks from.
type MailHeader struct {
	From    string
	To      []string
	Subject string
}

// sendMail is operation 13.
func (e *ethernet) sendMail(job *mstr.Job) (mstr.Operation, mstr.Code) {
	l, code := e.compose(job)
	if code != 0 {
		return mstr.Operation{}, code
	}
	operation := e.operation(job, modbusclient.Request{
		Op: "command", Timeout: mailTimeout, Silence: mstr.MailConnect,
		Carry: func(done modbusclient.Done) func() { return e.post(l, done) },
	}, func([]byte) error { return nil })
	operation.NeedsPath = true
	return operation, 0
}

func (e *ethernet) compose(job *mstr.Job) (letter, mstr.Code) {
	if e.Mail.Dial == nil {
		return letter{}, mstr.MailOff
	}
	if length(job) < 1 || length(job) > min(maxMailWords, len(job.Data)) {
		return letter{}, mstr.MailLength
	}
	data := modbus.Bytes(job.Data[:length(job)])
	modbus.Swap(data) // a Quantum's strings have the earlier character in the low byte
	header, inSubject, text := int(data[0]), int(data[1]), data[2:]
	switch {
	case header < 1 || header > mailHeaders:
		return letter{}, mstr.MailBadHeader
	case header > len(e.Mail.Headers):
		return letter{}, mstr.MailNoHeader
	case inSubject > len(text):
		return letter{}, mstr.MailLength
	}
	l := letter{MailHeader: e.Mail.Headers[header-1], body: string(text[inSubject:]), date: e.Core.Now()}
	l.Subject += string(text[:inSubject])
	return l, 0
}

func (e *ethernet) post(l letter, done modbusclient.Done) (cancel func()) {
	if !e.online {
		done(nil, e.offline)
		return nil
	}
	ctx, stop := context.WithCancel(context.Background())
	e.mailing = append(e.mailing, &done)
	e.Goroutines.Go(func() {
		code, cause := e.Mail.deliver(ctx, l)
		e.Core.Lock()
		defer e.Core.Unlock()
		switch {
		case ctx.Err() != nil:
		case code != 0:
			e.Log.Printf(journal.Note, 0, "the mail %q has failed: %v", l.Subject, cause)
			done(nil, code)
		default:
			e.Log.Printf(journal.Note, 0, "the mail %q is sent", l.Subject)
			done(nil, nil)
		}
	})
	return func() {
		stop()
		e.mailing = slices.DeleteFunc(e.mailing, func(other *modbusclient.Done) bool { return other == &done })
	}
}
