package modbusstack_test

import (
	"errors"
	"fmt"
	"io"
	"net"
	"net/mail"
	"net/textproto"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/emersion/go-sasl"
	"github.com/emersion/go-smtp"

	"github.com/netx-sim/netx-sim/sim/mstr"
)

func mailTo(server string) string {
	return fmt.Sprintf(`
[device.channel.modbus.mail]
server = %q
user = "plc"
password = "secret"
[[device.channel.modbus.mail.header]]
from = "plc@plant.example"
to = ["gone@plant.example", "service@plant.example"]
subject = "Line 1: "
`, server)
}

// letter returns CONTROL and DATABUF for header 1.
func letter(subject, body string) (control, data []uint16) {
	data = []uint16{uint16(len(subject))<<8 | 1}
	for pair := range slices.Chunk([]byte(subject+body), 2) {
		pair = append(pair, 0)
		data = append(data, uint16(pair[1])<<8|uint16(pair[0]))
	}
	return []uint16{13, 0, uint16(len(data)), 0, 0xFE00}, data
}

// postOffice is a session of a real SMTP server.
type postOffice struct {
	envelope []string
	got      chan<- string
}

func (*postOffice) AuthMechanisms() []string { return []string{sasl.Plain} }
func (*postOffice) Reset()                   {}
func (*postOffice) Logout() error            { return nil }

func (o *postOffice) Auth(string) (sasl.Server, error) {
	return sasl.NewPlainServer(func(_, user, password string) error {
		o.envelope = append(o.envelope, user+":"+password)
		return nil
	}), nil
}

func (o *postOffice) Mail(from string, _ *smtp.MailOptions) error {
	o.envelope = append(o.envelope, from)
	return nil
}

func (o *postOffice) Rcpt(to string, _ *smtp.RcptOptions) error {
	if strings.HasPrefix(to, "gone") {
		return errors.New("no such user")
	}
	o.envelope = append(o.envelope, to)
	return nil
}

func (o *postOffice) Data(r io.Reader) error {
	message, err := mail.ReadMessage(r)
	if err != nil {
		return err
	}
	body, err := io.ReadAll(message.Body)
	o.got <- fmt.Sprintf("%v|%s|%s|%s", o.envelope, message.Header.Get("Subject"), message.Header.Get("Bcc"), body)
	return err
}

func TestMail(t *testing.T) {
	got := make(chan string, 1)
	server := smtp.NewServer(smtp.BackendFunc(func(*smtp.Conn) (smtp.Session, error) { return &postOffice{got: got}, nil }))
	server.AllowInsecureAuth = true
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	go func() { _ = server.Serve(listener) }()
	t.Cleanup(func() { check(t, server.Close()) })

	p := start(t, card+mailTo(listener.Addr().String()))
	const envelope = "[plc:secret plc@plant.example service@plant.example]"
	for _, c := range [][3]string{
		{"pump", "Pressure is low", envelope + "|Line 1: pump||Pressure is low\r\n"},
		{"\r\nBcc: x", "a\r\n.\r\nb", envelope + "|=?iso-8859-1?q?Line_1:_=0D=0ABcc:_x?=||a\r\n.\r\nb\r\n"},
	} {
		control, data := letter(c[0], c[1])
		p.do(data, control...)
		if text := <-got; text != c[2] {
			t.Errorf("got  %q\nwant %q", text, c[2])
		}
	}
}

// refusing is an SMTP server that fails at one step. "." is the end of the content.
func refusing(t *testing.T, step string, hangUp bool) string {
	t.Helper()
	return listen(t, func(conn *net.TCPConn) {
		text := textproto.NewConn(conn)
		for verb := "greeting"; ; {
			reply := map[string]string{"greeting": "220", "AUTH": "235", "DATA": "354", "QUIT": "221", "EHLO": "250", "MAIL": "250", "RCPT": "250", ".": "250"}[verb]
			if verb == step && hangUp {
				return
			} else if verb == step || reply == "" {
				reply = "550"
			}
			if _ = text.PrintfLine("%s so it is", reply); reply == "354" {
				_, _ = text.ReadDotBytes()
				verb = "."
				continue
			}
			line, err := text.ReadLine()
			if err != nil {
				return
			}
			verb, _, _ = strings.Cut(line, " ")
		}
	})
}

func TestMailServerFails(t *testing.T) {
	for _, c := range []struct {
		step   string
		hangUp bool
		code   mstr.Code
	}{
		{"greeting", true, 0x5104}, {"EHLO", false, 0x5107}, {"AUTH", false, 0x510D}, {"MAIL", false, 0x5108}, {"RCPT", true, 0x5109},
		{"RCPT", false, 0x510A}, {"DATA", false, 0x510B}, {".", false, 0x5105}, {"QUIT", false, 0x5106}, {"none", false, 0},
	} {
		p := start(t, card+mailTo(refusing(t, c.step, c.hangUp)))
		if code := p.run(letter("a", "b")); code != c.code {
			t.Errorf("%+v gives %v", c, code)
		}
	}
}

func TestMailIsChecked(t *testing.T) {
	start(t, card).wantCode(0x5101, 1, 13, 0, 1, 0, 0)
	p := start(t, card+mailTo(silent(t)))
	for first, want := range map[uint16]mstr.Code{0: 0x5103, 4: 0x5103, 2: 0x5102, 0x0301: 0x510C} {
		if code := p.run([]uint16{13, 0, 2, 0, 0}, []uint16{first, 0}); code != want {
			t.Errorf("DATABUF[1] = %04x gives %v", first, code)
		}
	}
	p.wantCode(0x510C, 121, 13, 0, 121, 0, 0)

	control, data := letter("a", "b")
	b := p.scan(&mstr.Block{Enable: true, Control: control, Data: data})
	p.get(0, 10, 0, 0, 0, 0)
	p.wantEnd(b, 0x510E)
	p.scan(b)
	p.clock.Advance(30 * time.Second)
	p.wantEnd(b, 0x5104)
}
