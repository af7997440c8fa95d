package netident

import (
	"errors"
	"net"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

const isolatedVariable = "NETIDENT_TEST_ISOLATED"

// isolate runs the test again as a process in a network namespace of its own, and
// returns true only there. None of the namespaces has a name, so they end with that
// process, however it ends.
func isolate(t *testing.T) bool {
	t.Helper()
	if _, err := exec.LookPath("ip"); err != nil {
		if os.Getenv("CI") == "true" {
			t.Fatal(err)
		}
		t.Skipf("needs iproute2: %v", err)
	}
	if os.Getenv(isolatedVariable) != "" {
		for _, found := range must(net.Interfaces()) {
			if found.Flags&net.FlagUp != 0 {
				t.Fatalf("this is no fresh namespace: %s is up", found.Name)
			}
		}
		return true
	}
	child := exec.CommandContext(t.Context(), must(os.Executable()), "-test.v", "-test.timeout=1m", "-test.run=^"+t.Name()+"$")
	child.Env = append(os.Environ(), isolatedVariable+"=1", "GORACE=atexit_sleep_ms=0")
	child.SysProcAttr = &syscall.SysProcAttr{Cloneflags: syscall.CLONE_NEWNET}
	output, err := child.CombinedOutput()
	_, ran := errors.AsType[*exec.ExitError](err)
	switch {
	case err != nil && !ran:
		t.Skipf("cannot make a network namespace: %v", err)
	case err != nil:
		t.Fatalf("%v\n%s", err, output)
	case !strings.Contains(string(output), "--- PASS: "+t.Name()+" "):
		t.Skipf("%s", output)
	}
	return false
}

func runIP(commands ...string) error {
	cmd := exec.Command("ip", "-batch", "-")
	cmd.Stdin = strings.NewReader(strings.Join(commands, "\n") + "\n")
	if output, err := cmd.CombinedOutput(); err != nil {
		return errors.Join(err, errors.New(string(output)))
	}
	return nil
}

// machine runs a function on a thread that lives in a further namespace.
type machine func(func())

// plugIn makes a machine with the address theirs, wired to a new interface of ours.
func plugIn(t *testing.T, name, ours, theirs string) machine {
	t.Helper()
	work, done := make(chan func()), make(chan struct{})
	go func() {
		runtime.LockOSThread() // for good, so that the thread ends with the goroutine
		for f := range work {
			f()
			done <- struct{}{}
		}
	}()
	t.Cleanup(func() { close(work) })
	on := machine(func(f func()) { work <- f; <-done })

	var thread int
	var err error
	if on(func() { thread, err = unix.Gettid(), unix.Unshare(unix.CLONE_NEWNET) }); err != nil {
		t.Skipf("cannot make a network namespace: %v", err)
	}
	if err := runIP("link add name " + name + " type veth peer name wire netns " + strconv.Itoa(thread)); err != nil {
		t.Skipf("cannot make a veth pair: %v", err)
	}
	if err := runIP("link set lo up", "address add "+ours+" dev "+name, "link set "+name+" up"); err != nil {
		t.Fatal(err)
	}
	if on(func() {
		err = runIP("address add "+theirs+" dev wire", "link set wire up", "route add default dev wire")
	}); err != nil {
		t.Fatal(err)
	}
	return on
}

func (on machine) socket(t *testing.T) (socket *net.UDPConn) {
	t.Helper()
	on(func() { socket = socketOn(t, "0.0.0.0:0") })
	return socket
}

// Only the main thread is safe from being taken for a machine: it stands for the
// process's namespace, and would not end with its goroutine.
func init() { runtime.LockOSThread() }
