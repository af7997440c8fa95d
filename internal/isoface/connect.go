package isoface

import (
	"errors"
	"fmt"

	"github.com/netx-sim/netx-sim/internal/mishap"
	"github.com/netx-sim/netx-sim/internal/s7"
	"github.com/netx-sim/netx-sim/sim/journal"
)

// connect takes the first packet.
func (c *client) connect(packet []byte) error {
	err := c.readCall(packet)
	station := c.called()
	if err == nil && station != nil {
		c.log = station.Log
	}
	c.log.Frame(journal.Request, c.number, packet)
	if err != nil {
		return err
	}
	if station == nil {
		c.send(c.call.refusal(reasonUnknownAddress))
		return c.noSuchStation()
	}
	if station.away.Running() {
		c.send(c.call.refusal(reasonUnknownAddress))
		return errors.New("the call is refused: a fault has made the CPU leave")
	}
	if c.session, err = station.CPU.Open(s7.MaxPDUSize); err != nil {
		c.send(c.call.refusal(reasonCongestion))
		return fmt.Errorf("the call is refused: %w; the PLC's key max_connections sets how many it has", err)
	}
	c.station, station.clients = station, append(station.clients, c)
	c.timer, c.courier = c.Core.NewTimer(c.advance), mishap.Courier{Lock: c.Core, Send: c.sendPDU}
	c.send(c.call.confirm())
	return nil
}

func (c *client) readCall(packet []byte) error {
	t, err := parseTPDU(packet)
	if err != nil {
		return err
	}
	if t.kind != typeConnect {
		return violationf(causeBadType, "the first TPDU must be a connect request (0xE0), not 0x%02X", t.kind)
	}
	c.call, err = parseCall(t)
	return err
}

func (c *client) called() *Station {
	for i, station := range c.Stations {
		if len(c.Stations) == 1 || c.call.station != nil && *c.call.station == station.Address {
			return &c.Stations[i]
		}
	}
	return nil
}

func (c *client) noSuchStation() error {
	if len(c.Stations) == 0 {
		return errors.New("the call is refused: the device has no PLC")
	}
	var addresses []int
	for _, station := range c.Stations {
		addresses = append(addresses, station.Address)
	}
	return fmt.Errorf("the call is refused: the second byte of the called TSAP (rack * 32 + slot) must be one of the stations %v", addresses)
}
