package scenario

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/netx-sim/netx-sim/internal/tomlfile"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
)

// dump is one entry of a PLC's load table.
type dump struct {
	plc, db    int
	name, file string
}

func (d dump) at() path { return path{"plc", d.plc, "load", strconv.Itoa(d.db)} }

// readDumps fills the Images of each PLC. A file that is named twice is read once.
func readDumps(plcs []PLC, dir string, r *tomlfile.Report) {
	read := map[string][]byte{}
	for _, d := range measureDumps(plcs, dir, r) {
		if read[d.file] == nil {
			image, err := readAtMost(d.file, plcmodel.MaxSize+1)
			if err != nil {
				r.Addf(d.at(), "the dump %s %s", quote(d.name), d.unreadable(err))
				continue
			}
			read[d.file] = image
		}
		p := &plcs[d.plc]
		if p.Images == nil {
			p.Images = map[int][]byte{}
		}
		p.Images[d.db] = read[d.file]
	}
}

// measureDumps returns the dumps that are worth opening.
func measureDumps(plcs []PLC, dir string, r *tomlfile.Report) (dumps []dump) {
	var total int64
	for i, p := range plcs {
		for _, db := range slices.Sorted(maps.Keys(p.Load)) {
			// A scenario that was written on Windows should load everywhere.
			d := dump{i, db, p.Load[db], filepath.FromSlash(strings.ReplaceAll(p.Load[db], `\`, "/"))}
			if !filepath.IsAbs(d.file) {
				d.file = filepath.Join(dir, d.file)
			}
			size, complaint := d.measure()
			if complaint != "" {
				r.Addf(d.at(), "the dump %s %s", quote(d.name), complaint)
			} else if total += size; total > maxMemory {
				r.Addf(path{"plc"}, "the dumps are larger than the limit of %d GiB of PLC memory in all", maxMemory>>30)
			} else {
				dumps = append(dumps, d)
			}
			if r.Full() || total > maxMemory {
				return nil
			}
		}
	}
	return dumps
}

// measure does not open the file, since opening a pipe can block for ever.
func (d dump) measure() (size int64, complaint string) {
	info, err := os.Stat(d.file)
	switch {
	case err != nil:
		return 0, d.unreadable(err)
	case !info.Mode().IsRegular():
		return 0, "is not a regular file"
	}
	return info.Size(), imageComplaint(info.Size())
}

func imageComplaint(size int64) string {
	if size < 1 || size > plcmodel.MaxSize {
		return fmt.Sprintf("has %d bytes; a data block has 1 to %d", size, plcmodel.MaxSize)
	}
	return ""
}

func (d dump) unreadable(err error) string {
	if strings.ContainsFunc(d.name, unicode.IsControl) {
		return `cannot be read; a backslash in "..." starts an escape, so write the path with /`
	}
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Sprintf("does not exist (looked for %q)%s", d.file, didYouMean(filepath.Base(d.file), namesIn(filepath.Dir(d.file))))
	}
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		err = inner.Err
	}
	return "cannot be read: " + err.Error()
}

// namesIn only feeds a suggestion, so a folder that cannot be listed has no names.
func namesIn(dir string) (names []string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}
