//go:build !unix

package command

import (
	"fmt"
	"os"
	"os/exec"
)

func isolate(*exec.Cmd, *os.File) {}

// killAll finds the children only while their parent lives.
func (p *Process) killAll(running bool) {
	if running {
		_ = exec.Command("taskkill", "/T", "/F", "/PID", fmt.Sprint(p.cmd.Process.Pid)).Run()
		_ = p.cmd.Process.Kill()
	}
}

// signalOf takes an exception's status, such as 0xC0000005, for a signal.
func signalOf(state *os.ProcessState) string {
	if code := uint32(state.ExitCode()); code>>30 == 3 {
		return fmt.Sprintf("0x%08X", code)
	}
	return ""
}
