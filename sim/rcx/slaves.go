package rcx

import (
	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/packet"
)

const (
	slaveLists    = 3
	slaveListSize = 16 // bytes, for the addresses 0 to 127
	// slaveListRoom is kept for the lists at the end of the input image. Its last
	// bytes stay zero: in a 16 KiB window, drivers read them as the chip's ID.
	slaveListRoom = 64

	// firstSlaveHandle keeps handles apart from addresses, which a driver must not confuse.
	firstSlaveHandle = 0x1000

	slavesOK     = 1 // table 54
	slavesFailed = 2
)

func (s Slave) isIn(list uint32) bool {
	return list == body.ConfiguredSlaves || list == body.ActiveSlaves && s.Active || list == body.FaultedSlaves && s.Faulted
}

// SlaveLists returns the bit lists of the configured, the active and the faulted
// slaves, 16 bytes each. Address n is bit n%8 of byte n/8.
func (n Network) SlaveLists() []byte {
	lists := make([]byte, slaveLists*slaveListSize)
	for _, slave := range n.Slaves {
		for i := range slaveLists {
			if slave.isIn(uint32(i + 1)) {
				lists[i*slaveListSize+slave.Address/8%slaveListSize] |= 1 << (slave.Address % 8)
			}
		}
	}
	return lists
}

// slaveListOffset says where in the input image the lists lie, if the inputs leave room.
func (c *Channel) slaveListOffset() (offset int, fits bool) {
	offset = c.layout.Input.Size&^3 - slaveListRoom
	return offset, c.running && c.layout.Extended.Size > 0 && offset >= c.exchange.setup.Input.end()
}

func (c *Channel) masterStatus() dpm.MasterStatus {
	status := dpm.MasterStatus{Configured: uint32(len(c.network.Slaves))}
	for _, slave := range c.network.Slaves {
		if slave.Active {
			status.Active++
		}
		if slave.Faulted {
			status.Faulted++
		}
	}
	switch {
	case status.Faulted > 0:
		status.SlaveState = slavesFailed
	case c.busOn:
		status.SlaveState = slavesOK
	}
	return status
}

// listSlaves is section 5.2.2.
func (c *Channel) listSlaves(r *Request) (any, error) {
	list := decode[uint32](r.Data)
	if list < body.ConfiguredSlaves || list > body.FaultedSlaves {
		return nil, packet.InvalidListType
	}
	answer := []uint32{list}
	for i, slave := range c.network.Slaves {
		if slave.isIn(list) {
			answer = append(answer, firstSlaveHandle+uint32(i))
		}
	}
	return answer, nil
}

// readSlaveInfo is section 5.2.3.
func (c *Channel) readSlaveInfo(r *Request) (any, error) {
	handle := decode[uint32](r.Data)
	if handle-firstSlaveHandle >= uint32(len(c.network.Slaves)) {
		return nil, packet.UnknownHandle
	}
	return body.Encode(handle, c.network.InfoID, c.network.Slaves[handle-firstSlaveHandle].Info), nil
}
