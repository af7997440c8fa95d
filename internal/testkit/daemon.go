package testkit

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

const readyPoll = 5 * time.Millisecond

// Daemon is a running `netx-sim serve`, with the addresses from its ready file.
type Daemon struct {
	Control  string   `json:"control"`
	NetIdent string   `json:"netident"`
	Devices  []Device `json:"devices"`

	// ReadyFile is the path of that file, for its other keys.
	ReadyFile string      `json:"-"`
	Process   *os.Process `json:"-"`

	tb       testing.TB
	output   strings.Builder
	ended    chan struct{}
	exit     error // this and output may be read once ended is closed
	stopOnce sync.Once
}

// Device says where the faces of one device are.
type Device struct {
	Name    string `json:"name"`
	Shm     string `json:"shm"`
	Netlink string `json:"netlink"`
	NetX    string `json:"netx"`
	S7      string `json:"s7"`
}

// Serve runs `netx-sim serve --ephemeral` with the text of a scenario, or the demo
// if that is empty, and further flags. It returns when everything answers. The
// daemon is stopped at the end of the test.
func Serve(tb testing.TB, scenario string, flags ...string) *Daemon {
	tb.Helper()
	dir := tb.TempDir()
	d := &Daemon{ReadyFile: filepath.Join(dir, "ready.json"), tb: tb, ended: make(chan struct{})}
	args := append([]string{"serve", "--ephemeral", "--ready-file", d.ReadyFile}, flags...)
	if scenario != "" {
		path := filepath.Join(dir, "scenario.toml")
		if err := os.WriteFile(path, []byte(scenario), 0o600); err != nil {
			tb.Fatal(err)
		}
		args = append(args, path)
	}
	cmd := exec.Command(Binary(tb), args...)
	cmd.Stdout, cmd.Stderr = &d.output, &d.output
	// The race detector would wait a second before it lets the daemon end.
	cmd.Env = append(os.Environ(), "GORACE=atexit_sleep_ms=0 "+os.Getenv("GORACE"))
	if err := cmd.Start(); err != nil {
		tb.Fatal(err)
	}
	d.Process = cmd.Process
	go func() {
		d.exit = cmd.Wait()
		close(d.ended)
	}()
	tb.Cleanup(d.Stop)
	if err := json.Unmarshal(d.awaitReadyFile(), d); err != nil {
		tb.Fatalf("the ready file: %v", err)
	}
	return d
}

func (d *Daemon) awaitReadyFile() []byte {
	d.tb.Helper()
	for timeout := time.After(Patience); ; {
		if content, err := os.ReadFile(d.ReadyFile); err == nil {
			return content
		}
		select {
		case <-d.ended:
			d.tb.Fatal("netx-sim ended before it was ready")
		case <-timeout:
			d.tb.Fatal("netx-sim did not get ready")
		case <-time.After(readyPoll):
		}
	}
}

// Stop ends the daemon and waits for it, so that its files are complete. The test
// fails unless it ends with status 0.
func (d *Daemon) Stop() {
	d.tb.Helper()
	if output, err := d.End(); err != nil {
		d.tb.Errorf("netx-sim: %v\n%s", err, output)
	}
}

// End is Stop for a test that wants to see how the daemon ends. Only the first call has an error.
func (d *Daemon) End() (output string, err error) {
	d.stopOnce.Do(func() {
		// Windows has no such signal.
		killed := d.Process.Signal(syscall.SIGTERM) != nil && d.Process.Kill() == nil
		hang := time.AfterFunc(Patience, func() { _ = d.Process.Kill() })
		defer hang.Stop()
		if <-d.ended; !killed {
			err = d.exit
		}
	})
	return d.output.String(), err
}

// Kill ends the daemon without warning, and waits until it is gone.
func (d *Daemon) Kill() {
	d.stopOnce.Do(func() {
		_ = d.Process.Kill()
		<-d.ended
	})
}
