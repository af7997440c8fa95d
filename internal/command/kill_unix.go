//go:build unix

package command

import (
	"bytes"
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"
	"golang.org/x/term"
)

// killRounds bounds the chase after descendants that start others meanwhile.
const killRounds = 20

// isolate gives the program a process group, unless it reads the terminal: only the
// group in the foreground may.
func isolate(cmd *exec.Cmd, stdin *os.File) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: stdin == nil || !term.IsTerminal(int(stdin.Fd()))}
}

func (p *Process) killAll(bool) {
	if p.cmd.SysProcAttr.Setpgid {
		_ = syscall.Kill(-p.cmd.Process.Pid, syscall.SIGKILL)
	}
	_ = p.cmd.Process.Kill()
	for round := 0; round < killRounds && p.killMarked(); round++ {
		continue
	}
}

// killMarked finds nothing on a system without /proc.
func (p *Process) killMarked() (found bool) {
	paths, _ := filepath.Glob("/proc/[0-9]*/environ")
	for _, path := range paths {
		if environment, _ := os.ReadFile(path); bytes.Contains(environment, []byte(p.mark)) {
			pid, _ := strconv.Atoi(filepath.Base(filepath.Dir(path)))
			found = syscall.Kill(pid, syscall.SIGKILL) == nil || found
		}
	}
	return found
}

func signalOf(state *os.ProcessState) string {
	if status, ok := state.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		return cmp.Or(unix.SignalName(status.Signal()), status.Signal().String())
	}
	return ""
}
