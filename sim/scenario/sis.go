package scenario

import (
	"cmp"
	"errors"
	"slices"

	"github.com/netx-sim/netx-sim/sim/drivemodel"
	"github.com/netx-sim/netx-sim/sim/sisstack"
)

const (
	defaultLine = "line1"
	// maxLines bounds the ports and pseudo-terminals that the drives take.
	maxLines = 64
)

// Drive is a modelled SIS drive. It belongs to no device.
type Drive struct {
	// Line names the serial cable that the drive hangs on. The default is "line1".
	Line string `toml:"line"`
	drivemodel.Config
}

// SISChannel holds the settings of a channel that is a SIS master. Resolve leaves them as given.
type SISChannel struct {
	// Line is the one that the channel is wired to. The default is that of the first drive.
	Line string `toml:"line"`
	sisstack.Parameters
}

func (r *resolver) resolveSIS() {
	var names []string
	lines, inDoubt := map[string]*drivemodel.Line{}, map[string]bool{}
	for i, d := range r.in.Drives {
		at := path{"drive", i}
		d.Line, d.Config = cmp.Or(d.Line, defaultLine), d.WithDefaults()
		r.out.Drives = append(r.out.Drives, d)
		if lines[d.Line] == nil {
			names, lines[d.Line] = append(names, d.Line), &drivemodel.Line{}
			r.checkLine(d.Line, len(names), at.With("line"))
		}
		drive := r.buildDrive(d, at)
		// Once a drive is missing from its line, "there is none" may be a mere consequence.
		if inDoubt[d.Line] = inDoubt[d.Line] || drive == nil; !inDoubt[d.Line] {
			r.reportDrive(at, lines[d.Line].Add(drive))
		}
	}
	for i, device := range r.in.Devices {
		for j, channel := range device.Channels {
			if name := channel.SIS.Line; name != "" && !slices.Contains(names, name) {
				r.Addf(path{"device", i, "channel", j, "sis", "line"}, "no [[drive]] is on the line %s%s", quote(name), didYouMean(name, names))
			}
		}
	}
}

func (r *resolver) checkLine(name string, number int, at path) {
	switch {
	case !safeName.MatchString(name) || len(name) > maxNameLength:
		r.Addf(at, "line is %s; a name has up to %d letters, digits, - and _, and starts with a letter or digit", quote(name), maxNameLength)
	case number == maxLines+1:
		r.Addf(at, "this makes %d lines; the limit is %d", number, maxLines)
	}
}

// buildDrive returns nil after a problem.
func (r *resolver) buildDrive(d Drive, at path) *drivemodel.Drive {
	if r.Failed(at) {
		return nil
	}
	drive, err := drivemodel.New(d.Config, nil) // it is never run
	r.reportDrive(at, err)
	return drive
}

func (r *resolver) reportDrive(at path, err error) {
	for _, err := range parts(err) {
		if mistake, is := errors.AsType[*drivemodel.ConfigError](err); is {
			r.Addf(at.With(mistake.Path...), "%v", err)
		} else {
			r.Addf(at, "%v", err)
		}
	}
}
