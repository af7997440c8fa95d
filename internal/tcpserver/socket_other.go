//go:build !linux

package tcpserver

import "net"

type socket struct{ *net.TCPConn }

func newSocket(conn *net.TCPConn) *socket { return &socket{conn} }

func (*socket) ackAtOnce() {}
