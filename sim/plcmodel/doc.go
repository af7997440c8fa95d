// Package plcmodel is the memory of a Siemens S7 CPU as a communication partner
// sees it: data blocks, flags, inputs, outputs, counters, timers and an
// operating mode. It does no I/O; every protocol of the simulator reads and
// writes the same [CPU].
//
//	cpu, err := plcmodel.New(plcmodel.Config{Mode: plcmodel.Run, DBs: map[int]int{1: 256}})
//	...
//	err = cpu.Write(plcmodel.Location{Area: plcmodel.DB, DB: 1, Offset: 4}, []byte{0x04, 0xD2})
//
// Protocols use [CPU.Read] and [CPU.Write], which take bytes and allocate
// nothing. For people there are [ParseAddress], [ParseValue], [ParseValues] and
// [Format], which translate between bytes and what one would type in STEP 7.
//
// A [Motion] keeps a value moving while the CPU is in RUN. Nothing runs in the
// background: each access works out where the values stand after the RUN time
// so far, so the result does not depend on how often anybody looked.
//
// The model runs no program and has no scan cycle, peripheral area or write
// protection. A change of mode clears nothing, not even the outputs. It was not
// compared with a real CPU.
package plcmodel
