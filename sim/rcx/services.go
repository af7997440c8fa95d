package rcx

import (
	"errors"
	"fmt"
	"math"

	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// service is one command that the kernel answers itself, for the system, for a
// channel, or for both. A handler returns the answer's data as [body.Encode] takes
// it, or an error that holds a [packet.Status].
type service struct {
	min, max uint32 // ulLen
	system   func(*Kernel, *Request) (any, error)
	channel  func(*Channel, *Request) (any, error)
	// ownSequence is set if the handler gives ulExt a meaning of its own.
	ownSequence bool
}

const anyLength = math.MaxUint32

var services = map[packet.Cmd]service{
	packet.SystemReset:         {min: 8, max: 8, system: (*Kernel).resetByPacket},
	packet.ReadSystemInfo:      {system: (*Kernel).readSystemInfo},
	packet.ReadChannelInfo:     {min: 4, max: 4, system: (*Kernel).readChannelInfo},
	packet.ReadSystemControl:   {system: (*Kernel).readSystemControl},
	packet.ReadSystemStatus:    {system: (*Kernel).readSystemStatus},
	packet.ReadControl:         aboutChannel(4, (*Channel).readControl),
	packet.AbortUpload:         {system: (*Kernel).abortUpload, ownSequence: true},
	packet.StartUpload:         {min: 14, max: anyLength, system: (*Kernel).startUpload},
	packet.StartDownload:       {min: 18, max: anyLength, system: (*Kernel).startDownload},
	packet.DownloadData:        {min: 8, max: anyLength, system: (*Kernel).downloadData, ownSequence: true},
	packet.AbortDownload:       {system: (*Kernel).abortDownload, ownSequence: true},
	packet.FileMD5:             {min: 6, max: anyLength, system: (*Kernel).fileMD5},
	packet.DeleteFile:          {min: 6, max: anyLength, system: (*Kernel).deleteFile},
	packet.UploadData:          {system: (*Kernel).uploadData, ownSequence: true},
	packet.ListFolder:          {min: 6, max: anyLength, system: (*Kernel).listFolder, ownSequence: true},
	packet.IdentifyFirmware:    {min: 4, max: 4, system: (*Kernel).identifyFirmware, channel: (*Channel).identifyFirmware},
	packet.IdentifyHardware:    {system: (*Kernel).identifyHardware},
	packet.ReadSecurityMemory:  {min: 4, max: 4, system: (*Kernel).readZone},
	packet.WriteSecurityMemory: {min: 36, max: 36, system: (*Kernel).writeZone},
	packet.StartFirmware:       {min: 4, max: 4, system: (*Kernel).startFirmware},
	packet.ReadPerformance:     {min: 4, max: 8, system: (*Kernel).readPerformance}, // the manual says 8, the headers 4
	packet.RealTimeClock:       {min: 12, max: 12, system: (*Kernel).timeCommand},
	packet.SetMAC:              {min: 12, max: 12, system: (*Kernel).setMAC},
	packet.ReadLicense:         {system: (*Kernel).readLicense},
	packet.ReadHardwareInfo:    {system: (*Kernel).readHardwareInfo},
	packet.ReadBlockInfo:       {min: 8, max: 8, system: (*Kernel).readBlockInfo},
	packet.ReadFlags:           {min: 4, max: 4, system: (*Kernel).readFlags},
	packet.ReadCommonStatus:    aboutChannel(4, (*Channel).readCommonStatus),
	packet.ReadExtendedStatus:  aboutChannel(12, (*Channel).readExtendedStatus),

	packet.GetWatchdogTime:       {channel: (*Channel).getWatchdogTime},
	packet.SetWatchdogTime:       {min: 4, max: 4, channel: (*Channel).setWatchdogTime},
	packet.ListSlaves:            {min: 4, max: 4, channel: (*Channel).listSlaves},
	packet.ReadSlaveInfo:         {min: 4, max: 4, channel: (*Channel).readSlaveInfo},
	packet.ReadIOInfo:            {channel: (*Channel).readIOInfo},
	packet.RegisterApplication:   {channel: (*Channel).register},
	packet.UnregisterApplication: {channel: (*Channel).unregister},
	packet.DeleteConfiguration:   {channel: (*Channel).deleteConfiguration},
	packet.StartStop:             {min: 4, max: 4, channel: (*Channel).startStop},
	packet.LockUnlock:            {min: 4, max: 4, channel: (*Channel).lockUnlock},
	packet.SetHandshake:          {min: 20, max: 20, channel: (*Channel).setHandshake},
	packet.ChannelInit:           {channel: (*Channel).initByPacket},

	packet.RunModule:        {min: 6, max: anyLength, system: (*Kernel).runModule},
	packet.LoadAndRunModule: {min: 6, max: anyLength, system: (*Kernel).runModule},
}

// aboutChannel is a channel's service that the system offers too. There, the last
// word of the request names the channel.
func aboutChannel(length uint32, handle func(*Channel, *Request) (any, error)) service {
	return service{min: length, max: length, channel: handle, system: func(k *Kernel, r *Request) (any, error) {
		channel := k.channel(decode[uint32](r.Data[length-4:]))
		if channel == nil {
			return nil, packet.InvalidChannel
		}
		return handle(channel, r)
	}}
}

func (k *Kernel) serveSystem(r *Request) {
	s := k.services[r.Cmd]
	switch {
	case r.Cmd.IsAnswer():
		r.mailbox.note("the system asked nothing, so the response 0x%08X is dropped", uint32(r.Cmd))
		r.Drop()
	case s.system == nil:
		r.Answer(packet.UnknownCommand, nil)
	case s.admits(r):
		r.finish(s.system(k, r))
	}
}

func (c *Channel) serve(r *Request) {
	s := c.kernel.services[r.Cmd]
	switch {
	case !c.ready:
		r.Answer(packet.ResetInProgress, nil)
	case s.channel != nil:
		if s.admits(r) {
			r.finish(s.channel(c, r))
		}
	case !c.running && !c.configures(r.Cmd):
		r.Answer(packet.NotConfigured, nil)
	default:
		c.stack.Handle(r)
	}
}

// admits refuses a request whose length does not fit the command.
func (s service) admits(r *Request) bool {
	switch {
	case r.Len < s.min:
		r.refuse(packet.InvalidLength, "%s has %d bytes of data and needs %d", r.Cmd, r.Len, s.min)
	case r.Len > s.max:
		r.refuse(packet.InvalidLength, "%s has %d bytes of data and takes %d", r.Cmd, r.Len, s.max)
	default:
		return true
	}
	return false
}

func (r *Request) finish(result any, err error) {
	if err == nil {
		r.Answer(packet.OK, body.Encode(result))
		return
	}
	status := statusOf(err)
	if err.Error() != status.Error() {
		r.mailbox.note("%v", err)
	}
	r.Answer(status, nil)
}

func statusOf(err error) packet.Status {
	if status, ok := errors.AsType[packet.Status](err); ok {
		return status
	}
	return packet.Failed
}

// because adds the reason to a status, for the journal.
func because(status packet.Status, format string, args ...any) error {
	return fmt.Errorf("%w: %s", status, fmt.Sprintf(format, args...))
}

// translate gives an error of another package the status that the table has for it.
func translate(err error, table map[error]packet.Status, otherwise packet.Status) error {
	if err == nil {
		return nil
	}
	for cause, status := range table {
		if errors.Is(err, cause) {
			return because(status, "%v", err)
		}
	}
	return because(otherwise, "%v", err)
}

// decode reads data whose length the service table has checked.
func decode[T any](data []byte) T {
	value, _, _ := body.Decode[T](data)
	return value
}
