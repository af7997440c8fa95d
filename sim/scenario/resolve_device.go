package scenario

import (
	"strings"
	"time"

	"github.com/netx-sim/netx-sim/internal/nxfile"
	"github.com/netx-sim/netx-sim/sim/dpm"
)

const (
	// maxFirmwareName is the room in the answer to Firmware Identify.
	maxFirmwareName = 63
	// minWatchdog is the shortest time that a device takes (DPM manual 4.15).
	minWatchdog = 20 * time.Millisecond
)

// checkDevice checks what all members of a fleet have in common. It needs the
// defaults filled in.
func (r *resolver) checkDevice(d Device, at path) {
	if !r.Failed(at.With("mpi")) {
		r.addKeyed(at.With("mpi"), d.MPI.Validate())
	}
	if n := len(d.Identity.HwOptions); n != 4 {
		r.Addf(at.With("identity", "hw_options"), "hw_options needs 4 numbers, one for each xC port, not %d", n)
	}
	if d.Boot.Error != "" {
		_, err := dpm.ParseSystemError(d.Boot.Error)
		r.addKeyed(at.With("boot", "error"), err)
	}
	if d.Boot.Medium == "ram" && d.DPM.Window == 16 {
		r.Addf(at.With("boot", "medium"), `medium "ram" needs window = 64, because the host starts such a card through registers at the end of the window`)
	}
	for i, c := range d.Channels {
		r.checkChannel(c, at.With("channel", i))
		if d.DPM.Layout == "default" && !r.Failed(at.With("dpm", "layout")) {
			r.checkDefaultSizes(c, at.With("channel", i))
		}
	}
	if anyFailed(r.Report, at, "dpm", "channel") {
		return
	}
	if _, err := d.Layout(); err != nil {
		r.Addf(at.With("channel", len(d.Channels)-1), `%v; use fewer channels, or smaller ones with layout = "variable"`, err)
	}
}

func (r *resolver) checkChannel(c Channel, at path) {
	if w := *c.Watchdog; w != 0 && (w < minWatchdog || w%time.Millisecond != 0) {
		r.Addf(at.With("watchdog"), `watchdog is %v; it must be whole milliseconds from %v to 65535ms, or "0s" for none`, w, minWatchdog)
	}
	r.checkText(at, "firmware_name", c.FirmwareName, maxFirmwareName)
	if _, err := nxfile.ParseVersion(c.FirmwareVersion); c.FirmwareVersion != "" && err != nil {
		r.Addf(at.With("firmware_version"), "firmware_version is %s; %v", quote(c.FirmwareVersion), err)
	}
	if _, err := time.Parse(time.DateOnly, c.FirmwareDate); c.FirmwareDate != "" && err != nil {
		r.Addf(at.With("firmware_date"), "firmware_date is %s; it must be a date as year-month-day, such as 2012-03-08", quote(c.FirmwareDate))
	}
}

// checkText is for text that goes on the wire in a field of fixed size.
func (r *resolver) checkText(at path, key, text string, limit int) {
	if strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
		r.Addf(at.With(key), "%s %s must be printable ASCII", key, quote(text))
	} else if len(text) > limit {
		r.Addf(at.With(key), "%s has %d characters; the limit is %d", key, len(text), limit)
	}
}

// checkDefaultSizes lets the default values pass, since a resolved channel has them.
func (r *resolver) checkDefaultSizes(c Channel, at path) {
	for _, size := range []givenKey{
		{"mailbox_size", c.MailboxSize != defaultMailboxSize},
		{"input_size", *c.InputSize != defaultImageSize},
		{"output_size", *c.OutputSize != defaultImageSize},
		{"extended_status", !*c.ExtendedStatus},
	} {
		if size.given {
			r.Addf(at.With(size.key), `%s is fixed in the default layout; set layout = "variable" in [device.dpm]`, size.key)
		}
	}
}

type givenKey struct {
	key   string
	given bool
}
