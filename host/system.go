package host

import (
	"context"
	"sync"
	"time"

	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// SystemFolder is the operating system's folder. Those of the channels are 0 to 3.
const SystemFolder = body.SystemChannel

// System is the device's operating system, as reached by packets.
type System struct {
	caller       *caller
	transferring sync.Mutex // the device has one file transfer at a time
}

// NewSystem talks to the operating system through any transport.
func NewSystem(transport Transport) *System { return &System{caller: newCaller(transport)} }

// Call sends a request to the operating system and returns its answer's data. It
// splits and joins fragments, and returns a status other than OK as the error.
func (s *System) Call(ctx context.Context, cmd packet.Cmd, data []byte) ([]byte, error) {
	return s.caller.call(ctx, packet.System, cmd, data)
}

// Info is what a device says about itself.
type Info struct {
	dpm.SystemInfo
	Status dpm.SystemStatus
	// Firmware is that of the operating system or the boot loader.
	Firmware Firmware
	Channels []ChannelInfo
}

// ChannelInfo is what a device says about one communication channel.
type ChannelInfo struct {
	Number   int
	Entry    dpm.ChannelEntry
	Firmware Firmware
	Status   dpm.CommonStatus
}

// Firmware is the answer to Firmware Identify.
type Firmware struct {
	Name string
	// Version is major, minor, build and revision.
	Version [4]uint16
	Date    time.Time
}

// Info asks the device for its identity and state.
func (s *System) Info(ctx context.Context) (info Info, err error) {
	if info.SystemInfo, err = ask[dpm.SystemInfo](ctx, s.caller, packet.ReadSystemInfo); err != nil {
		return info, err
	}
	if info.Status, err = ask[dpm.SystemStatus](ctx, s.caller, packet.ReadSystemStatus); err != nil {
		return info, err
	}
	if info.Firmware, err = s.firmware(ctx, body.SystemChannel); err != nil {
		return info, err
	}
	for number := range dpm.MaxChannels {
		channel, err := s.channelInfo(ctx, number)
		if err != nil {
			return info, err
		}
		if channel.Entry.Type == dpm.CommunicationChannel {
			info.Channels = append(info.Channels, channel)
		}
	}
	return info, nil
}

func (s *System) channelInfo(ctx context.Context, number int) (info ChannelInfo, err error) {
	info.Number = number
	info.Entry, err = ask[dpm.ChannelEntry](ctx, s.caller, packet.ReadChannelInfo, uint32(dpm.Channel{Number: number}.Area()))
	if err != nil || info.Entry.Type != dpm.CommunicationChannel {
		return info, err
	}
	if info.Firmware, err = s.firmware(ctx, uint32(number)); err != nil {
		return info, err
	}
	info.Status, err = ask[dpm.CommonStatus](ctx, s.caller, packet.ReadCommonStatus, uint32(number))
	return info, err
}

func (s *System) firmware(ctx context.Context, channel uint32) (Firmware, error) {
	f, err := ask[body.Firmware](ctx, s.caller, packet.IdentifyFirmware, channel)
	return Firmware{
		Name: string(f.Name[:min(int(f.NameLength), len(f.Name))]), Version: f.Version,
		Date: time.Date(int(f.Year), time.Month(f.Month), int(f.Day), 0, 0, 0, 0, time.UTC),
	}, err
}
