package statedir

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	formatVersion  = 1
	versionPrefix  = "netx-sim state "
	maxVersionSize = 4096

	moveAway = "move it out of the state folder, or give it back its name if it was renamed"
)

// contents is what the top of a usable folder holds.
type contents struct {
	formatted bool     // there is a version file
	folders   []string // the stores
}

// survey decides whether the folder is ours, and changes nothing.
func (d *Dir) survey() (contents, error) {
	entries, err := d.list(".")
	if err != nil {
		return contents{}, err
	}
	var found contents
	var strangers []string
	for _, entry := range entries {
		switch name := entry.Name(); {
		case (name == versionFile || name == lockFile || name == tempFile) && entry.Type().IsRegular():
		case isFolderName(name) && entry.IsDir():
			found.folders = append(found.folders, name)
		default:
			strangers = append(strangers, name)
		}
	}
	// The version is read after the listing, because a daemon that runs
	// meanwhile writes it before any store.
	err = d.checkVersion()
	found.formatted = err == nil
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return contents{}, err
	case !found.formatted && len(found.folders) > 0:
		return contents{}, d.versionDamaged("is missing")
	case !found.formatted && len(strangers) > 0:
		return contents{}, fmt.Errorf("%w: it holds %q and no %q; choose a new or empty folder", ErrForeign, strangers[0], versionFile)
	case len(strangers) > 0:
		return contents{}, d.damaged(strangers[0], "was not made by netx-sim", moveAway)
	}
	return found, nil
}

func (d *Dir) checkVersion() error {
	raw, err := d.read(versionFile, maxVersionSize)
	if errors.Is(err, errNotPlain) || errors.Is(err, errTooLong) {
		return d.versionDamaged(err.Error())
	}
	if err != nil {
		return err
	}
	switch version := parseVersion(raw); {
	case version == 0:
		return d.versionDamaged("does not name a format")
	case version > formatVersion:
		return fmt.Errorf("%w: %q says format %d, and this one reads format %d; update netx-sim, or choose another folder",
			ErrNewer, filepath.Join(d.path, versionFile), version, formatVersion)
	}
	return nil
}

// parseVersion returns 0 if raw names no format. People repair this file by
// hand, so it takes what editors and shells write. Later formats may add lines.
func parseVersion(raw []byte) uint64 {
	text, _, err := transform.String(unicode.BOMOverride(transform.Nop), string(raw))
	if err != nil {
		return 0
	}
	line, _, _ := strings.Cut(text, "\n")
	number, ok := strings.CutPrefix(strings.ToLower(strings.Trim(line, " \t\r")), versionPrefix)
	version, err := strconv.ParseUint(number, 10, 64)
	if !ok || err != nil {
		return 0
	}
	return version
}

func versionLine() string { return versionPrefix + strconv.Itoa(formatVersion) }

func (d *Dir) versionDamaged(finding string) error {
	return d.damaged(versionFile, finding, fmt.Sprintf(
		"restore it from a backup or, if no newer netx-sim has used the folder, write the line %q into it", versionLine()))
}

// format turns an empty folder into a state folder.
func (d *Dir) format() error {
	// The folder and any of its parents may be new. One that cannot be opened
	// or synced was not made by us, so that is no reason to give up.
	for child := d.path; child != filepath.Dir(child); child = filepath.Dir(child) {
		if parent, err := os.Open(filepath.Dir(child)); err == nil {
			_ = d.syncAndCloseFolder(parent)
		}
	}
	return d.replace(versionFile, []byte(versionLine()+"\n"))
}
