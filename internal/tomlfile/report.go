package tomlfile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

const (
	// maxListed is how many problems an Error lists.
	maxListed = 20
	// maxFound is after how many problems the search for more ends.
	maxFound = 200
)

// Path leads to a value: a string for each key, an int for each place in a list.
type Path []any

// With returns a longer path and leaves p alone.
func (p Path) With(steps ...any) Path { return slices.Concat(p, steps) }

// String gives the path as in plc[1].values."DB1.DBW0".
func (p Path) String() string {
	var b strings.Builder
	for i, step := range p {
		key, isKey := step.(string)
		if !isKey {
			fmt.Fprintf(&b, "[%v]", step)
			continue
		}
		if i > 0 {
			b.WriteByte('.')
		}
		if key == "" || len(key) > maxQuoted || strings.ContainsFunc(key, needsQuotes) {
			key = Quote(key)
		}
		b.WriteString(key)
	}
	return b.String()
}

func needsQuotes(r rune) bool {
	bare := r == '_' || r == '-' || r >= '0' && r <= '9' || r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z'
	return !bare
}

// Problem is one thing that is wrong. File, Line and Path are zero if unknown.
type Problem struct {
	File    string
	Line    int
	Path    Path
	Message string
}

// String puts the place before the message: the line if there is one, else the path.
func (p Problem) String() string {
	var parts []string
	switch {
	case p.Line > 0 && p.File == "":
		parts = append(parts, fmt.Sprintf("line %d", p.Line))
	case p.Line > 0:
		parts = append(parts, fmt.Sprintf("%s:%d", p.File, p.Line))
	case p.File != "":
		parts = append(parts, p.File)
	}
	if path := p.Path.String(); p.Line == 0 && path != "" && !strings.HasPrefix(p.Message, path+" ") {
		parts = append(parts, path)
	}
	return strings.Join(append(parts, p.Message), ": ")
}

// Error lists the first problems of a file, in the order of their lines.
type Error struct {
	Problems []Problem
	// Omitted is how many more were found. The search ends at some point, so
	// the file may have still others.
	Omitted int
}

// Error gives one line for each problem.
func (e *Error) Error() string {
	lines := make([]string, len(e.Problems))
	for i, p := range e.Problems {
		lines[i] = p.String()
	}
	if e.Omitted > 0 {
		lines = append(lines, fmt.Sprintf("and at least %d more", e.Omitted))
	}
	return strings.Join(lines, "\n")
}

// Report gathers problems, so that all of them can be shown at once.
type Report struct {
	doc      *Document
	problems []Problem
	failed   failures
}

// failures is a tree of the paths that have a problem.
type failures struct {
	here  bool
	below map[any]*failures
}

// NewReport starts a report on doc, which is nil for a value built in Go.
func NewReport(doc *Document) *Report { return &Report{doc: doc} }

// Addf records a problem at the line nearest to a path; the key itself need not
// be in the file. It is dropped if that path, or one above it, has failed
// already, since it is then most likely a consequence.
func (r *Report) Addf(at Path, format string, args ...any) {
	if r.Full() || !r.markFailed(at) {
		return
	}
	p := Problem{Path: at, Message: fmt.Sprintf(format, args...)}
	if r.doc != nil {
		n, _ := r.doc.nearest(at)
		p.File, p.Line = r.doc.name, n.line
	}
	r.problems = append(r.problems, p)
}

// Where names the place of a path, for a message that points to a second one:
// "line 12", or without a file the path itself.
func (r *Report) Where(at Path) string {
	if line := r.Line(at); line > 0 {
		return fmt.Sprintf("line %d", line)
	}
	return at.String()
}

// Line returns the line nearest to a path, or 0 without a file.
func (r *Report) Line(at Path) int {
	if r.doc == nil {
		return 0
	}
	n, _ := r.doc.nearest(at)
	return n.line
}

// addAt records a problem that has a line but no path.
func (r *Report) addAt(line int, format string, args ...any) {
	if r.Full() {
		return
	}
	p := Problem{File: r.doc.name, Line: line, Message: fmt.Sprintf(format, args...)}
	if n := len(r.problems); n == 0 || r.problems[n-1].String() != p.String() {
		r.problems = append(r.problems, p)
	}
}

// markFailed reports whether the failure is news.
func (r *Report) markFailed(at Path) bool {
	f := &r.failed
	for _, step := range at {
		if f.here {
			return false
		}
		if f.below == nil {
			f.below = map[any]*failures{}
		}
		if f.below[step] == nil {
			f.below[step] = &failures{}
		}
		f = f.below[step]
	}
	news := !f.here
	f.here = true
	return news
}

// Failed reports whether the value at a path cannot be relied on: there is a
// problem at, above or below it, or a mistyped key seems to have meant it. A
// validator skips the checks that build on such a value.
func (r *Report) Failed(at Path) bool {
	if r.Full() {
		return true
	}
	f := &r.failed
	for _, step := range at {
		if f.here {
			return true
		}
		if f = f.below[step]; f == nil {
			return false
		}
	}
	return f.here || len(f.below) > 0
}

// Full reports whether so many problems were found that further ones are dropped.
func (r *Report) Full() bool { return len(r.problems) >= maxFound }

// Err returns nil, or an [*Error] with the problems.
func (r *Report) Err() error {
	if len(r.problems) == 0 {
		return nil
	}
	sorted := slices.Clone(r.problems)
	slices.SortStableFunc(sorted, func(a, b Problem) int { return cmp.Compare(a.Line, b.Line) })
	listed := min(len(sorted), maxListed)
	return &Error{Problems: sorted[:listed], Omitted: len(sorted) - listed}
}
