package rcx

import (
	"hash/crc32"
	"strings"
	"time"

	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/internal/nxfile"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// abandonedAfter is how long a silent transfer keeps another from starting. It is
// the time that Hilscher's driver gives each packet.
const abandonedAfter = 5 * time.Second

// transfer is the progress of a download or an upload.
type transfer struct {
	blockSize int
	block     uint32 // the next one
	crc       uint32
	lastUsed  time.Time
}

func (k *Kernel) newTransfer(r *Request, offered uint32) (transfer, error) {
	if offered == 0 {
		return transfer{}, because(packet.SizeOutOfRange, "ulMaxBlockSize is 0")
	}
	return transfer{blockSize: int(min(offered, uint32(r.mailbox.room()-body.FileBlockSize))), lastUsed: k.core.Now()}, nil
}

func (t *transfer) advance(data []byte, now time.Time) {
	t.block, t.crc, t.lastUsed = t.block+1, crc32.Update(t.crc, crc32.IEEETable, data), now
}

func (t *transfer) inUse(now time.Time) bool { return now.Sub(t.lastUsed) < abandonedAfter }

// download collects a file in RAM (section 4.10). Flash is touched only when all
// of it has come and passed every check, so the old file stays whole until then.
type download struct {
	transfer
	file    file
	length  int
	content []byte
	bad     []badBlock
}

func (k *Kernel) startDownload(r *Request) (any, error) {
	if k.download != nil && k.download.inUse(k.core.Now()) {
		return nil, because(packet.TransferInUse, "the download of %q has been neither finished nor aborted", k.download.file.name)
	}
	k.download = nil
	request, rest, _ := body.Decode[body.Download](r.Data)
	f, err := parseFile(rest)
	if err != nil {
		return nil, err
	}
	if err := k.checkDownload(request, f); err != nil {
		return nil, err
	}
	t, err := k.newTransfer(r, request.BlockSize)
	if err != nil {
		return nil, err
	}
	k.downloadLost, k.downloadFirings = false, k.config.Faults.Firings()
	k.download = &download{transfer: t, file: f, length: int(request.Length)}
	return uint32(t.blockSize), nil
}

func (k *Kernel) checkDownload(request body.Download, f file) error {
	switch request.Type {
	case body.FileTransfer, body.ModuleTransfer, body.LicenseTransfer:
	default:
		return because(packet.InvalidTransferType, "ulXferType is %d; files take 1, modules 2 and licences 5", request.Type)
	}
	if request.Length == 0 {
		return because(packet.InvalidFileLength, "an empty file cannot be downloaded")
	}
	if err := k.checkUnlocked(f); err != nil && f.isConfiguration() {
		return err
	}
	return fileError(k.config.Files.Fits(f.folder, f.name, int(request.Length)))
}

func (k *Kernel) downloadData(r *Request) (any, error) {
	d := k.download
	if d == nil {
		return nil, k.blameDownload(r, because(packet.NoTransfer, "a block came although no download is under way"))
	}
	k.download = nil // any error ends the download
	block, data, _ := body.Decode[body.FileBlock](r.Data)
	if err := d.checkBlock(block, data, r.Sequence()); err != nil {
		return nil, k.blameDownload(r, err)
	}
	if d.advance(data, k.core.Now()); d.crc != block.CRC {
		return nil, k.blameDownload(r, because(packet.InvalidChecksum, "block %d says that the CRC so far is 0x%08X, but it is 0x%08X", block.Number, block.CRC, d.crc))
	}
	effect, err := k.touchFlash("block", d.file)
	if err != nil {
		return nil, err
	}
	if effect.Kind == fault.Corrupt {
		d.bad = append(d.bad, badBlock{len(d.content), len(d.content) + len(data), effect})
	}
	if d.content = append(d.content, data...); len(d.content) < d.length {
		k.download = d
		return d.crc, nil
	}
	return d.crc, k.storeFile(d)
}

func (d *download) checkBlock(block body.FileBlock, data []byte, sequence packet.Sequence) error {
	missing := d.length - len(d.content) - len(data)
	begins := sequence == packet.First || sequence == packet.Single
	ends := sequence == packet.Last || sequence == packet.Single
	switch {
	case block.Number != d.block:
		return because(packet.FileOutOfSequence, "block %d came, but %d is next", block.Number, d.block)
	case len(data) == 0 || len(data) > d.blockSize:
		return because(packet.UnexpectedBlockSize, "block %d has %d bytes; 1 to %d were agreed", d.block, len(data), d.blockSize)
	case missing < 0:
		return because(packet.InvalidFileLength, "block %d ends %d bytes past the announced length", d.block, -missing)
	case ends && missing > 0:
		return because(packet.FileEndedEarly, "ulExt ends the file, but %d bytes are missing", missing)
	case !ends && missing == 0:
		return because(packet.FileEndedEarly, "the file is complete, but ulExt 0x%02X says that more will come", sequence)
	case begins && d.block > 0, sequence == packet.Middle && d.block == 0:
		return because(packet.FileNotBegun, "block %d has ulExt 0x%02X; the first has 0x80, and no other", d.block, sequence)
	}
	return nil
}

func (k *Kernel) storeFile(d *download) error {
	f, content := d.file, d.content
	if err := k.checkContent(f, content); err != nil {
		return err
	}
	effect, err := k.touchFlash("write", f)
	if err != nil {
		return err
	}
	for _, block := range append(d.bad, badBlock{0, len(content), effect}) {
		corrupt(content[block.from:block.to], &block.effect)
	}
	if err := k.offCore(func() error { return k.config.Files.Write(f.folder, f.name, content) }); err != nil {
		return fileError(err)
	}
	k.log.Printf(journal.State, 0, "stored %q in %s, %d bytes", f.name, f.folder, len(content))
	k.fileChanged(f)
	return nil
}

// checkContent refuses a file that would keep the device from starting.
func (k *Kernel) checkContent(f file, content []byte) error {
	kind, _ := nxfile.KindOf(f.name)
	if kind == nxfile.Firmware || kind == nxfile.Module {
		_, _, err := k.checkFirmware(kind, f.folder, content)
		return err
	}
	channel := k.channel(uint32(f.folder))
	switch {
	case kind != nxfile.Database || channel == nil:
		return nil
	case channel.locked: // since the download began
		return packet.ConfigLocked
	case !strings.EqualFold(f.name, ConfigFile):
		k.log.Printf(journal.Note, 0, "%q is kept but not read; a channel is configured by %s", f.name, ConfigFile)
		return nil
	}
	return translate(channel.stack.CheckConfig(content), nil, packet.ConfigurationFault)
}

// abortDownload always succeeds: drivers send it even when the opening request failed.
func (k *Kernel) abortDownload(*Request) (any, error) {
	k.download = nil
	return nil, nil
}
