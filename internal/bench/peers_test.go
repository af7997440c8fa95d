//go:build unix

package bench

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync/atomic"
	"syscall"
	"testing"
	"unsafe"

	"github.com/netx-sim/netx-sim/internal/cli"
	"github.com/netx-sim/netx-sim/internal/control"
	"github.com/netx-sim/netx-sim/internal/daemon"
	"github.com/netx-sim/netx-sim/sim/dpm"
)

// The test binary runs again as each peer, with its role in this variable.
const roleVariable = "NETX_SIM_BENCH_ROLE"

func TestMain(m *testing.M) {
	args := os.Args[1:]
	switch os.Getenv(roleVariable) {
	case "daemon":
		os.Exit(cli.Main(args))
	case "responder":
		respond(must(strconv.Atoi(args[0])), must(strconv.Atoi(args[1])))
	case "spinner":
		spin(args[0])
	default:
		os.Exit(m.Run())
	}
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// startPeer returns the first line that the peer prints, which it does once it is ready.
func startPeer(tb testing.TB, role string, args ...string) (*os.Process, string) {
	tb.Helper()
	cmd := exec.Command(must(os.Executable()), args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), roleVariable+"="+role), os.Stderr
	out := must(cmd.StdoutPipe())
	if err := cmd.Start(); err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() {
		_ = cmd.Process.Signal(syscall.SIGTERM)
		_ = cmd.Wait()
	})
	line, err := bufio.NewReader(out).ReadString('\n')
	if err != nil {
		tb.Fatalf("the %s did not start: %v", role, err)
	}
	return cmd.Process, strings.TrimSpace(line)
}

// startDaemon serves a scenario, or the demo if it is empty.
func startDaemon(tb testing.TB, scenario string) (*os.Process, []control.Faces) {
	tb.Helper()
	dir := tb.TempDir()
	args := []string{"serve", "--ephemeral", "--log-level", "error", "--ready-file", filepath.Join(dir, "ready.json")}
	if scenario != "" {
		path := filepath.Join(dir, "scenario.toml")
		if err := os.WriteFile(path, []byte(scenario), 0o600); err != nil {
			tb.Fatal(err)
		}
		args = append(args, path)
	}
	process, _ := startPeer(tb, "daemon", args...)
	var ready daemon.Ready
	if err := json.Unmarshal(must(os.ReadFile(filepath.Join(dir, "ready.json"))), &ready); err != nil {
		tb.Fatal(err)
	}
	return process, ready.Devices
}

func startResponder(tb testing.TB, requestSize, answerSize int) string {
	tb.Helper()
	_, address := startPeer(tb, "responder", strconv.Itoa(requestSize), strconv.Itoa(answerSize))
	return address
}

// respond is the bare responder: so many bytes in, so many bytes out.
func respond(requestSize, answerSize int) {
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	fmt.Println(listener.Addr())
	for {
		conn := must(listener.Accept())
		go func() {
			request, answer := make([]byte, requestSize), make([]byte, answerSize)
			for {
				if _, err := io.ReadFull(conn, request); err != nil {
					return
				}
				if _, err := conn.Write(answer); err != nil {
					return
				}
			}
		}()
	}
}

// spin is the bare side of a mailbox: it copies a request out and an answer in.
func spin(path string) {
	must(dpm.Create(path, dpm.Size))
	cell, send, receive := mapMailbox(path)
	request, answer := make([]byte, len(mailboxRead)), make([]byte, mailboxAnswerSize)
	fmt.Println("spinning")
	for {
		if word := cell.Load(); (word^word>>hostShift)&sendBit != 0 {
			copy(request, send)
			copy(receive, answer)
			toggle(cell, sendBit|receiveBit)
		}
	}
}

// Channel 0 of the default layout, as a driver in C would reach it.
const (
	cellOffset, sendOffset, receiveOffset = 0x208, 0x504, 0xB44
	sendBit, receiveBit, hostShift        = 0x10, 0x20, 16
)

func mapMailbox(path string) (cell *atomic.Uint32, send, receive []byte) {
	file := must(os.OpenFile(path, os.O_RDWR, 0))
	defer func() { _ = file.Close() }()
	memory := must(syscall.Mmap(int(file.Fd()), 0, dpm.Size, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_SHARED))
	return (*atomic.Uint32)(unsafe.Pointer(&memory[cellOffset])), memory[sendOffset:], memory[receiveOffset:]
}

func toggle(cell *atomic.Uint32, bits uint32) {
	for word := cell.Load(); !cell.CompareAndSwap(word, word^bits); {
		word = cell.Load()
	}
}
