//go:build !unix

package dpm

import (
	"errors"
	"fmt"
)

var errNoSharedFiles = fmt.Errorf("shared memory needs Linux or macOS: %w", errors.ErrUnsupported)

// Create fails on this operating system.
func Create(string, int) (*File, error) { return nil, errNoSharedFiles }

// Open fails on this operating system.
func Open(string) (*File, error) { return nil, errNoSharedFiles }

func unmap([]byte) error { return errNoSharedFiles }
