package fault

import (
	"strconv"
	"strings"

	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

// SystemChannel stands for the system channel in [Operation.Channel].
const SystemChannel = -1

// Operation describes something that a device is about to do. Each seam fills in
// the fields that its rules can match.
type Operation struct {
	On      Seam
	Face    string
	Op      string
	Station int
	// At and Size, in bytes, are set for reads and writes of a PLC.
	At   plcmodel.Location
	Size int

	// Channel is a communication channel or [SystemChannel].
	Channel int
	Command packet.Cmd
	File    string
	Zone    int
}

// Match returns the narrowest match that selects the operation.
func (op Operation) Match() Match {
	m := Match{Op: op.Op}
	for _, key := range seams[op.On].matches {
		switch key {
		case "station":
			m.Station = new(op.Station)
		case "address":
			if op.At.Area != 0 {
				m.Address = op.At.String()
			}
		case "face":
			m.Face = op.Face
		case "channel":
			m.Channel = channelName(op.Channel)
		case "command":
			m.Command = op.Command.String()
		case "file":
			m.File = strings.NewReplacer(`\`, `\\`, "[", `\[`, "*", `\*`, "?", `\?`).Replace(op.File)
		case "zone":
			m.Zone = op.Zone
		}
	}
	return m
}

func channelName(channel int) string {
	if channel == SystemChannel {
		return "system"
	}
	return strconv.Itoa(channel)
}
