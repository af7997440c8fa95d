// Package command runs a user's program so that it can be stopped with all its children.
package command

import (
	"crypto/rand"
	"fmt"
	"io"
	"os"
	"os/exec"
	"sync"
	"time"
)

const (
	// markVariable is inherited by every descendant, also one that leaves the process group.
	markVariable = "NETX_SIM_RUN"
	maxOutput    = 1 << 20
	// pipeTime is how long the output is read after the program has ended.
	pipeTime = 200 * time.Millisecond
)

// Spec describes a program. The streams may be nil.
type Spec struct {
	Args, Env      []string
	Stdin          *os.File
	Stdout, Stderr io.Writer
}

// Process is a program that has been started.
type Process struct {
	cmd    *exec.Cmd
	mark   string
	output tail
	ended  chan struct{}
}

// Outcome is how a program ended.
type Outcome struct {
	Exit int
	// Signal, unless empty, names what it died of.
	Signal string
	// Hung is set if it had to be stopped.
	Hung bool
	// Output is the last MiB of both streams.
	Output string
}

func (o Outcome) String() string {
	switch {
	case o.Hung:
		return "it had not ended"
	case o.Signal != "":
		return "it died of the signal " + o.Signal
	}
	return fmt.Sprint("exit status ", o.Exit)
}

// Succeeded reports whether it ended by itself with status 0.
func (o Outcome) Succeeded() bool { return !o.Hung && o.Signal == "" && o.Exit == 0 }

// Start runs the program without a shell.
func Start(spec Spec) (*Process, error) {
	p := &Process{cmd: exec.Command(spec.Args[0], spec.Args[1:]...), mark: markVariable + "=" + rand.Text(), ended: make(chan struct{})}
	p.cmd.Env = append(append(os.Environ(), spec.Env...), p.mark)
	p.cmd.Stdout, p.cmd.Stderr, p.cmd.WaitDelay = p.output.also(spec.Stdout), p.output.also(spec.Stderr), pipeTime
	if spec.Stdin != nil {
		p.cmd.Stdin = spec.Stdin
	}
	isolate(p.cmd, spec.Stdin)
	if err := p.cmd.Start(); err != nil {
		return nil, err
	}
	go func() {
		_ = p.cmd.Wait() // ProcessState says it all
		close(p.ended)
	}()
	return p, nil
}

// Finish waits for the program until stop is closed. Then none of its processes is left.
func (p *Process) Finish(stop <-chan struct{}) (o Outcome) {
	select {
	case <-p.ended:
	case <-stop:
		select {
		case <-p.ended:
		default:
			o.Hung = true
		}
	}
	p.killAll(o.Hung)
	<-p.ended
	o.Output = p.output.String()
	if !o.Hung {
		o.Exit, o.Signal = p.cmd.ProcessState.ExitCode(), signalOf(p.cmd.ProcessState)
	}
	return o
}

type tail struct {
	mu   sync.Mutex
	data []byte
}

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(p []byte) (int, error) { return f(p) }

func (t *tail) also(out io.Writer) io.Writer {
	return writerFunc(func(p []byte) (int, error) {
		t.mu.Lock()
		defer t.mu.Unlock()
		if t.data = append(t.data, p...); len(t.data) > 2*maxOutput {
			t.data = append(t.data[:0], t.data[len(t.data)-maxOutput:]...)
		}
		if out != nil {
			_, _ = out.Write(p) // a reader that has left must not stop the program
		}
		return len(p), nil
	})
}

func (t *tail) String() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	return string(t.data[max(len(t.data)-maxOutput, 0):])
}
