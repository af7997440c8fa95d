//go:build !linux

package tcpserver

func quickAck(uintptr) {}
