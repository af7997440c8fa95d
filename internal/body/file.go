package body

// Transfer types.
const (
	FileTransfer    = 1
	ModuleTransfer  = 2
	LicenseTransfer = 5
)

// Download starts FILE_DOWNLOAD_REQ (4.10.1.1); a FileName follows.
type Download struct{ Type, BlockSize, Length uint32 }

// Upload starts FILE_UPLOAD_REQ (4.11.1.1); a FileName follows.
type Upload struct{ Type, BlockSize uint32 }

// UploadOffer is FILE_UPLOAD_CNF (4.11.1.2).
type UploadOffer struct{ BlockSize, Length uint32 }

// FileName ends every request that names a file. The name follows, with a NUL
// that Length counts.
type FileName struct {
	Channel uint32
	Length  uint16
}

// Name encodes a FileName with its name.
func Name(channel uint32, name string) []byte {
	return Encode(FileName{Channel: channel, Length: uint16(len(name) + 1)}, []byte(name), uint8(0))
}

// FileBlock starts FILE_DOWNLOAD_DATA_REQ and FILE_UPLOAD_DATA_CNF. CRC covers the
// file from its start to the end of this block.
type FileBlock struct{ Number, CRC uint32 }

// FileBlockSize is the encoded size of a FileBlock.
const FileBlockSize = 8

// PlainFile is the Type of a FolderEntry that is no folder.
const PlainFile = 2

// FolderEntry is DIR_LIST_CNF (4.14.2).
type FolderEntry struct {
	Name [16]byte
	Size uint32
	Type uint8
	_    [3]byte
}
