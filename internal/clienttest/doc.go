// Package clienttest runs outside programs against the netx-sim binary: nodes7, the
// client of node-snap7, the s7-info script of nmap, tshark and Chromium.
// It has only tests. They
// skip without their client; docs/contributing.md says how to install those.
package clienttest
