package tomlfile

import (
	"bytes"
	"errors"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	byteOrderMark = "\uFEFF"
	ctrlZ         = "\x1A"
)

// Text turns a file, however an editor saved it, into UTF-8 with LF line ends.
// It leaves data alone.
func Text(data []byte) ([]byte, error) {
	data, err := narrow(data)
	if err != nil {
		return nil, err
	}
	data = bytes.TrimRight(data, ctrlZ)
	if bytes.IndexByte(data, 0) >= 0 {
		return nil, errors.New("this is not a text file: it holds zero bytes")
	}
	data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
	data = bytes.ReplaceAll(data, []byte("\r"), []byte("\n"))

	// Line by line, because files that were joined, or edited with two
	// programs, have a mark in the middle or lines in both encodings.
	text := make([]byte, 0, len(data))
	for line := range bytes.Lines(data) {
		for bytes.HasPrefix(line, []byte(byteOrderMark)) {
			line = line[len(byteOrderMark):]
		}
		text = appendLine(text, line)
	}
	return text, nil
}

func appendLine(text, line []byte) []byte {
	if utf8.Valid(line) {
		return append(text, line...)
	}
	for _, b := range line {
		text = utf8.AppendRune(text, charmap.Windows1252.DecodeByte(b))
	}
	return text
}

// narrow converts UTF-16 and UTF-32, and returns other data as it is.
func narrow(data []byte) ([]byte, error) {
	enc, unit := wideEncoding(data)
	if enc == nil {
		return data, nil
	}
	// DOS tools append the single byte whatever the encoding.
	if len(data)%unit == 1 {
		data = bytes.TrimSuffix(data, []byte(ctrlZ))
	}
	if len(data)%unit != 0 {
		return nil, errors.New("the file ends in the middle of a character: it was cut short, or is not text")
	}
	return enc.NewDecoder().Bytes(data)
}

func wideEncoding(data []byte) (enc encoding.Encoding, unit int) {
	little := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	big := unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	switch start := string(data[:min(len(data), 4)]); {
	case start == "\xFF\xFE\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), 4
	case start == "\x00\x00\xFE\xFF":
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), 4
	case bytes.HasPrefix(data, []byte("\xFF\xFE")):
		return little, 2
	case bytes.HasPrefix(data, []byte("\xFE\xFF")):
		return big, 2
	}

	// Without a mark, UTF-16 shows in the zero high bytes of its ASCII.
	var zeros [2]int
	for i, b := range data {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case max(zeros[0], zeros[1]) <= len(data)/16:
		return nil, 1
	case zeros[1] > 4*zeros[0]:
		return little, 2
	case zeros[0] > 4*zeros[1]:
		return big, 2
	}
	return nil, 1
}
