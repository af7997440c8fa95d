package rcx

import (
	"github.com/netx-sim/netx-sim/internal/body"
	"github.com/netx-sim/netx-sim/sim/packet"
)

// upload hands out a file as it was when the transfer began (section 4.11).
type upload struct {
	transfer
	rest []byte
}

func (k *Kernel) startUpload(r *Request) (any, error) {
	if k.upload != nil && k.upload.inUse(k.core.Now()) {
		return nil, because(packet.TransferInUse, "an upload has been neither finished nor aborted")
	}
	k.upload = nil
	request, name, _ := body.Decode[body.Upload](r.Data)
	if request.Type != body.FileTransfer {
		return nil, because(packet.InvalidTransferType, "ulXferType is %d; an upload takes 1", request.Type)
	}
	content, err := k.readFile(name)
	if err != nil {
		return nil, err
	}
	t, err := k.newTransfer(r, request.BlockSize)
	if err != nil {
		return nil, err
	}
	k.upload = &upload{transfer: t, rest: content}
	return body.UploadOffer{BlockSize: uint32(t.blockSize), Length: uint32(len(content))}, nil
}

func (k *Kernel) uploadData(r *Request) (any, error) {
	u := k.upload
	if u == nil {
		return nil, packet.NoTransfer
	}
	// The host may have changed to a smaller mailbox since the transfer began.
	data := u.rest[:min(len(u.rest), u.blockSize, r.mailbox.room()-body.FileBlockSize)]
	u.advance(data, k.core.Now())
	if u.rest = u.rest[len(data):]; len(u.rest) == 0 {
		k.upload = nil
	}
	return body.Encode(body.FileBlock{Number: u.block - 1, CRC: u.crc}, data), nil
}

func (k *Kernel) abortUpload(*Request) (any, error) {
	k.upload = nil
	return nil, nil
}
