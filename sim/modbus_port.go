package sim

import (
	"fmt"
	"net/netip"
	"sync/atomic"

	"github.com/netx-sim/netx-sim/internal/tcpserver"
)

// modbusBacklog bounds a card's clients before its stack has counted them against its own sockets.
const modbusBacklog = 32

// modbusPort is where a channel's server listens. It outlives the starts of the stack.
type modbusPort struct {
	server *tcpserver.Server // guarded by the core; nil until it is needed
	serve  atomic.Pointer[func(*tcpserver.Conn)]
}

// reservePort takes the port at once, so that it is known before the bus is on.
func (c *modbusChannel) reservePort(number int) error {
	d, w := c.machine, c.machine.world
	place := claim{w.options.hostFor(d.network.scenarioIP), fmt.Sprint("modbus channel ", number, " port ", c.settings.Port)}
	if err := c.open(w.ports.next(place, c.settings.Port)); err != nil {
		return &ListenError{Device: d.name, Face: "modbus", Err: err}
	}
	c.port.server.Down()
	w.ports.note(place, c.port.server.Addr().Port())
	return nil
}

func (c *modbusChannel) open(addr netip.AddrPort) (err error) {
	c.port.server, err = tcpserver.Listen(addr, tcpserver.Config{
		MaxConnections: modbusBacklog, Clock: c.machine.world.options.Clock, Faults: c.machine.faults, Face: "server",
		Serve: func(conn *tcpserver.Conn) {
			if serve := c.port.serve.Load(); serve != nil && *serve != nil {
				(*serve)(conn)
			}
		},
	})
	return err
}

// listen runs on the core.
func (c *modbusChannel) listen(serve func(*tcpserver.Conn)) error {
	c.port.serve.Store(&serve)
	host := c.machine.world.options.hostFor(c.machine.network.ip())
	switch server := c.port.server; {
	case serve != nil && server == nil: // a firmware file has brought the stack here
		return c.open(netip.AddrPortFrom(host, uint16(c.settings.Port)))
	case serve != nil:
		return server.Up(host)
	case server != nil:
		server.Down()
	}
	return nil
}

// ModbusAddr returns the host:port of a channel's Modbus server, which answers while
// the bus is on. It is "" for a channel that has never had that stack.
func (d *Device) ModbusAddr(channel int) string {
	c := d.modbusChannel(channel)
	if c == nil {
		return ""
	}
	c.machine.core.Lock()
	defer c.machine.core.Unlock()
	if c.port.server == nil {
		return ""
	}
	return c.port.server.Addr().String()
}
