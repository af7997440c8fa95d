package control

import (
	"net/http"

	"github.com/netx-sim/netx-sim/internal/partner"
)

func (c *call) listPartners() (any, error) { return partner.All(c.Simulator), nil }

func (c *call) partner() (partner.Partner, error) {
	p, err := partner.Find(c.Simulator, "", c.PathValue("name"))
	if err != nil {
		return p, refuse(http.StatusNotFound, "%v", err)
	}
	return p, nil
}

func (c *call) readPartner() (any, error) {
	p, err := c.partner()
	if err != nil {
		return nil, err
	}
	return c.readEach(func(address string, q valueQuery) (Value, error) {
		value, err := p.Get(address, q.Length)
		return Value{Address: address, Value: Text(partner.Text(value))}, err
	})
}

func (c *call) writePartner() (any, error) {
	p, err := c.partner()
	if err != nil {
		return nil, err
	}
	var values []Value
	if err := c.decodeJSON(&values); err != nil {
		return nil, err
	}
	for _, v := range values {
		now, err := p.Get(v.Address, 1)
		if err == nil {
			err = p.Set(v.Address, partner.Parse(string(v.Value), now))
		}
		if err != nil {
			return nil, err
		}
	}
	return nil, nil
}
