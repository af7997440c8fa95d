package rcx

import (
	"crypto/md5"

	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/internal/nxfile"
	"github.com/netx-sim/netx-sim/sim/fs"
	"github.com/netx-sim/netx-sim/sim/packet"
)

var folders = []fs.Folder{0, 1, 2, 3, 4, 5, fs.System}

var fileErrors = map[error]packet.Status{
	fs.ErrFolder:   packet.InvalidChannel,
	fs.ErrName:     packet.InvalidFileName,
	fs.ErrNotFound: packet.FileNotFound,
	fs.ErrFull:     packet.NoSpace,
}

func fileError(err error) error { return translate(err, fileErrors, packet.WriteFailed) }

// file is a place in the file system, as a packet names it.
type file struct {
	folder fs.Folder
	name   string
}

// parseFile reads the channel number and the name that end a request.
func parseFile(data []byte) (file, error) {
	header, name, _ := body.Decode[body.FileName](data)
	if int(header.Length) > len(name) {
		return file{}, because(packet.InvalidLength, "the name is said to have %d bytes, but %d follow", header.Length, len(name))
	}
	return file{folder: fs.Folder(header.Channel), name: body.Text(name[:header.Length])}, nil
}

func (f file) isConfiguration() bool {
	kind, _ := nxfile.KindOf(f.name)
	return kind == nxfile.Database
}

func (k *Kernel) checkUnlocked(f file) error {
	if c := k.channel(uint32(f.folder)); c != nil && c.locked {
		return packet.ConfigLocked
	}
	return nil
}

// fileChanged asks the host for a channel init if the file was a configuration.
func (k *Kernel) fileChanged(f file) {
	if c := k.channel(uint32(f.folder)); c != nil && f.isConfiguration() {
		c.configNew = true
		c.touch()
	}
}

func (k *Kernel) readFile(request []byte) ([]byte, error) {
	f, err := parseFile(request)
	if err != nil {
		return nil, err
	}
	content, err := k.config.Files.Read(f.folder, f.name)
	if err != nil {
		return nil, fileError(err)
	}
	effect, err := k.touchFlash("read", f)
	corrupt(content, &effect)
	return content, err
}

// fileMD5 is section 4.12.
func (k *Kernel) fileMD5(r *Request) (any, error) {
	content, err := k.readFile(r.Data)
	if err != nil {
		return nil, err
	}
	var sum [md5.Size]byte
	err = k.offCore(func() error { sum = md5.Sum(content); return nil })
	return sum, err
}

// deleteFile is section 4.13.
func (k *Kernel) deleteFile(r *Request) (any, error) {
	f, err := parseFile(r.Data)
	if err != nil {
		return nil, err
	}
	if err := k.checkUnlocked(f); err != nil {
		return nil, err
	}
	if _, err := k.touchFlash("delete", f); err != nil {
		return nil, err
	}
	if err := k.offCore(func() error { return k.config.Files.Delete(f.folder, f.name) }); err != nil {
		return nil, fileError(err)
	}
	k.fileChanged(f)
	return nil, nil
}

// listFolder is section 4.14, as Hilscher's driver needs it: one entry an answer,
// the device keeps the position, and an extra answer without data ends the list.
func (k *Kernel) listFolder(r *Request) (any, error) {
	m := r.mailbox
	switch r.Sequence() {
	case packet.Single, packet.First:
		entries, err := k.openFolder(r.Data)
		if m.listing = entries; err != nil {
			return nil, err
		}
		r.sequence = packet.First
	case packet.Middle:
		if m.listing == nil {
			return nil, because(packet.OutOfSequence, "no listing has been started")
		}
		r.sequence = packet.Middle
	case packet.Last:
		m.listing = nil
	}
	if len(m.listing) == 0 {
		m.listing, r.sequence = nil, packet.Last
		return nil, nil
	}
	entry := body.FolderEntry{Size: uint32(m.listing[0].Size), Type: body.PlainFile}
	copy(entry.Name[:], m.listing[0].Name)
	m.listing = m.listing[1:]
	return entry, nil
}

func (k *Kernel) openFolder(request []byte) ([]fs.Entry, error) {
	f, err := parseFile(request)
	if err != nil {
		return nil, err
	}
	if f.name != "" && f.name != "/" {
		return nil, because(packet.FileNotFound, "%q is no folder; a channel's folder has no others in it", f.name)
	}
	entries, err := k.config.Files.List(f.folder)
	return entries, fileError(err)
}
