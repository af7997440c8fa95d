package rcx_test

import (
	"context"
	"fmt"
	"time"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/sim/clock"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/fs"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/rcx"
	"github.com/netx-sim/netx-sim/sim/secmem"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// echoCmd lies in the range that Hilscher leaves to users.
const echoCmd packet.Cmd = 0x01040000

// echo is the smallest stack: one command, no configuration and no process data.
type echo struct{ channel *rcx.Channel }

func (*echo) Firmware() rcx.Firmware {
	return rcx.Firmware{Name: "Echo", Version: [4]uint16{1, 0, 0, 0}, ProtocolClass: 0xFFF1}
}

func (e *echo) Start(channel *rcx.Channel, _ []byte) (rcx.Setup, error) {
	e.channel = channel
	return rcx.Setup{}, nil
}

func (e *echo) SetBus(on bool) { e.channel.Report(rcx.Network{Communicating: on}) }

func (*echo) Handle(r *rcx.Request) {
	if r.Cmd != echoCmd {
		r.Answer(packet.UnknownCommand, nil)
		return
	}
	r.Answer(packet.OK, r.Data)
}

func (*echo) CheckConfig([]byte) error               { return nil }
func (*echo) Stop()                                  {}
func (*echo) Exchange(_, _ []byte) time.Duration     { return 0 }
func (*echo) Describe(packet.Packet, *journal.Entry) {}

// A kernel runs a stack of one's own, and a host in the same process calls it.
func Example() {
	image := dpm.NewImage(dpm.Size)
	kernel := must(rcx.New(rcx.Config{
		Name:     "card",
		Core:     rcx.NewCore(clock.NewManual()),
		Image:    image,
		Layout:   must(dpm.NewLayout(dpm.Shape{Window: dpm.Size, Channels: make([]dpm.ChannelShape, 1)})),
		Channels: []rcx.ChannelConfig{{Stacks: []rcx.Stack{&echo{}}, AutoStart: true}},
		Files:    must(fs.New(1<<20, nil)),
		Security: must(secmem.New(secmem.Config{})),
	}))
	defer kernel.Close()
	kernel.PowerOn()

	ctx := context.Background()
	card := host.Attach(image, kernel.Signal, nil)
	defer func() { _ = card.Close() }()
	channel := must(card.Channel(ctx, 0))

	// The kernel answers what all stacks share, and hands on the rest.
	fmt.Println(must(card.System().Info(ctx)).Channels[0].Firmware.Name, channel.Communicating())
	fmt.Printf("%s\n", must(channel.Call(ctx, echoCmd, []byte("hello"))))
	// Output:
	// Echo true
	// hello
}
