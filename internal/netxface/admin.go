package netxface

import (
	"context"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/internal/transport"
	"github.com/netx-sim/netx-sim/sim/dpm"
)

var le = binary.LittleEndian

// Bits of ulFeatures.
const (
	hasKeepAlive   = 1 << 0
	survivesResets = 1 << 31
)

// The options of a device query.
const (
	askDeviceCount = iota
	askChannelCount
	askDeviceInfo
	askChannelInfo
)

// servedTypes has the marshaller after the packets: Hilscher's client tries the
// list from its end, and keeps the first type that works.
var servedTypes = []transport.Type{transport.Packet, transport.Marshaller, transport.KeepAlive}

// serverInfo is HIL_TRANSPORT_ADMIN_QUERYSERVER_DATA_T up to its list of types.
type serverInfo struct {
	Layout           uint32
	Name             [32]byte
	Version          [4]uint32
	Features         uint32
	ParallelServices uint32
	MaxPayload       uint32
	Types            uint32
}

func (f *Face) describeServer() []byte {
	info := serverInfo{
		Layout: 1, Version: [4]uint32{2, 4, 0, 1}, // that of the marshaller which this one follows
		Features: hasKeepAlive | survivesResets, ParallelServices: 1,
		MaxPayload: transport.MaxPayload, Types: uint32(len(servedTypes)),
	}
	copy(info.Name[:len(info.Name)-1], f.Name)
	return body.Encode(info, servedTypes)
}

func (s *session) keepAlive(payload []byte) ([]byte, error) {
	if len(payload) != 4 {
		return nil, fmt.Errorf("%w: a keep-alive has 4 bytes, not %d", transport.Incomplete, len(payload))
	}
	switch id := le.Uint32(payload); id {
	case 0:
		// The upper half keeps the id of an earlier connection from passing.
		s.keepAliveID = max(1, uint32(s.number)<<16|(s.keepAliveID+1)&0xFFFF)
	case s.keepAliveID:
	default:
		return nil, fmt.Errorf("%w: the id is 0x%08X, not 0x%08X", transport.WrongKeepAlive, id, s.keepAliveID)
	}
	return le.AppendUint32(nil, s.keepAliveID), nil
}

// deviceQuery is HIL_TRANSPORT_ADMIN_QUERYDEVICE_REQ_DATA_T.
type deviceQuery struct {
	Type   transport.Type
	_      uint16
	Option uint32
}

func (s *session) prepareQuery(frame transport.Frame) (job, error) {
	query, _, ok := body.Decode[deviceQuery](frame.Payload)
	if !ok {
		return nil, fmt.Errorf("%w: a device query has %d bytes, not %d", transport.Incomplete, transport.QuerySize, len(frame.Payload))
	}
	return func(ctx context.Context) {
		defer s.forwarder.resume()
		data, err := s.queryDevice(ctx, frame.Header, query)
		s.reply(frame.Header, body.Encode(query, s.resultOf(frame.Type, err), data))
	}, nil
}

func (s *session) queryDevice(ctx context.Context, header transport.Header, query deviceQuery) ([]byte, error) {
	switch {
	case !slices.Contains(servedTypes, query.Type):
		return nil, fmt.Errorf("%w: data type %s is not served", transport.InvalidParameter, query.Type)
	case query.Option > askChannelInfo:
		return nil, fmt.Errorf("%w: there is no option %d", transport.InvalidParameter, query.Option)
	case query.Option == askDeviceCount:
		return body.Encode(uint32(1)), nil
	case header.Device != 0:
		return nil, fmt.Errorf("%w: the only device is 0, not %d", transport.InvalidBoard, header.Device)
	}
	b, err := s.useBoard(ctx)
	if err != nil {
		return nil, err
	}
	switch query.Option {
	case askChannelCount:
		return body.Encode(b.channelCount), nil
	case askDeviceInfo:
		i := b.systemInfo()
		return body.Encode(i.DeviceNumber, i.SerialNumber, i.Manufacturer, i.ProductionDate,
			i.LicenseFlags1, i.LicenseFlags2, i.LicenseID, i.LicenseFlags, i.DeviceClass, i.HwRevision, i.HwCompatibility), nil
	}
	p, err := b.channel(uint32(header.Channel))
	if err != nil {
		return nil, err
	}
	entry, f := load[dpm.ChannelTable](b, dpm.ChannelTableOffset).Channels[header.Channel], p.firmware
	return body.Encode(entry.CommunicationClass, entry.ProtocolClass, entry.ConformanceClass, uint16(0),
		f.Name, uint8(0), f.Version, f.Year, f.Month, f.Day), nil
}
