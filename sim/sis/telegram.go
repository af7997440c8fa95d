package sis

import (
	"encoding/binary"
	"fmt"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"
)

var le = binary.LittleEndian

// The sizes of a telegram, in bytes.
const (
	// HeaderSize is the static header, which DatL does not count.
	HeaderSize = 8
	// MaxSize is the most that DatL can announce. A drive sends no more than 255.
	MaxSize = HeaderSize + 255
	// MaxSubaddresses is how many levels a telegram can be routed down.
	MaxSubaddresses = 7
)

// The addresses of a receiver.
const (
	MaxStation   = 126
	PointToPoint = 128 // whoever is at the other end
	FirstGroup   = 200
	ThisLevel    = 254 // every station that hears the sender
	AllLevels    = 255 // and every station behind those
)

// The layout is figure 10-53 of DOK-INDRV*-MP*-02VRS**-FK01-EN-P.
const (
	stx = 0x02

	offChecksum = 1 // CS
	offLength   = 2 // DatL
	offRepeated = 3 // DatLW
	offControl  = 4 // Ctrl
	offService  = 5 // Dienst
	offSender   = 6 // AdrS
	offReceiver = 7 // AdrE

	maskSubaddresses = 0x07
	bitNumbered      = 1 << 3
	bitReaction      = 1 << 4
	bitWarning       = 1 << 6
	bitError         = 1 << 7
)

// CapturePort is the TCP port under which a line appears in a capture. SIS has none of its own.
const CapturePort = 50130

// LayerType is the gopacket type of [Telegram].
var LayerType = gopacket.RegisterLayerType(CapturePort, gopacket.LayerTypeMetadata{Name: "SIS", Decoder: gopacket.DecodeFunc(decode)})

// Telegram is a command or a reaction. It is a [gopacket.DecodingLayer], a
// [gopacket.SerializableLayer] and a [gopacket.ApplicationLayer].
type Telegram struct {
	layers.BaseLayer
	Reaction bool
	// Warning and Error tell, in a reaction, that the station has one pending.
	Warning, Error   bool
	Service          Service
	Sender, Receiver uint8
	// Subaddresses lead on from the receiver, nearest level first.
	Subaddresses []byte
	// Number is the packet number, which is sent only if Numbered is set.
	Numbered bool
	Number   uint8
	// Data is the user data with its header.
	Data []byte
}

// Damage says why bytes are no telegram.
type Damage struct {
	// Status is what a station answers to such bytes.
	Status Status
	reason string
}

// Error gives the reason.
func (d *Damage) Error() string { return d.reason }

func damage(status Status, format string, args ...any) error {
	return &Damage{Status: status, reason: fmt.Sprintf(format, args...)}
}

// Parse reads bytes that must be exactly one telegram. The error is a [*Damage]; with
// it, the telegram holds what could be read, and it is never nil.
func Parse(frame []byte) (*Telegram, error) {
	t := new(Telegram)
	err := t.DecodeFromBytes(frame, gopacket.NilDecodeFeedback)
	if extra := len(frame) - len(t.Contents) - len(t.Data); err == nil && extra > 0 {
		err = damage(Unusable, "%d bytes follow the end of the telegram", extra)
	}
	return t, err
}

func decode(data []byte, packet gopacket.PacketBuilder) error {
	t := new(Telegram)
	if err := t.DecodeFromBytes(data, packet); err != nil {
		return err
	}
	packet.AddLayer(t)
	packet.SetApplicationLayer(t)
	return nil
}

// LayerType implements [gopacket.Layer].
func (*Telegram) LayerType() gopacket.LayerType { return LayerType }

// CanDecode implements [gopacket.DecodingLayer].
func (*Telegram) CanDecode() gopacket.LayerClass { return LayerType }

// NextLayerType implements [gopacket.DecodingLayer].
func (*Telegram) NextLayerType() gopacket.LayerType { return gopacket.LayerTypeZero }

// Payload returns Data.
func (t *Telegram) Payload() []byte { return t.Data }

// DecodeFromBytes implements [gopacket.DecodingLayer]. It reads the telegram at the
// start of data and keeps references to it. The error is a [*Damage].
func (t *Telegram) DecodeFromBytes(data []byte, feedback gopacket.DecodeFeedback) error {
	*t = Telegram{}
	switch {
	case len(data) > 0 && data[0] != stx:
		return damage(Unusable, "a telegram starts with 02, not %02X", data[0])
	case len(data) < HeaderSize:
		feedback.SetTruncated()
		return damage(Unusable, "a telegram has at least %d bytes, not %d", HeaderSize, len(data))
	}
	size := HeaderSize + int(data[offLength])
	frame := data[:min(size, len(data))]
	fits := t.readFields(frame)
	switch {
	case data[offLength] != data[offRepeated]:
		return damage(LengthsDiffer, "DatL is %d, but DatLW is %d", data[offLength], data[offRepeated])
	case len(frame) < size:
		feedback.SetTruncated()
		return damage(Unusable, "the telegram ends after %d of its %d bytes", len(frame), size)
	case sum(frame) != 0:
		return damage(BadChecksum, "the checksum is %02X, but must be %02X", frame[offChecksum], frame[offChecksum]-sum(frame))
	case !fits:
		return damage(Unusable, "DatL is %d, too few for the subaddresses and the packet number", data[offLength])
	}
	return nil
}

// readFields reports whether the frame has room for its dynamic header.
func (t *Telegram) readFields(frame []byte) bool {
	control := frame[offControl]
	t.Reaction, t.Warning, t.Error = control&bitReaction != 0, control&bitWarning != 0, control&bitError != 0
	t.Service, t.Sender, t.Receiver = Service(frame[offService]), frame[offSender], frame[offReceiver]
	route := HeaderSize + int(control&maskSubaddresses)
	header := route
	if control&bitNumbered != 0 {
		header++
	}
	if header > len(frame) {
		return false
	}
	if route > HeaderSize {
		t.Subaddresses = frame[HeaderSize:route:route]
	}
	if header > route {
		t.Numbered, t.Number = true, frame[route]
	}
	t.Data = frame[header:len(frame):len(frame)]
	t.BaseLayer = layers.BaseLayer{Contents: frame[:header], Payload: t.Data}
	return true
}

func sum(frame []byte) (total byte) {
	for _, b := range frame {
		total += b
	}
	return total
}

// SerializeTo implements [gopacket.SerializableLayer]. It always works out the lengths
// and the checksum.
func (t *Telegram) SerializeTo(buffer gopacket.SerializeBuffer, _ gopacket.SerializeOptions) error {
	frame, err := t.MarshalBinary()
	if err != nil {
		return err
	}
	room, err := buffer.PrependBytes(len(frame))
	copy(room, frame)
	return err
}

// MarshalBinary returns the telegram's bytes, or fails if its parts do not fit.
func (t *Telegram) MarshalBinary() ([]byte, error) {
	if len(t.Subaddresses) > MaxSubaddresses {
		return nil, fmt.Errorf("a telegram has room for %d subaddresses, not %d", MaxSubaddresses, len(t.Subaddresses))
	}
	control := byte(len(t.Subaddresses)) | bitIf(t.Numbered, bitNumbered) | bitIf(t.Reaction, bitReaction) |
		bitIf(t.Warning, bitWarning) | bitIf(t.Error, bitError)
	frame := make([]byte, 0, HeaderSize+len(t.Subaddresses)+1+len(t.Data))
	frame = append(append(frame, stx, 0, 0, 0, control, byte(t.Service), t.Sender, t.Receiver), t.Subaddresses...)
	if t.Numbered {
		frame = append(frame, t.Number)
	}
	if frame = append(frame, t.Data...); len(frame) > MaxSize {
		return nil, fmt.Errorf("a telegram has room for %d bytes, not %d", MaxSize, len(frame))
	}
	frame[offLength], frame[offRepeated] = byte(len(frame)-HeaderSize), byte(len(frame)-HeaderSize)
	frame[offChecksum] = -sum(frame)
	return frame, nil
}

func bitIf(set bool, bit byte) byte {
	if set {
		return bit
	}
	return 0
}

// Station returns the address at the far end of the route: the one that a command is
// for, or that a reaction comes from.
func (t *Telegram) Station() uint8 {
	switch {
	case len(t.Subaddresses) > 0:
		return t.Subaddresses[len(t.Subaddresses)-1]
	case t.Reaction:
		return t.Sender
	}
	return t.Receiver
}

// IsBroadcast reports whether a command is for a group or for everyone, so that nobody answers.
func (t *Telegram) IsBroadcast() bool { return t.Receiver >= FirstGroup || t.Station() >= FirstGroup }

// React returns the reaction to a command. It has the same route and packet number.
func (t *Telegram) React(data []byte) *Telegram {
	return &Telegram{
		Reaction: true, Service: t.Service, Sender: t.Receiver, Receiver: t.Sender,
		Subaddresses: t.Subaddresses, Numbered: t.Numbered, Number: t.Number, Data: data,
	}
}
