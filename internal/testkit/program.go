package testkit

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"
)

// Patience is how long a test waits for what should take a moment. It only ends a hang.
const Patience = time.Minute

// Missing skips the test for lack of something outside the project. With CI=true
// it fails the test, since a skip would go unseen there.
func Missing(tb testing.TB, format string, args ...any) {
	tb.Helper()
	reason := fmt.Sprintf(format, args...)
	if os.Getenv("CI") == "true" {
		tb.Fatal(reason)
	}
	tb.Skip(reason)
}

// Program returns the path of an outside program, or calls [Missing].
func Program(tb testing.TB, name string) string {
	tb.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(tb, "this test needs %s: %v", name, err)
	}
	return path
}

// Output runs a program, which must succeed, and returns its standard output.
func Output(tb testing.TB, program string, args ...string) string {
	tb.Helper()
	out, err := Try(program, args...)
	if err != nil {
		tb.Fatal(err)
	}
	return out
}

// Try is Output for a program that may fail.
func Try(program string, args ...string) (string, error) {
	ctx, cancel := context.WithTimeout(context.Background(), Patience)
	defer cancel()
	var stderr strings.Builder
	cmd := exec.CommandContext(ctx, program, args...)
	cmd.Stderr, cmd.WaitDelay = &stderr, Patience
	out, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%s: %w\n%s%s", cmd, err, out, &stderr)
	}
	return string(out), err
}
