package runner

import (
	"bytes"
	"context"
	"fmt"
	"time"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/internal/partner"
	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
	"github.com/netx-sim/netx-sim/sim/rcx"
	"github.com/netx-sim/netx-sim/sim/scenario"
)

// verb acts as the host, and returns the bytes that came.
type verb func(*deviceHost, context.Context, subject) ([]byte, error)

var hostVerbs = map[string]verb{
	"mpi.read":         (*deviceHost).readPLC,
	"mpi.write":        (*deviceHost).writePLC,
	"mpi.status":       (*deviceHost).askStatus,
	"mpi.disconnect":   (*deviceHost).disconnect,
	"packet.send":      (*deviceHost).sendPacket,
	"packet.receive":   (*deviceHost).receivePacket,
	"bus.on":           onChannel(func(ctx context.Context, c *host.Channel) error { return c.SetBus(ctx, true) }),
	"bus.off":          onChannel(func(ctx context.Context, c *host.Channel) error { return c.SetBus(ctx, false) }),
	"config.lock":      onChannel(func(ctx context.Context, c *host.Channel) error { return c.SetLock(ctx, true) }),
	"config.unlock":    onChannel(func(ctx context.Context, c *host.Channel) error { return c.SetLock(ctx, false) }),
	"watchdog.trigger": watchdog((*host.Channel).TriggerWatchdog),
	"watchdog.stop":    watchdog((*host.Channel).StopWatchdog),
	"channel.init":     (*deviceHost).initChannel,
	"host.reset":       (*deviceHost).reset,
	"io.read":          (*deviceHost).readImage,
	"io.write":         (*deviceHost).writeImage,
	"file.put":         onFolder(putFile),
	"file.get":         onFolder(getFile),
	"file.delete":      onFolder(deleteFile),
	"modbus.read":      onPartner(partner.Modbus, readModbus),
	"modbus.write":     onPartner(partner.Modbus, writeModbus),
	"mstr.run":         onPartner(partner.Modbus, runMSTR),
	"sis.read":         onPartner(partner.SIS, readDrive),
	"sis.write":        onPartner(partner.SIS, writeDrive),
}

func (s subject) bytes() []byte {
	data, _ := journal.ParseBytes(s.Data) // Resolve has checked it
	return data
}

func (h *deviceHost) readPLC(ctx context.Context, s subject) ([]byte, error) {
	address, err := plcmodel.ParseAddress(s.Address)
	if err != nil {
		return nil, err
	}
	wanted, _ := s.wantedValue()
	start, _ := journal.ParseBytes(s.Expect.Data)
	data := make([]byte, max(s.Length, address.Size(), len(wanted.Data), len(start)))
	if err := h.usePLC(ctx, s, func(plc *host.MPI) error { return plc.Read(ctx, s.station, address.Location, data) }); err != nil {
		return nil, err
	}
	return data, nil
}

func (h *deviceHost) writePLC(ctx context.Context, s subject) ([]byte, error) {
	values, err := plcmodel.ParseValues(s.Values)
	for i := 0; err == nil && i < len(values); i++ {
		err = h.usePLC(ctx, s, func(plc *host.MPI) error { return plc.Set(ctx, s.station, values[i]) })
	}
	return nil, err
}

func (h *deviceHost) askStatus(ctx context.Context, s subject) ([]byte, error) {
	var mode plcmodel.Mode
	err := h.usePLC(ctx, s, func(plc *host.MPI) (err error) {
		mode, err = plc.Status(ctx, s.station)
		return err
	})
	if want := s.Expect.Status; err == nil && want != "" && want != mode.String() {
		return nil, &mismatch{what: "the OP status", want: want, got: mode}
	}
	return nil, err
}

func (h *deviceHost) disconnect(ctx context.Context, s subject) ([]byte, error) {
	return nil, h.usePLC(ctx, s, func(plc *host.MPI) error { return plc.Disconnect(ctx, s.station) })
}

func (h *deviceHost) sendPacket(ctx context.Context, s subject) ([]byte, error) {
	cmd, _ := packet.ParseCmd(s.Command) // Resolve has checked it
	card, err := h.attach()
	if err != nil {
		return nil, err
	}
	if s.Channel == "system" || s.Channel == "" && cmd.IsSystem() {
		return card.System().Call(ctx, cmd, s.bytes())
	}
	channel, err := card.Channel(ctx, s.channel)
	if err != nil {
		return nil, err
	}
	return channel.Call(ctx, cmd, s.bytes())
}

func (h *deviceHost) receivePacket(ctx context.Context, s subject) ([]byte, error) {
	channel, err := h.channel(ctx, s)
	if err != nil {
		return nil, err
	}
	mailbox := channel.Mailbox()
	if s.Channel == "system" {
		mailbox = h.card.Mailbox()
	}
	p, err := mailbox.Get(ctx)
	if err != nil {
		return nil, err
	}
	if want, _ := packet.ParseCmd(s.Command); s.Command != "" && p.Cmd != want {
		return nil, &mismatch{what: "the packet's command", want: want, got: fmt.Sprintf("%s (0x%X)", p.Cmd, uint32(p.Cmd))}
	}
	if response := p.Header; !p.Cmd.IsAnswer() {
		response.Cmd = p.Cmd.Answer()
		err = mailbox.Put(ctx, packet.Packet{Header: response})
	}
	return p.Data, err
}

func onChannel(work func(context.Context, *host.Channel) error) verb {
	return func(h *deviceHost, ctx context.Context, s subject) ([]byte, error) {
		channel, err := h.channel(ctx, s)
		if err != nil {
			return nil, err
		}
		return nil, work(ctx, channel)
	}
}

func watchdog(set func(*host.Channel)) verb {
	return func(h *deviceHost, ctx context.Context, s subject) ([]byte, error) {
		// The cell has no acknowledge. A look of the checker makes the device see it before time moves on.
		defer h.simulator.Checker().Violations()
		return onChannel(func(_ context.Context, c *host.Channel) error { set(c); return nil })(h, ctx, s)
	}
}

func (h *deviceHost) initChannel(ctx context.Context, s subject) ([]byte, error) {
	channel, err := h.channel(ctx, s)
	if err != nil {
		return nil, err
	}
	defer h.moveClockWhile(func() bool { return channel.Status().Flags&dpm.ChannelReady == 0 })()
	return nil, channel.Init(ctx)
}

func (h *deviceHost) reset(ctx context.Context, _ subject) ([]byte, error) {
	card, err := h.attach()
	if err != nil {
		return nil, err
	}
	defer h.moveClockWhile(func() bool { return h.device.Phase() == rcx.Starting })()
	return nil, card.Reset(ctx, dpm.ColdStart)
}

// moveClockWhile lets a restart end although the clock is manual.
func (h *deviceHost) moveClockWhile(restarting func() bool) (stop func()) {
	const lowTime = 100 * time.Millisecond
	if _, manual := h.simulator.Clock().(*clock.Manual); !manual {
		return func() {}
	}
	ctx, cancel := context.WithCancel(context.Background())
	stopped := make(chan struct{})
	go func() {
		defer close(stopped)
		for pause(ctx) {
			if restarting() {
				_ = h.simulator.Do(scenario.Action{Do: "clock.advance", By: lowTime})
			}
		}
	}()
	return func() {
		cancel()
		<-stopped
	}
}

func (h *deviceHost) readImage(ctx context.Context, s subject) ([]byte, error) {
	channel, err := h.channel(ctx, s)
	data := make([]byte, s.Length)
	// A read gives what was stored after the one before it.
	for i := 0; i < 2 && err == nil; i++ {
		err = channel.ReadInput(ctx, s.Offset, data)
	}
	return data, err
}

func (h *deviceHost) writeImage(ctx context.Context, s subject) ([]byte, error) {
	return onChannel(func(ctx context.Context, c *host.Channel) error { return c.WriteOutput(ctx, s.Offset, s.bytes()) })(h, ctx, s)
}

func (s subject) folder() uint32 {
	if s.Channel == "system" {
		return host.SystemFolder
	}
	return uint32(s.channel)
}

func onFolder(work func(context.Context, *host.System, subject) ([]byte, error)) verb {
	return func(h *deviceHost, ctx context.Context, s subject) ([]byte, error) {
		card, err := h.attach()
		if err != nil {
			return nil, err
		}
		return work(ctx, card.System(), s)
	}
}

func putFile(ctx context.Context, system *host.System, s subject) ([]byte, error) {
	const filler = 0x5A
	content := append(append(s.bytes(), s.Text...), bytes.Repeat([]byte{filler}, s.Length)...)
	return nil, system.Download(ctx, s.folder(), s.File, content, nil)
}

func getFile(ctx context.Context, system *host.System, s subject) ([]byte, error) {
	return system.Upload(ctx, s.folder(), s.File, nil)
}

func deleteFile(ctx context.Context, system *host.System, s subject) ([]byte, error) {
	return nil, system.Delete(ctx, s.folder(), s.File)
}
