// Package modbusmodel is a Quantum as a Modbus server sees it: registers, coils and
// inputs, and an Ethernet module with its statistics and configuration table.
//
//	node := simulator.ModbusNodes()[0].Model
//	err := node.Write(modbusmodel.Registers, 49, 4242)
//
// It has no program and does no I/O. Elements are numbered as in the PLC, from 1:
// %MW1 is address 0 on the wire. All types are safe for concurrent use.
package modbusmodel

import (
	"fmt"
	"sync"

	"github.com/netx-sim/netx-sim/internal/modbus"
)

// Area is one of a node's four tables.
type Area uint8

// The areas.
const (
	Coils          = Area(modbus.Coils)      // %M
	Inputs         = Area(modbus.Inputs)     // %I
	Registers      = Area(modbus.Registers)  // %MW
	InputRegisters = Area(modbus.InputWords) // %IW
)

// String returns the area's name in a Quantum, such as "%MW".
func (a Area) String() string {
	if a > InputRegisters {
		return fmt.Sprintf("area %d", uint8(a))
	}
	return modbus.Area(a).String()
}

// MaxSize is how many elements an area can have.
const MaxSize = modbus.Addresses

// Config describes a node.
type Config struct {
	// Sizes is indexed by [Area], and counts elements up to MaxSize.
	Sizes [InputRegisters + 1]int
	// WriteProtected refuses writes from the network with exception 01.
	WriteProtected bool
	MAC            [6]byte
	Table          Table
}

// Node is one modelled Quantum.
type Node struct {
	ethernet       *Ethernet
	writeProtected bool

	mu     sync.Mutex
	memory modbus.Memory
}

// New returns a node whose memory is all zeros.
func New(config Config) *Node {
	n := &Node{ethernet: NewEthernet(config.MAC, config.Table), writeProtected: config.WriteProtected}
	for area, size := range config.Sizes {
		n.memory.Read[area] = modbus.NewTable(modbus.Area(area), min(max(size, 0), MaxSize))
	}
	n.memory.Write = n.memory.Read
	return n
}

// Ethernet returns the node's network module.
func (n *Node) Ethernet() *Ethernet { return n.ethernet }

// Size returns how many elements an area has.
func (n *Node) Size(area Area) int {
	if area > InputRegisters {
		return 0
	}
	return n.memory.Read[area].Count
}

// Read returns count elements from number first on. A bit is 0 or 1.
func (n *Node) Read(area Area, first, count int) ([]uint16, error) {
	if err := n.check(area, first, count); err != nil {
		return nil, err
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	table := n.memory.Read[area].Bytes
	if !modbus.Area(area).IsBits() {
		return modbus.Words(table[2*(first-1):][:2*count]), nil
	}
	values := make([]uint16, count)
	for i := range values {
		if modbus.Bit(table, first-1+i) {
			values[i] = 1
		}
	}
	return values, nil
}

// Write stores values from number first on, in any area. Any but 0 sets a bit.
func (n *Node) Write(area Area, first int, values ...uint16) error {
	if err := n.check(area, first, len(values)); err != nil {
		return err
	}
	n.mu.Lock()
	defer n.mu.Unlock()
	table := n.memory.Read[area].Bytes
	if !modbus.Area(area).IsBits() {
		copy(table[2*(first-1):], modbus.Bytes(values))
		return nil
	}
	for i, value := range values {
		modbus.SetBit(table, first-1+i, value != 0)
	}
	return nil
}

func (n *Node) check(area Area, first, count int) error {
	if size := n.Size(area); first < 1 || count < 0 || area > InputRegisters || count > size-(first-1) {
		return fmt.Errorf("%d elements from %s%d on are not within %[2]s1 to %[2]s%[4]d", count, area, first, size)
	}
	return nil
}
