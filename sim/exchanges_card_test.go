package sim_test

import (
	"slices"
	"strings"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/sim/packet"
)

type sentPacket struct{ cmd, id uint32 }

func (p *player) onCard(verb, rest string) bool {
	first, others, _ := strings.Cut(strings.TrimSpace(rest), " ")
	switch verb {
	case "sys", "ch0", "ch1":
		p.put(verb, rest)
	case "=":
		p.answer(rest)
	case "none":
		if _, waiting := p.mailbox.Counts(); waiting != 0 {
			p.failf("%d packets are waiting", waiting)
		}
	case "peek":
		got := make([]byte, len(p.pattern(others).text)/2)
		p.Snapshot().Read(int(p.hexNumber(first)), got)
		p.expect(got, others)
	case "bits":
		mask, want, _ := strings.Cut(strings.TrimSpace(others), " ")
		p.expect([]byte{p.byteAt(first) & byte(p.hexNumber(mask))}, want)
	case "poke":
		p.poke(first, p.bytes(others))
	case "flip":
		p.poke(first, []byte{p.byteAt(first) ^ p.bytes(others)[0]})
	default:
		return false
	}
	return true
}

func (p *player) attached() *host.Card {
	if p.card == nil {
		p.card = p.Card()
		p.mailboxes = map[string]*host.Mailbox{"sys": p.card.Mailbox()}
	}
	return p.card
}

func (p *player) byteAt(offset string) byte {
	var b [1]byte
	p.attached().Image().Read(int(p.hexNumber(offset)), b[:])
	return b[0]
}

func (p *player) poke(offset string, data []byte) {
	p.attached().Image().Write(int(p.hexNumber(offset)), data)
	p.card.Signal()
}

// fields takes the words such as ext=80 out of a line.
func (p *player) fields(line string) (first uint32, fields map[string]uint32, data string) {
	words, fields := token.FindAllString(line, -1), map[string]uint32{}
	rest := slices.DeleteFunc(words[1:], func(word string) bool {
		name, value, is := strings.Cut(word, "=")
		if is = is && word[0] != '"'; is {
			fields[name] = p.hexNumber(value)
		}
		return is
	})
	return p.hexNumber(words[0]), fields, strings.Join(rest, " ")
}

func (p *player) put(name, line string) {
	if card := p.attached(); p.mailboxes[name] == nil {
		channel, err := card.Channel(p.ctx, int(name[2]-'0'))
		p.must(err)
		p.mailboxes[name] = channel.Mailbox()
	}
	cmd, fields, data := p.fields(line)
	header := packet.Header{Dest: 0x20, Src: 0x11, SrcID: 0x22, ID: uint32(len(p.sent) + 1), Cmd: packet.Cmd(cmd), Ext: fields["ext"]}
	if dest, given := fields["dest"]; given {
		header.Dest = dest
	}
	if id, given := fields["id"]; given {
		header.ID = id
	}
	p.mailbox, p.sent = p.mailboxes[name], append(p.sent, sentPacket{cmd, header.ID})
	p.must(p.mailbox.Put(p.ctx, packet.Packet{Header: header, Data: p.bytes(data)}))
}

func (p *player) answer(line string) {
	status, fields, data := p.fields(line)
	got, err := p.mailbox.Get(p.ctx)
	p.must(err)
	_, unasked := fields["cmd"]
	_, otherID := fields["id"]
	if !unasked && !otherID && (!slices.Contains(p.sent, sentPacket{uint32(got.Cmd - 1), got.ID}) || got.Src != 0x11 || got.SrcID != 0x22) {
		p.failf("%+v answers no request", got.Header)
	}
	fields["status"] = status
	for name, value := range map[string]uint32{"status": uint32(got.Status), "ext": got.Ext, "id": got.ID, "len": got.Len, "cmd": uint32(got.Cmd)} {
		if want, given := fields[name]; given && want != value {
			p.failf("%s is %X", name, value)
		}
	}
	p.expect(got.Data, data)
}
