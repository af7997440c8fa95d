// Package level is a tiny driver. Its test shows how to put a device into a Go test.
package level

import (
	"context"
	"encoding/binary"
	"errors"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

const station, tries = 2, 3

// Read returns the tank's level from DB1.DBW0 of the PLC behind a gateway.
func Read(ctx context.Context, gateway string) (litres uint16, err error) {
	plc, err := host.Dial(ctx, gateway)
	if err != nil {
		return 0, err
	}
	word := make([]byte, 2)
	for range tries {
		if err = plc.Read(ctx, station, plcmodel.Location{Area: plcmodel.DB, DB: 1}, word); err == nil {
			break
		}
	}
	return binary.BigEndian.Uint16(word), errors.Join(err, plc.Disconnect(ctx, station), plc.Close())
}
