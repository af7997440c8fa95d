package recordfile

import (
	"bytes"
	"encoding/json"

	"github.com/netx-sim/netx-sim/sim/journal"
)

// Lines is the journal's own format, JSON Lines.
type Lines struct{ buffer bytes.Buffer }

// Kind implements [Format].
func (*Lines) Kind() (noun, magic string) { return "journal", `{"seq":` }

// Begin implements [Format].
func (*Lines) Begin() {}

// Encode implements [Format].
func (l *Lines) Encode(entries []journal.Entry) ([]byte, error) {
	l.buffer.Reset()
	encoder := json.NewEncoder(&l.buffer)
	for i := range entries {
		if err := encoder.Encode(&entries[i]); err != nil {
			return nil, err
		}
	}
	return l.buffer.Bytes(), nil
}
