package mstrnet

import (
	"context"
	"errors"
	"fmt"
	"io"
	"mime"
	"net"
	"net/smtp"
	"net/textproto"
	"strings"
	"time"

	"github.com/netx-sim/netx-sim/sim/mstr"
)

// maxServerText is how much a mail server may say in all.
const maxServerText = 64 << 10

type letter struct {
	MailHeader
	body string
	date time.Time
}

// write encodes the subject where needed, so that no text of a block becomes a header.
func (l letter) write(w io.Writer) error {
	subject := mime.QEncoding.Encode("iso-8859-1", strings.TrimRight(l.Subject, "\x00"))
	_, err := fmt.Fprintf(w, "Date: %s\r\nFrom: %s\r\nTo: %s\r\nSubject: %s\r\nContent-Type: text/plain; charset=iso-8859-1\r\n\r\n%s",
		l.date.Format(time.RFC1123Z), l.From, strings.Join(l.To, ", "), subject, strings.TrimRight(l.body, "\x00"))
	return err
}

type limitedConn struct {
	net.Conn
	source io.Reader
}

func (c limitedConn) Read(p []byte) (int, error) { return c.source.Read(p) }

// deliver runs off the core, and returns the code of the step that failed with its cause.
func (m *Mail) deliver(ctx context.Context, l letter) (mstr.Code, error) {
	conn, err := m.Dial(ctx)
	if err != nil {
		return mstr.MailConnect, err
	}
	hangUp := func() { _ = conn.Close() }
	defer hangUp()
	defer context.AfterFunc(ctx, hangUp)()
	client, err := smtp.NewClient(limitedConn{conn, io.LimitReader(conn, maxServerText)}, m.Host)
	if err != nil {
		return mstr.MailConnect, err
	}
	if err := client.Hello("netx-sim"); err != nil {
		return mstr.MailHello, err
	}
	if m.User != "" {
		if err := client.Auth(smtp.PlainAuth("", m.User, m.Password, m.Host)); err != nil {
			return mstr.MailLogin, err
		}
	}
	if err := client.Mail(l.From); err != nil {
		return mstr.MailSender, err
	}
	if code, err := address(client, l.To); err != nil {
		return code, err
	}
	content, err := client.Data()
	if err != nil {
		return mstr.MailData, err
	}
	if err := errors.Join(l.write(content), content.Close()); err != nil {
		return mstr.MailBody, err
	}
	if err := client.Quit(); err != nil {
		return mstr.MailQuit, err
	}
	return 0, nil
}

// address is content with one recipient that the server takes.
func address(client *smtp.Client, recipients []string) (mstr.Code, error) {
	var refusals []error
	for _, to := range recipients {
		err := client.Rcpt(to)
		if _, refused := errors.AsType[*textproto.Error](err); refused {
			refusals = append(refusals, err)
		} else if err != nil {
			return mstr.MailRecipient, err
		}
	}
	if len(refusals) < len(recipients) {
		return 0, nil
	}
	return mstr.MailNoRecipient, errors.Join(refusals...)
}
