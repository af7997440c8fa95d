//go:build !linux

package pty

import "errors"

// Open fails on this system.
func Open() (*Terminal, error) { return nil, errors.ErrUnsupported }

func (*Terminal) write([]byte) error { return errors.ErrUnsupported }
