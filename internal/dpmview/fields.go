package dpmview

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/packet"
)

const bytesShown = 32

var (
	commandBits  = []string{"APP_READY", "BUS_ON", "BUS_ON_ENABLE", "INIT", "INIT_ENABLE", "LOCK_CONFIG", "LOCK_CONFIG_ENABLE", "DMA", "DMA_ENABLE"}
	stateBits    = []string{"READY", "RUN", "BUS_ON", "CONFIG_LOCKED", "CONFIG_NEW", "RESTART_REQUIRED", "RESTART_REQUIRED_ENABLE", "DMA"}
	channelTypes = map[dpm.ChannelType]string{
		0: "undefined", dpm.NotAvailable: "not available", dpm.SystemType: "system", dpm.HandshakeType: "handshake", dpm.CommunicationChannel: "communication",
	}
	exchangeModes = map[dpm.ExchangeMode]string{dpm.DeviceControlled: "device controlled", dpm.Uncontrolled: "uncontrolled", dpm.HostControlled: "host controlled"}
)

// StateText names the bits of ulCommunicationCOS that are set.
func StateText(flags dpm.ChannelFlags) string {
	return strings.Join(bitNames(uint64(flags), stateBits), " ")
}

// structure adds a block that one of package dpm's structs describes, and fills that.
func (v *view) structure(name string, offset int, writer string, block any) {
	v.image.Load(offset, block)
	b := Block{Name: name, Offset: offset, Size: binary.Size(block), Writer: writer}
	b.walk("", offset, reflect.ValueOf(block).Elem())
	v.blocks = append(v.blocks, b)
}

func (b *Block) walk(name string, offset int, value reflect.Value) {
	switch t := value.Type(); {
	case t.Kind() == reflect.Struct:
		for i := range t.NumField() {
			if tag := t.Field(i).Tag.Get("netx"); tag != "" {
				b.walk(strings.TrimPrefix(name+"."+tag, "."), offset, value.Field(i))
			}
			offset += sizeOf(t.Field(i).Type)
		}
	case t.Kind() == reflect.Array && t.Elem().Kind() == reflect.Struct:
		for i := range t.Len() {
			if element := value.Index(i); !element.IsZero() && !isAbsent(element.Interface()) {
				b.walk(fmt.Sprintf("%s[%d]", name, i), offset+i*sizeOf(t.Elem()), element)
			}
		}
	default:
		b.Fields = append(b.Fields, Field{name, offset, sizeOf(t), valueText(name, value)})
	}
}

func isAbsent(element any) bool { return element == dpm.ChannelEntry{Type: dpm.NotAvailable} }

func sizeOf(t reflect.Type) int { return binary.Size(reflect.Zero(t).Interface()) }

func valueText(name string, value reflect.Value) string {
	switch v := value.Interface().(type) {
	case [4]byte:
		return strconv.QuoteToASCII(string(v[:]))
	case [4]uint16:
		return fmt.Sprintf("0x%04X 0x%04X 0x%04X 0x%04X", v[0], v[1], v[2], v[3])
	case dpm.Commands:
		return flagsText(uint64(v), commandBits)
	case dpm.ChannelFlags:
		return flagsText(uint64(v), stateBits)
	case dpm.ChannelType:
		return strings.TrimSpace(fmt.Sprint(uint8(v), " ", channelTypes[v]))
	case dpm.ExchangeMode:
		return strings.TrimSpace(fmt.Sprint(uint8(v), " ", exchangeModes[v]))
	case fmt.Stringer:
		return v.String()
	}
	switch {
	case value.Kind() == reflect.Array:
		return bytesText(value.Bytes())
	case name == "ulCommunicationError":
		return packet.Status(value.Uint()).Error()
	case name == "usCpuLoad":
		return fmt.Sprintf("%.2f %%", float64(value.Uint())/100)
	}
	return numberText(value.Uint())
}

func numberText(n uint64) string {
	if n < 10 {
		return fmt.Sprint(n)
	}
	return fmt.Sprintf("%d (0x%X)", n, n)
}

func flagsText(bits uint64, names []string) string {
	return strings.Join(append([]string{fmt.Sprintf("0x%02X", bits)}, bitNames(bits, names)...), " ")
}

func bitNames(bits uint64, names []string) (set []string) {
	for bit := 0; bits>>bit != 0; bit++ {
		switch {
		case bits>>bit&1 == 0:
		case bit < len(names) && names[bit] != "":
			set = append(set, names[bit])
		default:
			set = append(set, fmt.Sprint("reserved", bit))
		}
	}
	return set
}

// bytesText leaves out the zeros at the end.
func bytesText(data []byte) string {
	if data = bytes.TrimRight(data, "\x00"); len(data) == 0 {
		return "all zero"
	}
	return hexText(data)
}

func hexText(data []byte) string {
	if len(data) > bytesShown {
		return fmt.Sprintf("% x ...", data[:bytesShown])
	}
	return fmt.Sprintf("% x", data)
}
