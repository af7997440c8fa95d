package control

import (
	"context"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/netx-sim/netx-sim/internal/jsonschema"
	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

// startTime is how long an action waits for a device that it has restarted. The manual
// gives a reset 6 s; only a fault makes it longer.
const startTime = 10 * time.Second

func tallySchema() jsonschema.Schema {
	schema := keysOf[fault.Rule]()
	for _, count := range []string{"matched", "fired"} {
		schema["properties"].(jsonschema.Schema)[count] = jsonOf[int]()
	}
	return schema
}

func tallyKeys(tally fault.Tally) map[string]any {
	keys := tomlfile.ToMap(tally.Rule)
	keys["matched"], keys["fired"] = tally.Matched, tally.Fired
	return keys
}

func (c *call) listFaults() (any, error) {
	all := []map[string]any{}
	for _, tally := range c.Simulator.Faults() {
		all = append(all, tallyKeys(tally))
	}
	return all, nil
}

func (c *call) addFault() (any, error) {
	rule, err := table[fault.Rule](c)
	if err != nil {
		return nil, err
	}
	if rule.Name, err = c.Simulator.AddFault(rule); err != nil {
		return nil, err
	}
	return tallyKeys(fault.Tally{Rule: rule}), nil
}

func (c *call) removeFault() (any, error) { return nil, c.Simulator.RemoveFault(c.PathValue("name")) }

func (c *call) removeFaults() (any, error) {
	for _, tally := range slices.Backward(c.Simulator.Faults()) {
		if err := c.Simulator.RemoveFault(tally.Rule.Name); err != nil && !errors.Is(err, sim.ErrNoFault) {
			return nil, err
		}
	}
	return nil, nil
}

// Outcome says where things stand after an action.
type Outcome struct {
	// Time is the simulator's, and Seq that of the journal's latest entry.
	Time time.Time `json:"time"`
	Seq  uint64    `json:"seq"`
}

func (c *call) act() (any, error) {
	action, err := table[scenario.Action](c)
	if err == nil {
		err = c.do(action)
	}
	if err != nil {
		return nil, err
	}
	if action.Restarts() {
		c.awaitStarted(action.Device)
	}
	return Outcome{Time: c.Simulator.Clock().Now().UTC(), Seq: c.Simulator.Journal().Last()}, nil
}

// do stops waiting when the request ends, since a clock.advance of years takes hours.
func (c *call) do(action scenario.Action) error {
	result := make(chan error, 1)
	go func() { result <- c.Simulator.Do(action) }()
	select {
	case err := <-result:
		return err
	case <-c.Context().Done():
		return sim.ErrClosed
	}
}

func (c *call) awaitStarted(device string) {
	ctx, cancel := context.WithTimeout(c.Context(), startTime)
	defer cancel()
	_ = c.Simulator.AwaitStarted(ctx, device) // the action is done either way
}

func (c *call) showScenario() (any, error) {
	text, err := c.Simulator.Scenario().TOML()
	if err != nil {
		return nil, err
	}
	c.w.Header().Set("Content-Type", tomlType)
	_, _ = io.WriteString(c.w, text)
	return streamed{}, nil
}

func (c *call) loadScenario() (any, error) {
	text, err := c.body(tomlfile.MaxSize)
	if err != nil {
		return nil, err
	}
	description, err := scenario.Parse("scenario", text)
	if err == nil {
		err = c.Simulator.Load(description)
	}
	if err != nil {
		return nil, err
	}
	c.awaitStarted("")
	return c.listDevices()
}
