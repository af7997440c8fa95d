package sim_test

import (
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/simtest"
)

// Each line is: handle, method, request > result, reply. The layouts are those of
// Hilscher's server, and the words those of testdata/exchanges.
const marshallerCalls = `
	0        00 > 0 l:0x00090000
	0        01 l:1 > 0 l:0x80000001
	0        05 > 800A0005
	00000001 01 > 800A0004
	80000003 09 l:164 > 800B0032
	80000001 01 > 0
	80000001 03 l:36 > 0 ??*32 l:1
	80000001 04 > 800A0011
	80000001 05 l:0 l:109 > 0 l:0 "cifX0" 00*11 "gw1" 00*13 ??*17 l:1 l:65536 "netX" ??*44
	80000001 06 l:0 l:0 l:40 > 0 "cifX0" 00*11 "gw1" 00*13 l:1250410 l:20001
	80000001 08 l:5 "cifX1" l:0 > 800A0002
	80000001 08 l:5 "CIFX0" l:1 > 800A0003
	80000001 08 l:5 "CIFX0" l:0 > 0 l:0x80000003
	80000001 09 l:3 "gw1" > 0 l:0x80FF0002
	80FF0002 02 l:1 l:24 > 0 l:0 l:65536 l:124 l:1250410 l:20001 l:1
	80FF0002 02 l:4 l:8 > 0 00*8
	80FF0002 04 > 0 l:0 l:32
	80FF0002 06 l:100 l:0 > 800C0019
	80FF0002 05 l:40 00*28 l:0x1EF4 00*8 l:1000 > 0
	80FF0002 06 l:100 l:5000 > 0 00*16 l:12 00*8 l:0x1EF5 00*8 l:0x40000001 00*8
	80FF0002 08 l:0 00*36 > 0 ??*4 "A.BIN" 00*11 02 00*3 l:3
	80FF0002 07 > 800A0011
	80000003 09 l:164 > 0 ??*40 w:1 w:0 w:1 w:0 ?? "PRO" ...
	80000003 7F > 800A0006
	80000003 11 l:1 l:0 l:0 > 0 ??*4
	80000003 11 l:2 l:0 l:0 > 0 l:1
	80000003 12 l:0 l:0 l:1000 l:2 > 800C0021 00 00
	80000003 15 l:1 l:0 l:5000 > 0 l:1
	80000003 13 l:0 l:0 l:5000 l:2 ab cd > 0
	80000003 14 l:0 l:0 l:2 > 0 ab cd
	80000003 12 l:0 l:0 l:5000 l:2 > 0 ??*2
	80000003 12 l:0 l:0 l:5000 l:2 > 0 ab cd
	80000003 12 l:0 l:5759 l:5000 l:2 > 800A0008
	80000003 23 l:1 l:0 l:12 > 0 l:5760 ??*4 l:4
	80000003 07 l:1 l:0 l:5000 > 0 l:1
	80000003 17 l:1 l:0 l:4 > 0 l:0x0F
	80000003 07 l:0 l:0 l:5000 > 0 l:0
	80000003 17 l:2 l:0 l:1 00 > 800A0006
	80000003 18 l:1 l:0 l:1 > 0 04
	80000003 10 l:1 l:0 > 0 l:1
	80000003 16 l:1 l:4 l:4 > 0 l:1
	80000003 10 l:0 l:0 > 0 ??*4
	80000003 04 l:40 l:0x20 00*24 l:0x2F02 00*8 l:1000 > 0
	80000003 06 l:40 > 0 l:0x20 00*24 l:0x2F02 00*8
	80000003 05 l:100 l:5000 > 0 ??*40 l:1000
	80000003 03 > 0 l:0 l:32
	80000003 20 00*36 > 0 ??*4 "A.BIN" ...
	80000003 21 00*36 > 800A0014 ...
	80000003 08 l:2 l:5000 > 0
	80FF0002 11 l:5000 l:2 > 0
	80FF0002 02 l:2 l:48 > 0 "BOOT" ...
	80FF0002 03 l:5000 > 0
	80000003 15 l:2 l:0 l:0 > 0 l:0
	80000003 01 > 0
	80000003 03 > 800B0032
	80FF0002 01 > 0
	80000001 02 > 0
	80000001 02 > 800B0034`

func TestMarshaller(t *testing.T) {
	b := simtest.Start(t, cifX+onePLC+"[[io]]\ndirection = 'in'\naddress = 'DB1.DBW0'\n[[io]]\ndirection = 'out'\naddress = 'DB1.DBW0'", simtest.Strict())
	check(t, b.Files().Write(0, "A.BIN", []byte("abc")))
	p, conn, le := &player{t: t}, dial(t, b.NetXAddr()), binary.LittleEndian
	for line := range strings.Lines(strings.TrimSpace(marshallerCalls)) {
		p.place = strings.TrimSpace(line)
		request, reply, _ := strings.Cut(p.place, " > ")
		handle, _, rest := p.fields(request)
		method, _, arguments := p.fields(rest)
		data := p.bytes(arguments)
		call := slices.Concat(le.AppendUint32(le.AppendUint32(nil, handle), method), p.bytes("l:1 l:0"), le.AppendUint32(nil, uint32(len(data))), data)
		_, err := conn.Write(slices.Concat(p.bytes("a55a5aa5"), le.AppendUint32(nil, uint32(len(call))), p.bytes("w:0 w:0x200 00*8"), call))
		p.must(err)

		headers := make([]byte, 60) // of the ack, the reply and its call
		_, err = io.ReadFull(conn, headers)
		p.must(err)
		p.expect(headers, "a55a5aa5 l:0 w:0 w:0x8000 00*8  a55a5aa5 ??*6 w:0x200 ...")
		got := make([]byte, le.Uint32(headers[56:]))
		_, err = io.ReadFull(conn, got)
		p.must(err)
		result, _, want := p.fields(reply)
		if found := le.Uint32(headers[52:]); found != result {
			p.failf("the result is %08X", found)
		}
		p.expect(got, want)
	}
}

func TestACardHasOneHostAtATime(t *testing.T) {
	b, ctx := simtest.Start(t, ""), patiently(t)
	remote, err := host.DialNetX(ctx, b.NetXAddr())
	check(t, err)
	if _, err := b.Host(); !errors.Is(err, host.ErrAttached) {
		t.Errorf("a local host beside a remote one: %v", err)
	}
	check(t, remote.Close())
	await(t, b, journal.Filter{Face: "netx", Kind: "disconnect"}, 1)
	b.Card()
	if _, err := host.DialNetX(ctx, b.NetXAddr()); !errors.Is(err, host.ErrAttached) {
		t.Errorf("a remote host beside a local one: %v", err)
	}
}
