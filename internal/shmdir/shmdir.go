// Package shmdir names the files through which hosts on this machine find a device.
package shmdir

import (
	"fmt"
	"os"
	"path/filepath"
	"runtime"
)

// Suffixes. The last two are added to the whole name of the image.
const (
	Image = ".dpm"
	// Interrupt is the socket of the interrupt line.
	Interrupt = ".irq"
	// HostLock is locked, with flock, by the one host that is attached.
	HostLock = ".host"
)

// Supported reports whether this operating system has shared files.
const Supported = runtime.GOOS != "windows"

// Default returns the folder that is used unless another is named.
func Default() string {
	parent := "/dev/shm"
	if _, err := os.Stat(parent); err != nil {
		parent = os.TempDir()
	}
	return filepath.Join(parent, fmt.Sprint("netx-sim-", os.Getuid()))
}

// Prepare makes the folder if need be. The default folder has a name that anybody
// can guess, in a place where anybody can write, so it must turn out to be ours.
func Prepare(dir string) error {
	if err := os.MkdirAll(dir, 0o700); err != nil {
		return err
	}
	if dir != Default() {
		return nil
	}
	info, err := os.Lstat(dir)
	if err == nil && (!info.IsDir() || !ownedByUs(info)) {
		return fmt.Errorf("%s is not a folder of this user", dir)
	}
	return err
}
