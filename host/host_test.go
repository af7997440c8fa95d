package host_test

import (
	"bytes"
	"context"
	"crypto/md5"
	"errors"
	"math/rand/v2"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/internal/shmdir"
	"github.com/netx-sim/netx-sim/internal/testkit"
	"github.com/netx-sim/netx-sim/sim/dpm"
	"github.com/netx-sim/netx-sim/sim/fault"
	"github.com/netx-sim/netx-sim/sim/journal"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
	"github.com/netx-sim/netx-sim/simtest"
)

const loop = `
[[plc]]
db = { 1 = 1000 }
[[io]]
direction = "out"
address = "DB1.DBW998"
[[io]]
direction = "in"
address = "DB1.DBW998"`

var db1 = plcmodel.Location{Area: plcmodel.DB, DB: 1}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func patiently(t *testing.T) context.Context {
	t.Helper()
	ctx, cancel := context.WithTimeout(t.Context(), testkit.Patience)
	t.Cleanup(cancel)
	return ctx
}

func noise(size int) []byte {
	data := make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(data)
	return data
}

func TestEveryLayoutWorksAndTheCheckerFindsNothing(t *testing.T) {
	for name, device := range map[string]string{
		"default":           "",
		"small and narrow":  "dpm = { window = 16, handshake_bits = 8 }",
		"small mailbox":     "dpm = { layout = 'variable' }\nchannel = [{ mailbox_size = 128 }, {}]",
		"device controlled": "channel = [{ input_handshake = 'device', output_handshake = 'device', cycle = '1ms' }, {}, {}, {}]",
		"uncontrolled":      "channel = [{ input_handshake = 'uncontrolled', output_handshake = 'uncontrolled', cycle = '1ms' }]",
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			var options []simtest.Option
			if shmdir.Supported {
				options = append(options, simtest.SharedMemory())
			}
			b := simtest.Start(t, "[[device]]\nprofile = 'cifx'\n"+device+loop, options...)
			useEverything(t, b.Card())
			if found := b.Simulator.Finish().Violations; len(found) > 0 {
				t.Error(found)
			}
		})
	}
}

func useEverything(t *testing.T, card *host.Card) {
	t.Helper()
	ctx := patiently(t)
	channel, err := card.Channel(ctx, 0)
	check(t, err)
	check(t, channel.SetLock(ctx, true))
	if err := channel.Init(ctx); !errors.Is(err, packet.ConfigLocked) {
		t.Errorf("an init while locked: %v", err)
	}
	check(t, channel.SetLock(ctx, false))
	check(t, channel.Init(ctx))
	check(t, card.Reset(ctx, dpm.ColdStart))
	check(t, channel.SetBus(ctx, true))
	channel.TriggerWatchdog()
	channel.StopWatchdog()

	want, got := noise(900), make([]byte, 900)
	check(t, channel.MPI().Write(ctx, 2, db1, want))
	check(t, channel.MPI().Read(ctx, 2, db1, got))
	check(t, channel.MPI().Disconnect(ctx, 2))
	if !bytes.Equal(got, want) {
		t.Error("the PLC holds other bytes than were written")
	}
	check(t, channel.WriteOutput(ctx, 0, []byte{0xAB, 0xCD}))
	for input := make([]byte, 2); input[1] != 0xCD; {
		check(t, errors.Join(channel.ReadInput(ctx, 0, input), ctx.Err()))
	}
}

func TestFilesHereAndOverTheNetwork(t *testing.T) {
	b, ctx, content := simtest.Start(t, "", simtest.Strict()), patiently(t), noise(5000)
	remote, err := host.DialNetX(ctx, b.NetXAddr())
	check(t, err)
	last := 0
	check(t, remote.System().Download(ctx, host.SystemFolder, "a.bin", content, func(done, _ int) { last = done }))
	check(t, remote.InitChannel(ctx, 0))
	check(t, remote.Reset(ctx, dpm.ColdStart))
	sum, err := remote.System().MD5(ctx, host.SystemFolder, "A.BIN")
	check(t, errors.Join(err, remote.Close()))
	b.Simulator.Drain(ctx)

	system := b.Card().System()
	back, err := system.Upload(ctx, host.SystemFolder, "a.bin", nil)
	if check(t, err); !bytes.Equal(back, content) || sum != md5.Sum(content) || last != len(content) {
		t.Errorf("%d bytes came back, and the progress ended at %d", len(back), last)
	}
	check(t, system.Delete(ctx, host.SystemFolder, "a.bin"))
	if _, err := system.Upload(ctx, host.SystemFolder, "a.bin", nil); !errors.Is(err, packet.FileNotFound) {
		t.Error(err)
	}
}

func TestALateAnswerIsNotTakenForTheNext(t *testing.T) {
	b := simtest.Start(t, "[[plc]]\n[[plc]]\nstation = 3\nstatus = 'STOP'", simtest.ManualClock())
	plc := b.Dial()
	remove := b.Fault(fault.Rule{Count: 1, Effect: "late", For: time.Hour})
	ctx, giveUp := context.WithCancel(patiently(t))
	go func() {
		_, _ = b.Simulator.Journal().Await(ctx, journal.Filter{Kind: "fault"}, 0, 1)
		giveUp()
	}()
	if _, err := plc.Status(ctx, 2); !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	b.Phase() // waits for the core, on which the answer is being held back
	remove()
	if mode, err := plc.Status(patiently(t), 3); err != nil || mode != plcmodel.Stop {
		t.Errorf("%s, %v", mode, err)
	}
}

func TestTheClientSendsWhatRealOnesDo(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	check(t, err)
	defer func() { _ = listener.Close() }()
	sent := make(chan []byte, 1)
	go func() {
		conn, _ := listener.Accept()
		request := make([]byte, 100)
		n, _ := conn.Read(request)
		sent <- request[:n]
		_, _ = conn.Write(testkit.Hex("ff 03 08 01 31 85 00 00  02 03 02 01 04 04 05 01"))
		_ = conn.Close()
	}()
	plc, err := host.Dial(patiently(t), listener.Addr().String())
	check(t, err)
	err = plc.Read(patiently(t), 2, plcmodel.Location{Area: plcmodel.DB, DB: 258, Offset: 772}, make([]byte, 4))
	check(t, plc.Close())
	if got := <-sent; !bytes.Equal(got, testkit.Hex("03 ff 08 01 00 00 31 00  02 03 02 01 04 04 05 01")) || !strings.Contains(err.Error(), "REJ_IV (0x85)") {
		t.Errorf("% x: %v", got, err)
	}
}
