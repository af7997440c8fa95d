package scenario

import (
	"regexp"
	"strings"
)

const maxNameLength = 32

// A device's name becomes that of its shared file and of its state folder.
var (
	safeName        = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9_-]*$`)
	windowsReserved = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com\d|lpt\d)$`)
)

// nameFleet names the members of one [[device]] table, if it has a name.
func (r *resolver) nameFleet(name string, fleet group, at path) {
	if name == "" {
		return
	}
	if !safeName.MatchString(name) {
		r.Addf(at, "the name %s is not safe as a file name; use A to Z, digits, - and _, and start with a letter or digit", quote(name))
	}
	next := name
	if last := name[len(name)-1]; fleet.size() > 1 && (last < '0' || last > '9') {
		r.claimName(name, fleet, at)
		next += "1"
	}
	for i := fleet.first; i < fleet.end && len(next) <= maxNameLength; i++ {
		if windowsReserved.MatchString(next) {
			r.Addf(at, "Windows allows no file or folder with the name %s; choose another", quote(next))
		}
		r.out.Devices[i].Name = next
		r.claimName(next, group{i, i + 1}, at)
		if i+1 < fleet.end {
			next = countUp(next)
		}
	}
	if len(next) > maxNameLength {
		r.Addf(at, "the name %s has %d characters; the limit is %d", quote(next), len(next), maxNameLength)
	}
	if r.Failed(at) {
		r.devicesInDoubt = true
		return
	}
	// Where a fleet and its first member are called the same, the name means the fleet.
	r.named[strings.ToLower(name)] = fleet
}

func (r *resolver) claimName(name string, g group, at path) {
	key := strings.ToLower(name)
	if other, taken := r.named[key]; taken {
		r.Addf(at, "the name %s is taken by another device (%s); names must differ in more than letter case",
			quote(name), r.Where(r.members[other.first].at.With("name")))
		return
	}
	r.named[key] = g
}

// countUp adds one to the number that name ends in: gw09 becomes gw10, and gw9 too.
func countUp(name string) string {
	digits := []byte(name)
	i := len(digits) - 1
	for ; i >= 0 && digits[i] == '9'; i-- {
		digits[i] = '0'
	}
	if i >= 0 && digits[i] >= '0' && digits[i] < '9' {
		digits[i]++
		return string(digits)
	}
	return string(digits[:i+1]) + "1" + string(digits[i+1:])
}
