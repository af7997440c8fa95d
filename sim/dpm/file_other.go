//go:build !unix

package dpm

import (
	"errors"
	"fmt"
	"os"
)

var errNoSharedFiles = fmt.Errorf("shared memory needs Linux or macOS: %w", errors.ErrUnsupported)

// Create fails on this operating system.
func Create(string, int) (*File, error) { return nil, errNoSharedFiles }

// Open fails on this operating system.
func Open(string) (*File, error) { return nil, errNoSharedFiles }

func unmap([]byte) error { return errNoSharedFiles }

func remap([]byte, *os.File) error { return errNoSharedFiles }

func claim(string) (*os.File, error) { return nil, errNoSharedFiles }
