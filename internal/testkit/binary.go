package testkit

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"
)

const command = "github.com/netx-sim/netx-sim/cmd/netx-sim"

var (
	// startDir lies in the module, wherever a test goes later.
	startDir, binaryDir string
	buildOnce           = sync.OnceValues(build)
)

// Main is the body of TestMain. It runs the tests, then removes the binary.
func Main(m *testing.M) {
	var err error
	if startDir, err = os.Getwd(); err == nil {
		binaryDir, err = os.MkdirTemp("", "netx-sim-test-")
	}
	if err != nil {
		panic(err)
	}
	m.Run()
	_ = os.RemoveAll(binaryDir)
}

// Binary returns the path of netx-sim, which is built once for all tests of a
// package. It has the race detector if they have.
func Binary(tb testing.TB) string {
	tb.Helper()
	if binaryDir == "" {
		tb.Fatal("the package needs: func TestMain(m *testing.M) { testkit.Main(m) }")
	}
	path, err := buildOnce()
	if err != nil {
		tb.Fatal(err)
	}
	return path
}

func build() (string, error) {
	path := filepath.Join(binaryDir, "netx-sim")
	if runtime.GOOS == "windows" {
		path += ".exe"
	}
	if err := dependOnSources(); err != nil {
		return "", err
	}
	_, err := goCommand("build", "-buildvcs=false", "-ldflags=-w", fmt.Sprint("-race=", hasRaceDetector()), "-o", path, command)
	return path, err
}

// dependOnSources lists the binary's folders. go test notes that, and so does not
// show a cached result after one of their files has changed.
func dependOnSources() error {
	dirs, err := goCommand("list", "-buildvcs=false", "-deps", "-f", "{{if and .Module .Module.Main}}{{.Dir}}{{end}}", command)
	if err != nil {
		return err
	}
	for dir := range strings.Lines(dirs) {
		if _, err := os.ReadDir(strings.TrimSpace(dir)); err != nil {
			return err
		}
	}
	return nil
}

func goCommand(args ...string) (string, error) {
	var stderr strings.Builder
	cmd := exec.Command("go", args...)
	cmd.Dir, cmd.Stderr = startDir, &stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w\n%s", cmd, err, &stderr)
	}
	return string(out), nil
}

func hasRaceDetector() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}
