package sim_test

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"testing"

	"github.com/netx-sim/netx-sim/host"
	"github.com/netx-sim/netx-sim/internal/shmdir"
	"github.com/netx-sim/netx-sim/internal/testkit"
	"github.com/netx-sim/netx-sim/sim/packet"
	"github.com/netx-sim/netx-sim/sim/plcmodel"
	"github.com/netx-sim/netx-sim/simtest"
)

const (
	secondProcess = "NETX_SIM_TEST_SECOND_PROCESS"
	onePLC        = "[[plc]]\ndb = { 1 = 1024 }\n"
)

var db1 = plcmodel.Location{Area: plcmodel.DB, DB: 1}

func check(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

func patiently(tb testing.TB) context.Context {
	tb.Helper()
	ctx, cancel := context.WithTimeout(tb.Context(), testkit.Patience)
	tb.Cleanup(cancel)
	return ctx
}

func needSharedFiles(t *testing.T) {
	t.Helper()
	if !shmdir.Supported {
		t.Skip("this system has no shared files")
	}
}

func readAsSecondProcess(path string) {
	card, err := host.Open(path)
	if err != nil {
		panic(err)
	}
	channel, err := card.Channel(context.Background(), 0)
	if err != nil {
		panic(err)
	}
	data := make([]byte, 5)
	err = channel.MPI().Read(context.Background(), 2, db1, data)
	fmt.Printf("%s %v", data, err)
}

func TestASecondProcessReadsWhatTCPWrote(t *testing.T) {
	needSharedFiles(t)
	b := simtest.Start(t, onePLC, simtest.SharedMemory(), simtest.Strict())
	check(t, b.Dial().Write(patiently(t), 2, db1, []byte("hello")))
	cmd := exec.CommandContext(patiently(t), os.Args[0])
	cmd.Env = append(os.Environ(), secondProcess+"="+b.SharedFile(), "GORACE=atexit_sleep_ms=0")
	if out, err := cmd.CombinedOutput(); err != nil || string(out) != "hello <nil>" {
		t.Errorf("%s, %v", out, err)
	}
}

func TestAFullQueueLeavesThePacketInTheMailboxAndLosesNone(t *testing.T) {
	const queue = 32
	mailbox, ctx := simtest.Start(t, "").Card().Mailbox(), patiently(t)
	for id := range uint32(queue + 1) {
		check(t, mailbox.Put(ctx, packet.Packet{Header: packet.Header{Cmd: packet.ReadLicense, ID: id}}))
	}
	if accepted, _ := mailbox.Counts(); accepted != 0 {
		t.Errorf("the device says that it takes %d more", accepted)
	}
	for id := range uint32(queue + 1) {
		answer, err := mailbox.Get(ctx)
		if check(t, err); answer.ID != id || answer.Status != packet.OK {
			t.Fatalf("answer %d is %+v", id, answer.Header)
		}
	}
}
