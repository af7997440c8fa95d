package sim

import (
	"errors"
	"fmt"
	"net/netip"
	"sync"

	"github.com/netx-sim/netx-sim/internal/modbusface"
	"github.com/netx-sim/netx-sim/internal/mstrnet"
	"github.com/netx-sim/netx-sim/internal/tcpserver"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/modbusmodel"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

// ModbusNode is a running [scenario.ModbusNode]. A load or reset of the scenario replaces its Model.
type ModbusNode struct {
	Name string
	// IP is the address in a card's requests, and TCP the host:port for outside clients.
	IP    netip.Addr
	TCP   string
	Model *modbusmodel.Node
}

// ModbusNodes returns the nodes in the scenario's order.
func (s *Simulator) ModbusNodes() []ModbusNode {
	var nodes []ModbusNode
	for _, n := range s.world.Load().nodes.all {
		nodes = append(nodes, n.ModbusNode)
	}
	return nodes
}

// modbusNodes is the Modbus side of a world. Its maps change only while that is built.
type modbusNodes struct {
	all   []*modbusNode
	byIP  map[netip.Addr]*modbusNode
	drops map[int]*modbusmodel.Node
	plus  *mstrnet.PlusNetwork
	cards map[*machine]*modbusCard
	// connections has the goroutines of all cards' clients.
	connections sync.WaitGroup

	// faults are the first device's. armed is closed once they are there.
	faults *fault.Injector
	armed  chan struct{}
}

func (ns *modbusNodes) start(w *world) error {
	ns.byIP, ns.drops, ns.plus = map[netip.Addr]*modbusNode{}, map[int]*modbusmodel.Node{}, mstrnet.NewPlusNetwork(w.options.Clock)
	ns.armed, ns.cards = make(chan struct{}), map[*machine]*modbusCard{}
	for _, m := range w.machines {
		ns.cards[m] = &modbusCard{machine: m, log: modbusface.NewLog(w.options.Journal, m.name)}
	}
	for _, description := range w.resolved.ModbusNodes {
		if err := ns.add(w, description); err != nil {
			return err
		}
	}
	return nil
}

// admit is called for each channel of a device, in order, before the device starts.
func (ns *modbusNodes) admit(d *machine) *modbusCard {
	if ns.faults == nil {
		ns.faults = d.faults
		close(ns.armed)
	}
	return ns.cards[d]
}

func (ns *modbusNodes) add(w *world, d scenario.ModbusNode) (err error) {
	n := &modbusNode{nodes: ns, log: modbusface.NewLog(w.options.Journal, d.Name), fromCards: map[netip.AddrPort]bool{}}
	n.Name, n.IP = d.Name, netip.MustParseAddr(d.IP)
	if n.Model, err = buildNode(d, n.IP); err != nil {
		return err
	}
	place := claim{w.options.hostFor(n.IP), fmt.Sprint("modbus node ", d.Name, " port ", d.Port)}
	n.server, err = tcpserver.Listen(w.ports.next(place, d.Port), tcpserver.Config{
		Serve: n.serve, MaxConnections: maxNodeClients, FixedLimit: n.log.Source, Clock: w.options.Clock,
	})
	if err != nil {
		return &ListenError{Device: d.Name, Face: "modbus", Err: err}
	}
	w.ports.note(place, n.server.Addr().Port())
	n.TCP, ns.all, ns.byIP[n.IP] = n.server.Addr().String(), append(ns.all, n), n
	if d.SymaxDrop != 0 {
		ns.drops[d.SymaxDrop] = n.Model
	}
	if len(d.PlusRoute) > 0 {
		var route mstrnet.Route
		for i, hop := range d.PlusRoute {
			route[i] = byte(hop)
		}
		ns.plus.Add(route, n.Model, d.GlobalData)
	}
	return nil
}

func buildNode(d scenario.ModbusNode, ip netip.Addr) (*modbusmodel.Node, error) {
	address := ip.As4()
	node := modbusmodel.New(modbusmodel.Config{
		Sizes: [...]int{
			modbusmodel.Coils: *d.Sizes.Coils, modbusmodel.Inputs: *d.Sizes.Inputs,
			modbusmodel.Registers: *d.Sizes.Registers, modbusmodel.InputRegisters: *d.Sizes.InputRegisters,
		},
		WriteProtected: d.WriteProtected,
		MAC:            [6]byte{0x00, 0x00, 0x54, address[1], address[2], address[3]}, // Modicon's prefix
		Table:          modbusmodel.NewTable(ip, netip.AddrFrom4([4]byte{255, 255, 255, 0}), netip.Addr{}),
	})
	var errs []error
	for area, values := range map[modbusmodel.Area]map[int]int{modbusmodel.Registers: d.Registers, modbusmodel.InputRegisters: d.InputRegisters} {
		for number, value := range values {
			errs = append(errs, node.Write(area, number, uint16(value)))
		}
	}
	for area, values := range map[modbusmodel.Area]map[int]bool{modbusmodel.Coils: d.Coils, modbusmodel.Inputs: d.Inputs} {
		for number, on := range values {
			if on {
				errs = append(errs, node.Write(area, number, 1))
			}
		}
	}
	return node, errors.Join(errs...)
}

// servers yields those of the nodes and of the cards, once the devices have stopped.
func (ns *modbusNodes) servers(yield func(*tcpserver.Server) bool) {
	for _, n := range ns.all {
		if !yield(n.server) {
			return
		}
	}
	for _, card := range ns.cards {
		for _, c := range card.channels {
			if c.port.server != nil && !yield(c.port.server) {
				return
			}
		}
	}
}

func (ns *modbusNodes) stop() {
	for server := range ns.servers {
		server.Retire()
	}
	ns.connections.Wait()
}

func (ns *modbusNodes) freePorts() {
	for server := range ns.servers {
		server.Close()
	}
}
