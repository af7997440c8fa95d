package modbusstack_test

import (
	"net"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/netx-sim/netx-sim/internal/testkit"
	"github.com/netx-sim/netx-sim/sim/modbusmodel"
)

var polled = regexp.MustCompile(`(?m)^\[\d+\]:\s+(\S+)`)

// mbpoll polls once, or writes values, and returns what it has read. Its references count from 1.
func mbpoll(t *testing.T, address, flags string, values ...string) string {
	t.Helper()
	host, port, err := net.SplitHostPort(address)
	check(t, err)
	args := slices.Concat(strings.Fields("-m tcp -1 -o 10 "+flags), []string{"-p", port, host}, values)
	var read []string
	for _, match := range polled.FindAllStringSubmatch(testkit.Output(t, testkit.Program(t, "mbpoll"), args...), -1) {
		read = append(read, match[1])
	}
	return strings.Join(read, " ")
}

func wantPoll(t *testing.T, address, flags, want string) {
	t.Helper()
	if got := mbpoll(t, address, flags); got != want {
		t.Errorf("mbpoll %s read %q, want %q", flags, got, want)
	}
}

func TestMbpollAgainstNode(t *testing.T) {
	p := start(t, q1)
	node := p.ModbusNodes()[0].TCP
	wantPoll(t, node, "-r 49 -c 2", "1 2")
	wantPoll(t, node, "-t 3 -r 101 -c 4", "1 2 3 4")
	wantPoll(t, node, "-t 0 -c 4", "1 0 1 0")
	wantPoll(t, node, "-t 1 -c 2", "0 1")
	mbpoll(t, node, "-r 5", "4242")
	mbpoll(t, node, "-r 6", "11", "12")
	p.wantNode(modbusmodel.Registers, 5, 4242, 11, 12)
	mbpoll(t, node, "-t 0 -r 1", "0")
	mbpoll(t, node, "-t 0 -r 2", "1", "0", "1")
	p.wantNode(modbusmodel.Coils, 1, 0, 1, 0, 1)
}

func TestMbpollAgainstImages(t *testing.T) {
	p := start(t, card+`mode = "io"`)
	server := p.device.ModbusAddr(0)
	check(t, p.channel.WriteOutput(p.ctx, 2, hex("9210")))
	wantPoll(t, server, "-t 3 -r 2", "4242")
	mbpoll(t, server, "-r 3", "258", "3")
	wantBytes(t, p.input(4, 4), hex("0201 0300"))
}

func TestMbpollAgainstHost(t *testing.T) {
	testkit.Program(t, "mbpoll")
	p := start(t, card)
	p.call(0x2F10, nil, 0)
	served := make(chan error)
	go func() {
		indication, err := p.channel.Mailbox().Get(p.ctx)
		if err == nil {
			wantBytes(t, indication.Data, fields(loopback, 17, 3, 0, 48, 2))
			indication.Cmd, indication.Data = 0x3F07, append(indication.Data, hex("9210 0b00")...)
			err = p.channel.Mailbox().Put(p.ctx, indication)
		}
		served <- err
	}()
	wantPoll(t, p.device.ModbusAddr(0), "-a 17 -r 49 -c 2", "4242 11")
	check(t, <-served)
}
