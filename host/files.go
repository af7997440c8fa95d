package host

import (
	"context"
	"crypto/md5"
	"errors"
	"fmt"
	"hash/crc32"
	"time"

	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/sim/packet"
)

const (
	maxEntries  = 1 << 16
	maxFileSize = 1 << 30
	// abortTime is what an abort gets after the caller's context has ended.
	abortTime = time.Second
)

// File is an entry of a folder.
type File struct {
	Name string
	Size int
}

// Progress is told how many bytes of a transfer are done. It may be nil.
type Progress func(done, total int)

func (p Progress) report(done, total int) {
	if p != nil {
		p(done, total)
	}
}

// List returns the files of a folder (DPM manual 4.14).
func (s *System) List(ctx context.Context, folder uint32) ([]File, error) {
	s.caller.mu.Lock()
	defer s.caller.mu.Unlock()
	var files []File
	request, sequence := body.Encode(body.FileName{Channel: folder}), packet.Single
	for len(files) < maxEntries {
		answer, err := s.caller.send(ctx, packet.System, packet.ListFolder, sequence, request)
		if err != nil || answer.Sequence() == packet.Last {
			return files, err
		}
		entry, _, err := decode[body.FolderEntry](packet.ListFolder, answer.Data)
		if err != nil {
			return files, err
		}
		file := File{Name: body.Text(entry.Name[:]), Size: int(entry.Size)}
		files, request, sequence = append(files, file), body.Name(folder, file.Name), packet.Middle
	}
	return files, fmt.Errorf("the listing goes on past %d files", maxEntries)
}

// MD5 returns a file's checksum (DPM manual 4.12).
func (s *System) MD5(ctx context.Context, folder uint32, name string) ([md5.Size]byte, error) {
	return ask[[md5.Size]byte](ctx, s.caller, packet.FileMD5, body.Name(folder, name))
}

// Delete removes a file (DPM manual 4.13).
func (s *System) Delete(ctx context.Context, folder uint32, name string) error {
	_, err := s.Call(ctx, packet.DeleteFile, body.Name(folder, name))
	return err
}

// Download writes a file to the device (DPM manual 4.10).
func (s *System) Download(ctx context.Context, folder uint32, name string, content []byte, progress Progress) (err error) {
	if len(content) > maxFileSize {
		return fmt.Errorf("the file has more than %d bytes", maxFileSize)
	}
	s.transferring.Lock()
	defer s.transferring.Unlock()
	defer s.abortAfter(ctx, packet.AbortDownload, &err)
	request := body.Download{Type: body.FileTransfer, BlockSize: s.blockSize(), Length: uint32(len(content))}
	granted, err := begin[uint32](ctx, s, packet.StartDownload, packet.AbortDownload, request, body.Name(folder, name))
	if err != nil {
		return err
	}
	size := int(max(1, min(granted, request.BlockSize)))

	s.caller.mu.Lock()
	defer s.caller.mu.Unlock()
	for block, done := (body.FileBlock{}), 0; done < len(content); block.Number++ {
		data := content[done:min(done+size, len(content))]
		sequence := placeOf(done, len(data), len(content))
		block.CRC = crc32.Update(block.CRC, crc32.IEEETable, data)
		if _, err := s.caller.send(ctx, packet.System, packet.DownloadData, sequence, body.Encode(block, data)); err != nil {
			return err
		}
		done += len(data)
		progress.report(done, len(content))
	}
	return nil
}

// Upload reads a file from the device (DPM manual 4.11).
func (s *System) Upload(ctx context.Context, folder uint32, name string, progress Progress) (content []byte, err error) {
	s.transferring.Lock()
	defer s.transferring.Unlock()
	defer s.abortAfter(ctx, packet.AbortUpload, &err)
	request := body.Upload{Type: body.FileTransfer, BlockSize: s.blockSize()}
	offer, err := begin[body.UploadOffer](ctx, s, packet.StartUpload, packet.AbortUpload, request, body.Name(folder, name))
	if err != nil {
		return nil, err
	}
	if offer.Length > maxFileSize {
		return nil, fmt.Errorf("the device announces %d bytes, more than %d", offer.Length, maxFileSize)
	}

	s.caller.mu.Lock()
	defer s.caller.mu.Unlock()
	for crc, total := uint32(0), int(offer.Length); len(content) < total; {
		answer, err := s.caller.send(ctx, packet.System, packet.UploadData, placeOf(len(content), int(offer.BlockSize), total), nil)
		if err != nil {
			return nil, err
		}
		block, data, err := decode[body.FileBlock](packet.UploadData, answer.Data)
		if crc = crc32.Update(crc, crc32.IEEETable, data); err != nil || len(data) == 0 || crc != block.CRC {
			return nil, fmt.Errorf("the block at byte %d arrived damaged", len(content))
		}
		content = append(content, data...)
		progress.report(len(content), total)
	}
	return content, nil
}

func (s *System) blockSize() uint32 { return uint32(s.caller.transport.Room() - body.FileBlockSize) }

func placeOf(start, size, total int) packet.Sequence {
	switch first, last := start == 0, start+size >= total; {
	case first && last:
		return packet.Single
	case first:
		return packet.First
	case last:
		return packet.Last
	}
	return packet.Middle
}

// begin opens a transfer. A card has one host, so one that is open already was
// left by a host that died.
func begin[T any](ctx context.Context, s *System, start, abort packet.Cmd, request ...any) (T, error) {
	answer, err := ask[T](ctx, s.caller, start, request...)
	if !errors.Is(err, packet.TransferInUse) {
		return answer, err
	}
	if _, err := s.Call(ctx, abort, nil); err != nil {
		return answer, err
	}
	return ask[T](ctx, s.caller, start, request...)
}

// abortAfter ends a transfer that failed, as the manual demands.
func (s *System) abortAfter(ctx context.Context, abort packet.Cmd, err *error) {
	if *err == nil {
		return
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), abortTime)
	defer cancel()
	_, _ = s.Call(ctx, abort, nil) // the first error is the one to tell
}
