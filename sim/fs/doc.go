// Package fs is the flash file system of a netX device: one folder for the
// system, one for each channel, and a capacity that they share.
//
//	flash, err := fs.New(4<<20, nil) // nil: the files live in RAM only
//	...
//	err = flash.Write(0, "CONFIG.NXD", data)
//	data, err = flash.Read(0, "config.nxd")
//
// A file is written whole or not at all. Whoever receives one in pieces asks
// [FS.Fits] first, collects the pieces and calls [FS.Write] after the last, so
// a transfer that breaks off leaves the old file as it was.
//
// A name has 1 to [MaxName] printable ASCII characters, none of them one of
// " * / : < > ? \ |, and is neither "." nor "..". Letter case is kept, but
// does not tell names apart.
//
// The model leaves out sectors, wear, time stamps and the time that writing
// takes: a file uses exactly its length. It has no sub-folders either, because
// Hilscher's cifX driver loops for ever over an entry that it cannot delete.
package fs
