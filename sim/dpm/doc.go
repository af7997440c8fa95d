// Package dpm is the dual-port memory (DPM) that a netX shares with its host:
// where everything lies, what the blocks hold, and how both sides reach them
// safely. It has no behaviour; package rcx plays the device and package host
// the other side.
//
// An [Image] is plain memory ([NewImage]) or a file that another process maps
// ([Create], [Open]). A [Layout] places the channels in it. Blocks are structs in
// wire order, which [Image.Load] and [Image.Store] move in and out:
//
//	var info dpm.SystemInfo
//	image.Load(dpm.SystemInfoOffset, &info)
//
// Everything is little-endian. Section and table numbers refer to Hilscher's
// Dual-Port Memory Interface Manual, revision 12, and the "netx" struct tags hold
// the manual's field names.
//
// A layout has no application channels and no DMA buffers, and Windows has no
// shared file.
package dpm
