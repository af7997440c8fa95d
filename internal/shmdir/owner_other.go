//go:build !unix

package shmdir

import "os"

func ownedByUs(os.FileInfo) bool { return true }
