package main

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/netx-sim/netx-sim/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

func TestScripts(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the scripts need signals and a shell")
	}
	binary, root := testkit.Binary(t), projectRoot(t)
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			env.Setenv("PATH", filepath.Dir(binary)+string(os.PathListSeparator)+env.Getenv("PATH"))
			env.Setenv("ROOT", root)
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			return nil
		},
		Condition: func(program string) (bool, error) { return hasProgram(t, program), nil },
		Cmds:      map[string]func(*testscript.TestScript, bool, []string){"ready": ready, "status": status, "logs": logs},
	})
}

func projectRoot(t *testing.T) string {
	t.Helper()
	root, err := filepath.Abs("../..")
	if err != nil {
		t.Fatal(err)
	}
	return root
}

// ready waits for a ready file, and puts its first device into the environment.
func ready(ts *testscript.TestScript, _ bool, args []string) {
	path := ts.MkAbs(args[0])
	content, err := os.ReadFile(path)
	for deadline := time.Now().Add(testkit.Patience); err != nil && time.Now().Before(deadline); content, err = os.ReadFile(path) {
		<-time.After(5 * time.Millisecond)
	}
	ts.Check(err)
	var d testkit.Daemon
	ts.Check(json.Unmarshal(content, &d))
	first := d.Devices[0]
	for name, value := range map[string]string{
		"NETLINK": first.Netlink, "NETX": first.NetX, "S7": first.S7, "SHM": first.Shm, "NETIDENT": d.NetIdent, "CONTROL": d.Control,
	} {
		ts.Setenv("NETX_SIM_"+name, value)
		ts.Setenv(name+"_PORT", value[strings.LastIndex(value, ":")+1:])
	}
}

// logs waits until a file matches a pattern.
func logs(ts *testscript.TestScript, _ bool, args []string) {
	pattern := regexp.MustCompile(args[1])
	for deadline := time.Now().Add(testkit.Patience); !pattern.MatchString(ts.ReadFile(args[0])); <-time.After(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			ts.Fatalf("%s", ts.ReadFile(args[0]))
		}
	}
}

// status runs a command that must end with the exit status before it.
func status(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	if exit, is := ts.Exec(args[1], args[2:]...).(interface{ ExitCode() int }); is {
		got = exit.ExitCode()
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("the exit status is %d", got)
	}
}

// hasProgram is the condition [cc], for which a script skips. In CI it must hold.
func hasProgram(t *testing.T, name string) bool {
	t.Helper()
	_, err := exec.LookPath(name)
	if err != nil && os.Getenv("CI") == "true" {
		t.Errorf("a script needs %s: %v", name, err)
	}
	return err == nil
}

func TestEveryShippedScenarioPassesItsSteps(t *testing.T) {
	paths, _ := filepath.Glob("../../scenarios/*.toml")
	if len(paths) < 12 {
		t.Fatalf("only %v", paths)
	}
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			if out := testkit.Output(t, testkit.Binary(t), "run", "--strict", path); strings.Contains(out, "steps: 1 ok") || strings.Contains(out, "warning") {
				t.Errorf("it has no steps, or the checker warns:\n%s", out)
			}
		})
	}
}
