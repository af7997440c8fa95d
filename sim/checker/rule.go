package checker

import "slices"

// Severity says how much a violation matters.
type Severity string

// An Error can lose or corrupt data on a real device. A Warning is a matter of hygiene.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
)

// Rule is one thing that a host must do or leave.
type Rule struct {
	Name     string
	Severity Severity
	// Section is where a manual lays it down.
	Section string
}

// The rules. docs/checker.md describes each.
var (
	DeviceMemory     = Rule{"device-memory", Error, "DPM manual 2.3"}
	NotHeld          = Rule{"not-held", Error, "DPM manual 4.1.3 and 4.2.3"}
	ToggleNotHeld    = Rule{"toggle-not-held", Error, "DPM manual 2.4.2"}
	ReservedBits     = Rule{"reserved-bits", Error, "DPM manual 3.1.3 and 3.2.2"}
	ResetCookie      = Rule{"reset-without-cookie", Error, "DPM manual 4.9.2.1"}
	NoEnableBit      = Rule{"command-without-enable", Error, "DPM manual 2.4.4"}
	COSIgnored       = Rule{"cos-not-acknowledged", Warning, "DPM manual 2.4.3"}
	MailboxIgnored   = Rule{"mailbox-not-emptied", Warning, "DPM manual 4.1.2"}
	PacketLength     = Rule{"packet-too-long", Error, "DPM manual 4.1.1"}
	DownloadSequence = Rule{"download-sequence", Error, "DPM manual 4.10"}
	BusyStation      = Rule{"busy-station", Error, "Netlink-MPI manual 2.1"}
	NoDisconnect     = Rule{"no-disconnect", Warning, "Netlink-MPI manual 2.1.6"}
)

var rules = []Rule{
	DeviceMemory, NotHeld, ToggleNotHeld, ReservedBits, ResetCookie, NoEnableBit,
	COSIgnored, MailboxIgnored, PacketLength, DownloadSequence, BusyStation, NoDisconnect,
}

// Rules returns all rules.
func Rules() []Rule { return slices.Clone(rules) }
