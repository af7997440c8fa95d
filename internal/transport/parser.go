package transport

import (
	"bytes"
	"slices"
)

// Parser cuts a stream into frames. If Next is called until it has no more after
// each Feed, it keeps less than one frame in between. The zero Parser is ready.
type Parser struct {
	buffer  []byte
	start   int // of what is unread in buffer
	skipped int
}

// Feed adds the next bytes of the stream.
func (p *Parser) Feed(data []byte) {
	kept := copy(p.buffer, p.buffer[p.start:])
	p.buffer, p.start = append(p.buffer[:kept], data...), 0
}

// Next returns the next frame, and how many bytes without a cookie came before it.
// An ack ends with its header whatever its length says, and so does a frame that
// is too long; [Frame.Check] tells of the latter.
func (p *Parser) Next() (frame Frame, skipped int, ok bool) {
	p.hunt()
	unread := p.buffer[p.start:]
	if len(unread) < HeaderSize {
		return Frame{}, 0, false
	}
	frame.Header = parseHeader(unread)
	if frame.Type != Ack && frame.Length <= MaxPayload {
		if len(unread) < HeaderSize+int(frame.Length) {
			return Frame{}, 0, false
		}
		frame.Payload = slices.Clone(unread[HeaderSize:][:frame.Length])
	}
	p.start += HeaderSize + len(frame.Payload)
	skipped, p.skipped = p.skipped, 0
	return frame, skipped, true
}

// hunt moves on to the next cookie, or to the last bytes, which may begin one.
func (p *Parser) hunt() {
	unread := p.buffer[p.start:]
	at := bytes.Index(unread, []byte(cookie))
	if at < 0 {
		at = max(0, len(unread)-len(cookie)+1)
	}
	p.start, p.skipped = p.start+at, p.skipped+at
}

// Pending returns how many bytes have come since the last frame.
func (p *Parser) Pending() int { return p.skipped + len(p.buffer) - p.start }

// Discard forgets the pending bytes.
func (p *Parser) Discard() { p.start, p.skipped = len(p.buffer), 0 }
