package tomlfile

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"
	"github.com/pelletier/go-toml/v2/unstable"
)

// Parse reads a TOML file. The name only stands in messages. The error is an
// [*Error].
func Parse(name string, data []byte) (*Document, error) {
	root := &table{}
	doc := &Document{name: name, root: &node{value: root}}
	b := &builder{report: NewReport(doc), root: root, current: root}
	if b.load(data) {
		b.run()
	}
	if err := b.report.Err(); err != nil {
		return nil, err
	}
	return doc, nil
}

// builder makes a tree of go-toml's expressions. The library's own decoder
// keeps no lines, and its search for duplicates is quadratic in a table's keys.
type builder struct {
	report *Report
	parser unstable.Parser
	text   []byte
	// lineStarts holds the offset of each line in text.
	lineStarts []int32

	root, current *table
	// depth is how far current lies below root.
	depth int
}

func (b *builder) load(data []byte) bool {
	if len(data) > MaxSize {
		b.report.addAt(0, "the file is larger than the limit of %d MiB", MaxSize>>20)
		return false
	}
	text, err := Text(data)
	if err != nil {
		b.report.addAt(0, "%v", err)
		return false
	}
	// Every key and value comes with one of these marks. They are counted
	// first because the parser holds a whole expression in memory.
	items := 0
	for _, mark := range []byte("=,.[") {
		items += bytes.Count(text, []byte{mark})
	}
	if items > maxItems {
		b.report.addAt(0, "the file has more than the limit of %d keys and values", maxItems)
		return false
	}
	// With a last line end, a slip on the last line is worded like any other.
	text = append(text, '\n')
	b.text = text
	offset := 0
	for line := range bytes.Lines(b.text) {
		b.lineStarts = append(b.lineStarts, int32(offset))
		offset += len(line)
	}
	return true
}

func (b *builder) run() {
	b.parser.Reset(b.text)
	for !b.report.Full() && b.parser.NextExpression() {
		if expr := b.parser.Expression(); expr.Kind == unstable.KeyValue {
			b.assign(b.current, b.depth, expr)
		} else {
			b.open(expr)
		}
	}
	// Past a syntax error the tree cannot be trusted, but more slips can be found.
	var failure *unstable.ParserError
	for !b.report.Full() && errors.As(b.parser.Error(), &failure) {
		// The highlight is a part of text, so its capacity tells where it starts.
		offset := cap(b.text) - cap(failure.Highlight)
		b.syntaxError(offset, failure.Message)
		b.parser.Reset(b.text[b.resumeAfter(b.lineOf(offset)):])
		for more := true; more; {
			more = b.parser.NextExpression()
		}
	}
}

func (b *builder) lineOf(offset int) int {
	i, found := slices.BinarySearch(b.lineStarts, int32(offset))
	if found {
		return i + 1
	}
	return i
}

func (b *builder) line(number int) []byte {
	line, _, _ := bytes.Cut(b.text[b.lineStarts[number-1]:], []byte("\n"))
	return line
}

func (b *builder) syntaxError(offset int, message string) {
	number := b.lineOf(offset)
	column := offset - int(b.lineStarts[number-1])
	b.report.addAt(number, "%s", explain(string(b.line(number)), column, message))
}

// resumeAfter returns the offset of the first line past a bad one that is
// sure to start an expression.
func (b *builder) resumeAfter(bad int) int {
	alone := standsAlone(b.line(bad))
	for next := bad + 1; next <= len(b.lineStarts); next++ {
		if alone || headerLine.Match(b.line(next)) {
			return int(b.lineStarts[next-1])
		}
	}
	return len(b.text)
}

// key returns the parts of a dotted key, and their line.
func (b *builder) key(expr *unstable.Node, depth int) (parts []string, line int, ok bool) {
	for it := expr.Key(); it.Next(); {
		line = b.lineOf(int(it.Node().Raw.Offset))
		parts = append(parts, string(it.Node().Data))
		if !b.shallow(depth+len(parts), line) {
			return nil, line, false
		}
	}
	return parts, line, true
}

func (b *builder) shallow(depth, line int) bool {
	if depth > maxDepth {
		b.report.addAt(line, tooDeep)
	}
	return depth <= maxDepth
}

// open makes the table of a [header] or [[header]] the current one.
func (b *builder) open(expr *unstable.Node) {
	// If the header is refused, the keys below it go nowhere.
	b.current, b.depth = &table{}, 0
	parts, line, ok := b.key(expr, 0)
	if !ok {
		return
	}
	parent := b.root
	for _, part := range parts[:len(parts)-1] {
		n := parent.find(part)
		if n == nil {
			n = parent.add(part, &node{line: line, value: &table{}, origin: implied})
		}
		if n.origin == literal {
			b.twice(part, line, n)
			return
		}
		list, _ := n.asList()
		parent = list[len(list)-1].value.(*table)
	}
	b.depth = len(parts)
	b.define(parent, parts, line, expr.Kind == unstable.ArrayTable)
}

func (b *builder) define(parent *table, parts []string, line int, inList bool) {
	last := parts[len(parts)-1]
	fresh := &node{line: line, value: b.current, origin: header}
	switch old := parent.find(last); {
	case old == nil && inList:
		parent.add(last, &node{line: line, value: []*node{fresh}, origin: listHeader})
	case old == nil:
		parent.add(last, fresh)
	case old.origin == listHeader && inList:
		old.value = append(old.value.([]*node), fresh)
	case old.origin == implied && !inList:
		old.origin, old.line, b.current = header, line, old.value.(*table)
	case old.origin == implied:
		b.report.addAt(line, "[[%s]] comes after a table that belongs to it, on line %d; move it above that one", dottedName(parts), old.line)
	case old.origin == header || old.origin == listHeader:
		name := dottedName(parts)
		b.report.addAt(line, "[%s] was already opened on line %d; join the two or, if there are to be several, write [[%s]] for each", name, old.line, name)
	default:
		b.twice(last, line, old)
	}
}

func (b *builder) twice(key string, line int, first *node) {
	b.report.addAt(line, "key %s was already set on line %d; remove one of the two", Quote(key), first.line)
}

// assign adds a key and its value to t.
func (b *builder) assign(t *table, depth int, expr *unstable.Node) {
	parts, line, ok := b.key(expr, depth)
	if !ok {
		return
	}
	for _, part := range parts[:len(parts)-1] {
		n := t.entries[part]
		if n == nil {
			n = t.add(part, &node{line: line, value: &table{}, origin: dotted})
		}
		if n.origin != dotted {
			b.twice(part, line, n)
			return
		}
		t = n.value.(*table)
	}
	last := parts[len(parts)-1]
	if old := t.entries[last]; old != nil {
		b.twice(last, line, old)
		return
	}
	t.add(last, b.value(expr.Value(), depth+len(parts), line))
}

func (b *builder) value(v *unstable.Node, depth, line int) *node {
	if v.Raw.Length > 0 {
		line = b.lineOf(int(v.Raw.Offset))
	}
	n := &node{line: line}
	switch v.Kind {
	case unstable.InlineTable:
		t := &table{}
		for it := v.Children(); it.Next(); {
			b.assign(t, depth, it.Node())
		}
		n.value = t
	case unstable.Array:
		var list []*node
		for it := v.Children(); it.Next() && b.shallow(depth+1, line); {
			list = append(list, b.value(it.Node(), depth+1, line))
		}
		n.value = list
	case unstable.String:
		n.value = string(v.Data)
	case unstable.Bool:
		n.value = v.Data[0] == 't'
	case unstable.Integer:
		n.value = b.integer(v, line)
	default:
		n.value = b.floatOrTime(v, line)
	}
	return n
}

// radixLiteral is how PLC programmers write hex and binary. To TOML, 16#FF is
// 16 and a comment.
var radixLiteral = regexp.MustCompile(`^(2|8|16)#([0-9A-Fa-f_]+)\b`)

func (b *builder) integer(v *unstable.Node, line int) int64 {
	rest := b.text[v.Raw.Offset:]
	if m := radixLiteral.FindSubmatch(rest[:min(len(rest), 80)]); m != nil {
		prefix := map[string]string{"2": "0b", "8": "0o", "16": "0x"}[string(m[1])]
		b.report.addAt(line, "%s would be read as %s, because # starts a comment; write %s%s", m[0], m[1], prefix, m[2])
	}
	i, err := strconv.ParseInt(string(v.Data), 0, 64)
	if err != nil {
		b.report.addAt(line, "the number %s does not fit in 64 bits", clip(string(v.Data)))
	}
	return i
}

func (b *builder) floatOrTime(v *unstable.Node, line int) any {
	if b.report.Full() {
		return nil
	}
	var holder struct{ V any }
	if toml.Unmarshal(append([]byte("V="), v.Data...), &holder) == nil {
		return holder.V
	}
	if text := string(v.Data); v.Kind == unstable.Float {
		b.report.addAt(line, "the number %s is too large", clip(text))
	} else {
		b.report.addAt(line, "%s is not a valid date or time; if it is text, write %s", clip(text), Quote(strings.TrimSpace(text)))
	}
	return nil
}

func dottedName(parts []string) string {
	path := make(Path, len(parts))
	for i, part := range parts {
		path[i] = part
	}
	return path.String()
}
