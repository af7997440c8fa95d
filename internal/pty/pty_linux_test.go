package pty

import (
	"bytes"
	"io"
	"os"
	"testing"
	"time"

	"golang.org/x/sys/unix"

	"github.com/netx-sim/netx-sim/internal/testkit"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func open(t *testing.T) *Terminal {
	t.Helper()
	terminal, err := Open()
	if err != nil {
		testkit.Missing(t, "this test needs a pseudo-terminal: %v", err)
	}
	t.Cleanup(func() { _ = terminal.Close() })
	return terminal
}

func attach(terminal *Terminal) *os.File {
	program := must(os.OpenFile(terminal.Path(), os.O_RDWR|unix.O_NOCTTY, 0))
	_ = program.SetDeadline(time.Now().Add(testkit.Patience))
	return program
}

func TestEveryBytePassesForEachProgramAndEachUse(t *testing.T) {
	terminal, all := open(t), make([]byte, 256)
	for i := range all {
		all[i] = byte(i)
	}
	for range 2 {
		conn, program := terminal.Connect(), attach(terminal)
		for _, ends := range [][2]io.ReadWriter{{conn, program}, {program, conn}} {
			must(ends[0].Write(all))
			got := make([]byte, len(all))
			if must(io.ReadFull(ends[1], got)); !bytes.Equal(got, all) {
				t.Errorf("got % x", got)
			}
		}
		_ = program.Close()
		go conn.Drop()
		if _, err := conn.Read(make([]byte, 1)); err == nil {
			t.Error("a read went on after Drop")
		}
	}
}

func TestWritingToNobodyLosesTheOldBytes(t *testing.T) {
	terminal := open(t)
	conn := terminal.Connect()
	for range 4096 {
		must(conn.Write(make([]byte, 255)))
	}
	must(conn.Write([]byte{0xFF}))
	program := attach(terminal)
	defer func() { _ = program.Close() }()
	total := 0
	for buffer := make([]byte, 4096); ; {
		n := must(program.Read(buffer))
		if total += n; buffer[n-1] == 0xFF {
			break
		}
	}
	if total > 4096*255/2 {
		t.Errorf("%d bytes were kept", total)
	}
}
