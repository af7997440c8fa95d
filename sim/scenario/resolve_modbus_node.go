package scenario

import (
	"fmt"
	"maps"
	"net/netip"
	"slices"
	"strings"
)

const (
	defaultAreaSize = 10_000
	maxAreaSize     = 1 << 16
)

// nodeClaims says which node has taken a name, an address, a route or a drop.
type nodeClaims map[string]int

func (r *resolver) resolveModbus() {
	taken := nodeClaims{}
	for i, node := range r.in.ModbusNodes {
		r.checkNode(&node, i, taken)
		r.out.ModbusNodes = append(r.out.ModbusNodes, node)
	}
	r.fillNodes(taken)
	for m, device := range r.out.Devices {
		for i, channel := range device.Channels {
			r.checkModbusChannel(channel.Modbus, r.members[m].at.With("channel", i, "modbus"), taken)
		}
	}
}

func (r *resolver) checkNode(n *ModbusNode, i int, taken nodeClaims) {
	at := path{"modbus_node", i}
	claim := func(key, what string) {
		if other, found := taken[what]; found {
			r.Addf(at.With(key), "the %s is taken by another modbus_node (%s)", what, r.Where(path{"modbus_node", other, key}))
		} else {
			taken[what] = i
		}
	}
	if n.Name != "" {
		if _, isDevice := r.named[strings.ToLower(n.Name)]; isDevice {
			r.Addf(at.With("name"), "the name %s is taken by a device; the journal must tell them apart", quote(n.Name))
		} else if !safeName.MatchString(n.Name) || len(n.Name) > maxNameLength {
			r.Addf(at.With("name"), "the name %s is not plain; use up to %d of A to Z, digits, - and _", quote(n.Name), maxNameLength)
		}
		claim("name", "name "+strings.ToLower(n.Name))
	}
	if n.IP != "" && r.checkHostIP(at.With("ip"), n.IP) {
		claim("ip", "ip "+n.IP)
	}
	if n.SymaxDrop != 0 {
		claim("symax_drop", fmt.Sprint("drop ", n.SymaxDrop))
	}
	if len(n.PlusRoute) > 0 && !r.Failed(at.With("plus_route")) {
		claim("plus_route", fmt.Sprint("route ", n.PlusRoute))
		r.checkBridges(n.PlusRoute, i, taken)
	}
	if len(n.GlobalData) > 0 && len(n.PlusRoute) != 1 && !r.Failed(at.With("plus_route")) {
		r.Addf(at.With("global_data"), "global data passes no bridge and needs Modbus Plus; give the node a plus_route of one address")
	}
	r.sizeArea(at, "registers", &n.Sizes.Registers, slices.Sorted(maps.Keys(n.Registers)))
	r.sizeArea(at, "input_registers", &n.Sizes.InputRegisters, slices.Sorted(maps.Keys(n.InputRegisters)))
	r.sizeArea(at, "coils", &n.Sizes.Coils, slices.Sorted(maps.Keys(n.Coils)))
	r.sizeArea(at, "inputs", &n.Sizes.Inputs, slices.Sorted(maps.Keys(n.Inputs)))
}

// checkBridges makes sure that no station is both a node and a bridge.
func (r *resolver) checkBridges(route []int, i int, taken nodeClaims) {
	for hops := 1; hops <= len(route); hops++ {
		rival := fmt.Sprint("bridge ", route)
		if hops < len(route) {
			rival, taken[fmt.Sprint("bridge ", route[:hops])] = fmt.Sprint("route ", route[:hops]), i
		}
		if other, found := taken[rival]; found {
			r.Addf(path{"modbus_node", i, "plus_route"}, "the station at %v would be both a node and a bridge (%s); give one another address",
				route[:hops], r.Where(path{"modbus_node", other, "plus_route"}))
		}
	}
}

func (r *resolver) sizeArea(at path, key string, size **int, numbers []int) {
	if len(numbers) > 0 {
		fill(size, min(max(defaultAreaSize, numbers[len(numbers)-1]), maxAreaSize))
	}
	fill(size, defaultAreaSize)
	for _, number := range numbers {
		if (number < 1 || number > **size) && !r.Failed(at.With("sizes", key)) {
			r.Addf(at.With(key, fmt.Sprint(number)), "%s has the number %d; the node has 1 to %d, and 1 is address 0 on the wire", key, number, **size)
			return
		}
	}
}

func (r *resolver) checkHostIP(at path, text string) bool {
	ip, err := netip.ParseAddr(text)
	if err != nil || !ip.Is4() || !ip.IsGlobalUnicast() && !ip.IsLoopback() && !ip.IsLinkLocalUnicast() {
		r.Addf(at, `ip is %s; it must be the IPv4 address of one host, such as "192.168.10.1"`, quote(text))
	}
	return !r.Failed(at)
}

// fillNodes gives out names and addresses that no node has asked for.
func (r *resolver) fillNodes(taken nodeClaims) {
	isTaken := func(what string) bool { _, found := taken[what]; return found }
	ip, number := netip.AddrFrom4([4]byte{192, 168, 10, 0}), 0
	for i := range r.out.ModbusNodes {
		n := &r.out.ModbusNodes[i]
		for n.IP == "" {
			if ip = ip.Next(); !isTaken("ip " + ip.String()) {
				n.IP, taken["ip "+ip.String()] = ip.String(), i
			}
		}
		for n.Name == "" {
			number++
			name := fmt.Sprint("node", number)
			if _, isDevice := r.named[name]; !isDevice && !isTaken("name "+name) {
				n.Name = name
			}
		}
	}
}
