package runner

import "github.com/netx-sim/netx-sim/sim/plcmodel"

// place is one PLC of a run, across resets.
type place struct {
	device  string
	station int
}

// cell is one byte of a PLC's memory.
type cell struct {
	place
	area       plcmodel.Area
	db, offset int
}

func (p place) cell(at plcmodel.Address, i int) cell {
	return cell{p, at.Area, at.DB, at.Offset*at.Area.ElementSize() + i}
}

// written has the values that a cell was given, as a whole and in each bit. With it, a
// write costs the same however many steps wait for one.
type written struct {
	bytes [256]bool
	bits  [8][2]bool
}

// awaitedWrite is a value with the record of each of its bytes.
type awaitedWrite struct {
	plcmodel.Value
	cells []*written
}

func (w *witness) await(s subject, value plcmodel.Value) awaitedWrite {
	write := awaitedWrite{Value: value}
	for i := range value.Data {
		c := place{s.device.Name(), s.station}.cell(value.Address, i)
		if w.cells[c] == nil {
			w.cells[c] = &written{}
		}
		write.cells = append(write.cells, w.cells[c])
	}
	return write
}

func (a awaitedWrite) isSeen() bool {
	if a.Address.IsBit() {
		return a.cells[0].bits[a.Address.Bit][a.Data[0]&1]
	}
	for i, wanted := range a.Data {
		if !a.cells[i].bytes[wanted] {
			return false
		}
	}
	return true
}

// watchPLCs is needed again after a reset, which makes new ones.
func (w *witness) watchPLCs() {
	watched := map[place]bool{}
	for c := range w.cells {
		watched[c.place] = true
	}
	for p := range watched {
		if d := w.simulator.Device(p.device); d != nil && d.PLC(p.station) != nil {
			d.PLC(p.station).OnWrite(func(v plcmodel.Value) { w.note(p, v) })
		}
	}
}

func (w *witness) note(p place, v plcmodel.Value) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for i, value := range v.Data {
		switch seen := w.cells[p.cell(v.Address, i)]; {
		case seen == nil:
		case v.Address.IsBit():
			seen.bits[v.Address.Bit][value&1] = true
		default:
			seen.bytes[value] = true
			for bit := range seen.bits {
				seen.bits[bit][value>>bit&1] = true
			}
		}
	}
}
