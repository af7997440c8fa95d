package tcptrace

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/google/gopacket"
	"github.com/google/gopacket/layers"
	"github.com/google/gopacket/pcapgo"
)

const (
	gzipMagic   = "\x1f\x8b"
	pcapngMagic = "\n\r\r\n"
	// maxPacket is the most that tcpdump and Wireshark capture of one packet.
	maxPacket = 262144
)

type packet struct {
	data  []byte
	link  layers.LinkType
	time  time.Time
	isCut bool
}

// file reads both formats.
type file struct {
	source gopacket.PacketDataSource
	link   layers.LinkType // of pcap; pcapng has one for each interface
}

func openFile(in io.Reader) (f file, err error) {
	defer survive(&err)
	buffered := bufio.NewReaderSize(in, 1<<16)
	if startsWith(buffered, gzipMagic) {
		unpacked, err := gzip.NewReader(buffered)
		if err != nil {
			return f, err
		}
		buffered = bufio.NewReader(unpacked)
	}
	if _, err := buffered.Peek(1); errors.Is(err, io.EOF) {
		return f, errors.New("the file is empty")
	} else if err != nil {
		return f, err
	}
	if startsWith(buffered, pcapngMagic) {
		if f.source, err = pcapgo.NewNgReader(buffered, pcapgo.NgReaderOptions{WantMixedLinkType: true}); err != nil {
			return f, fmt.Errorf("the pcapng header is damaged: %w", err)
		}
		return f, nil
	}
	classic, err := pcapgo.NewReader(buffered)
	if err != nil {
		return f, errors.New("this is neither pcap nor pcapng; Wireshark converts other formats with File > Save As")
	}
	classic.SetSnaplen(maxPacket) // some writers state less than they write
	return file{classic, classic.LinkType()}, nil
}

func startsWith(in *bufio.Reader, magic string) bool {
	start, _ := in.Peek(len(magic))
	return string(start) == magic
}

func (f file) next() (p packet, err error) {
	defer survive(&err)
	data, info, err := f.source.ReadPacketData()
	if errors.Is(err, io.EOF) && info.CaptureLength > 0 {
		err = io.ErrUnexpectedEOF
	}
	p = packet{data: data, link: f.link, time: info.Timestamp, isCut: info.CaptureLength < info.Length}
	if len(info.AncillaryData) > 0 {
		p.link, _ = info.AncillaryData[0].(layers.LinkType)
	}
	return p, err
}

// survive is needed because pcapgo trusts the lengths and the time resolution in a file.
func survive(err *error) {
	if recover() != nil {
		*err = errors.New("a block of the file is damaged")
	}
}
