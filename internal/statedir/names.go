package statedir

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
)

const (
	versionFile = "netx-sim.version"
	lockFile    = "netx-sim.lock"
	tempFile    = "netx-sim.tmp" // one for each folder, as a folder has one writer at a time

	flashPart  = "flash"
	eepromPart = "eeprom"

	// The prefixes keep names clear of Windows' devices (CON, NUL.TXT), and the
	// endings of the final dots that it drops.
	folderPrefix = "device-"
	recordPrefix = "file-"
	recordSuffix = ".rec"

	maxName    = 1024 // bytes in the name of a device or a record
	maxEscaped = 100  // leaves every path element well below 255 bytes
)

func folderName(device, part string) string { return folderPrefix + escape(device) + "." + part }

func recordName(name string) string { return recordPrefix + escape(name) + recordSuffix }

func isFolderName(name string) bool {
	return strings.HasPrefix(name, folderPrefix) &&
		(strings.HasSuffix(name, "."+flashPart) || strings.HasSuffix(name, "."+eepromPart))
}

// escape spells a name with characters that every disk takes and tells apart,
// so without capitals. A long one is cut, and a hash keeps it distinct.
func escape(name string) string {
	var escaped strings.Builder
	for _, b := range []byte(name) {
		if 'a' <= b && b <= 'z' || '0' <= b && b <= '9' || b == '-' || b == '_' || b == '.' {
			escaped.WriteByte(b)
		} else {
			fmt.Fprintf(&escaped, "%%%02x", b)
		}
	}
	if escaped.Len() <= maxEscaped {
		return escaped.String()
	}
	hash := sha256.Sum256([]byte(name))
	return fmt.Sprintf("%.64s+%x", escaped.String(), hash[:16])
}

// isLitter recognises what file systems, file managers and Git users leave in
// any folder.
func isLitter(name string) bool {
	litter := []string{"lost+found", ".ds_store", "thumbs.db", "desktop.ini", ".gitkeep", ".gitignore"}
	return slices.Contains(litter, strings.ToLower(name)) || strings.HasPrefix(name, "._")
}
