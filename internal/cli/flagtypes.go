package cli

import (
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strconv"
	"strings"

	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim"
)

const off = "off"

// choice is a flag that takes one of some words. The first is the default.
type choice struct {
	words  []string
	chosen int
}

func oneOf(words ...string) choice { return choice{words: words} }

func (c *choice) String() string { return c.words[c.chosen] }
func (c *choice) Type() string   { return strings.Join(c.words, "|") }

func (c *choice) Set(word string) error {
	i := slices.Index(c.words, strings.ToLower(word))
	if i < 0 {
		return fmt.Errorf("it must be %s", tomlfile.Or(c.words))
	}
	c.chosen = i
	return nil
}

// port is a flag that moves a face or turns it off.
type port int

func (p *port) Type() string { return "PORT" }

func (p *port) String() string {
	if *p == sim.Off {
		return off
	}
	return strconv.Itoa(int(*p))
}

func (p *port) Set(word string) error {
	if strings.EqualFold(word, off) {
		*p = sim.Off
		return nil
	}
	number, err := strconv.ParseUint(word, 10, 16)
	if err != nil {
		return errors.New("it must be a port from 1 to 65535, 0 for a free one, or off")
	}
	*p = port(number)
	return nil
}

// listenHost is a flag that takes an address of this machine.
type listenHost netip.Addr

func (h *listenHost) Type() string { return "HOST" }

func (h *listenHost) String() string {
	if addr := netip.Addr(*h); addr.IsValid() {
		return addr.String()
	}
	return ""
}

func (h *listenHost) Set(word string) error {
	if strings.EqualFold(word, "localhost") {
		word = "127.0.0.1"
	}
	addr, err := netip.ParseAddr(strings.Trim(word, "[]"))
	if err != nil {
		return errors.New("it must be an IP address without a port, such as 0.0.0.0; ports have flags of their own")
	}
	*h = listenHost(addr.Unmap())
	return nil
}
