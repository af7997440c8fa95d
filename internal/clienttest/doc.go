// Package clienttest runs real S7 clients against the netx-sim binary: nodes7, the
// client of node-snap7, and the s7-info script of nmap. It has only tests. They
// skip without their client; docs/contributing.md says how to install those.
package clienttest
