// Package mpistack is the MPI task of a Netlink, as a channel stack: it takes the
// messages of Hilscher's Netlink-MPI manual and carries them out on modelled PLCs.
// A channel runs it unless the scenario says otherwise. The example sends it a
// message byte by byte; docs/mpi.md has the commands and codes.
//
// A message comes through a mailbox, as the data of [packet.MPIMessage], or from
// a network face through a [Port]. Both ways share the links, the queues and
// the faults. A link to a station opens with the first command and closes on
// Disconnect. Each station takes one command at a time, in the order of arrival,
// and stations work side by side.
//
// The PLCs sit on a [Bus], which either takes no time or as long as the frames
// would. That timing is derived from the frame sizes, not measured; there is no
// token ring, and no other master competes for the wire.
package mpistack
