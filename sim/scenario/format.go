package scenario

import (
	"fmt"
	"maps"

	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

// TOML returns the scenario as the text of a file that needs no other: the
// dumps of data blocks become values.
func (s *Scenario) TOML() (string, error) {
	whole := clone(*s)
	for i := range whole.PLCs {
		if err := whole.PLCs[i].inlineImages(); err != nil {
			return "", err
		}
	}
	return tomlfile.Format(whole), nil
}

func (p *PLC) inlineImages() error {
	if len(p.Images) == 0 {
		return nil
	}
	// Values lie on top of the images, and keys of one table have no order.
	cpu, err := PLC{DB: p.DB, Sizes: p.Sizes, Images: p.Images, Values: p.Values}.Build(0, nil)
	if err != nil {
		return err
	}
	values, _ := plcmodel.ParseValues(p.Values) // Build has parsed them
	sizes, table := map[int]int{}, map[string]any{}
	maps.Copy(sizes, p.DB)
	for _, v := range values {
		if v.Address.Area != plcmodel.DB || p.Images[v.Address.DB] == nil {
			table[v.Address.String()] = Literal(v)
		}
	}
	for db := range p.Images {
		sizes[db], _ = cpu.Size(plcmodel.DB, db)
		block := plcmodel.Value{Address: plcmodel.Address{Location: plcmodel.Location{Area: plcmodel.DB, DB: db}}, Data: make([]byte, sizes[db])}
		if err := cpu.Read(block.Address.Location, block.Data); err != nil {
			return err
		}
		table[block.Address.String()] = Literal(block)
	}
	p.DB, p.Values, p.Load, p.Images = sizes, table, nil, nil
	return nil
}

// Literal returns what stands for a value's bytes in a table such as [PLC.Values],
// under the key of its address.
func Literal(v plcmodel.Value) any {
	if v.Address.IsBit() {
		return v.Data[0] == 1
	}
	return map[string]any{"type": "BYTES", "value": fmt.Sprintf("% x", v.Data)}
}
