package mpistack

import (
	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
	"github.com/netx-sim/netx-sim/sim/rcx"
)

// The layouts in this file are ours; docs/mpi.md describes them.

const stationInfoID = 0x01000000

// stationInfo is a slave's connection information, and the data of packet.MPIStationChanged.
type stationInfo struct{ Address, Reachable, Mode uint32 }

// busInfo follows the three slave lists in the extended status.
type busInfo struct {
	Address, HSA, Gap, Links uint8
	Baud, Ttr                uint32
	Tsl, MinTsdr, MaxTsdr    uint16
	Tqui, Tset               uint8
}

// report counts a CPU that is not in RUN as both active and faulted: it
// exchanges data, but has something to tell.
func (s *Stack) report() {
	network := rcx.Network{InfoID: stationInfoID}
	for i := range s.bus.stations {
		station := &s.bus.stations[i]
		reached := s.reaches(station)
		s.reached[station.Address] = reached
		network.Communicating = network.Communicating || reached
		network.Slaves = append(network.Slaves, rcx.Slave{
			Address: station.Address, Info: s.describeStation(station),
			Active: reached, Faulted: s.busOn && (!reached || station.CPU.Mode() != plcmodel.Run),
		})
	}
	p := s.parameters
	network.Status = body.Encode(network.SlaveLists(), busInfo{
		Address: uint8(p.Address), HSA: uint8(p.HSA), Gap: uint8(p.Gap), Links: uint8(p.Links),
		Baud: uint32(p.Baud), Ttr: uint32(p.Ttr), Tsl: uint16(p.Tsl), MinTsdr: uint16(p.MinTsdr), MaxTsdr: uint16(p.MaxTsdr),
		Tqui: uint8(*p.Tqui), Tset: uint8(p.Tset),
	})
	s.channel.Report(network)
}

func (s *Stack) describeStation(station *Station) []byte {
	info := stationInfo{Address: uint32(station.Address), Mode: uint32(plcmodel.Unknown)}
	if s.reaches(station) {
		info.Reachable, info.Mode = 1, uint32(station.CPU.Mode())
	}
	return body.Encode(info)
}

func (s *Stack) stationChanged(station *Station) {
	if s.reaches(station) {
		s.report()
		s.indicate(station)
	}
}

func (s *Stack) indicate(station *Station) {
	s.channel.Indicate(packet.MPIStationChanged, s.describeStation(station))
}
