// Release builds the archives for every system into dist/. Run it in the top folder of a clone:
//
//	go run ./internal/release
package main

import (
	"crypto/sha256"
	"debug/buildinfo"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

type target struct{ system, processor string }

var targets = []target{{"linux", "amd64"}, {"linux", "arm64"}, {"darwin", "amd64"}, {"darwin", "arm64"}, {"windows", "amd64"}}

func (t target) program() string {
	if t.system == "windows" {
		return "netx-sim.exe"
	}
	return "netx-sim"
}

func main() {
	out := flag.String("out", "dist", "the folder for the archives")
	flag.Parse()
	log.SetFlags(0)
	if err := releaseAll(*out); err != nil {
		log.Fatal("release: ", err)
	}
}

func releaseAll(out string) error {
	if _, err := os.Stat("cmd/netx-sim"); err != nil {
		return fmt.Errorf("run this in the top folder of a clone: %w", err)
	}
	scratch, err := os.MkdirTemp("", "netx-sim-release-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	if err := os.MkdirAll(out, 0o755); err != nil {
		return err
	}
	var sums strings.Builder
	for _, t := range targets {
		binary := filepath.Join(scratch, t.program())
		if err := build(t, binary); err != nil {
			return err
		}
		name, archive, err := pack(t, binary, os.DirFS("."))
		if err == nil {
			err = os.WriteFile(filepath.Join(out, name), archive, 0o644)
		}
		if err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name)
		fmt.Println(filepath.Join(out, name))
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), []byte(sums.String()), 0o644)
}

func build(t target, binary string) error {
	cmd := exec.Command("go", "build", "-buildvcs=auto", "-trimpath", "-ldflags=-s", "-o", binary, "./cmd/netx-sim")
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+t.system, "GOARCH="+t.processor)
	cmd.Stderr = os.Stderr
	return cmd.Run()
}

// versionOf returns what Go has stamped into the binary: the commit's tag, or its date and hash.
func versionOf(binary string) (string, error) {
	info, err := buildinfo.ReadFile(binary)
	if err != nil {
		return "", err
	}
	return strings.Trim(info.Main.Version, "()"), nil
}
