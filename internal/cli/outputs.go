package cli

import (
	"os"
	"path/filepath"

	"github.com/spf13/cobra"
)

// checkOutputs refuses, before any work is done, a file that cannot be written or that
// would replace the scenario or another output.
func checkOutputs(cmd *cobra.Command, args []string) error {
	type use struct{ what, path string }
	var uses []use
	if len(args) > 0 {
		uses = append(uses, use{"the scenario", args[0]})
	}
	for _, name := range []string{"ready-file", "journal", "pcap", "junit"} {
		flag := cmd.Flags().Lookup(name)
		if flag == nil || flag.Value.String() == "" {
			continue
		}
		path := flag.Value.String()
		if info, err := os.Stat(filepath.Dir(path)); err != nil || !info.IsDir() {
			return badInputf("--%s: there is no folder %s", name, filepath.Dir(path))
		}
		for _, earlier := range uses {
			if isSameFile(earlier.path, path) {
				return badInputf("--%s would replace %s, %s; choose another name", name, earlier.what, path)
			}
		}
		uses = append(uses, use{"the file of --" + name, path})
	}
	return nil
}

// isSameFile is false for a device such as /dev/null, which many can write to.
func isSameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	if errA == nil && errB == nil {
		return infoA.Mode().IsRegular() && os.SameFile(infoA, infoB)
	}
	a, _ = filepath.Abs(a)
	b, _ = filepath.Abs(b)
	return a == b
}
