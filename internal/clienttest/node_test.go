package clienttest

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/netip"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/netx-sim/netx-sim/internal/testkit"
)

func TestMain(m *testing.M) { testkit.Main(m) }

// installed names a file that shows each module to be ready for use.
var installed = map[string]string{
	"nodes7":     "node_modules/nodes7/nodeS7.js",
	"node-snap7": "node_modules/node-snap7/build/Release/node_snap7.node",
}

// node is a running client, with the functions of its script in testdata.
type node struct {
	t   *testing.T
	in  io.Writer
	out *bufio.Reader
}

func startNode(t *testing.T, module string) *node {
	t.Helper()
	program := testkit.Program(t, "node")
	if _, err := os.Stat(installed[module]); err != nil {
		testkit.Missing(t, "this test needs %s in internal/clienttest; docs/contributing.md says how to install it", module)
	}
	var script strings.Builder
	for _, name := range []string{module, "evaluate"} {
		text, err := os.ReadFile(filepath.Join("testdata", name+".js"))
		must(t, err)
		script.Write(text)
	}
	ctx, cancel := context.WithTimeout(t.Context(), testkit.Patience)
	cmd := exec.CommandContext(ctx, program, "-e", script.String())
	cmd.Env, cmd.Stderr = append(os.Environ(), "TZ=UTC"), t.Output()
	in, err := cmd.StdinPipe()
	must(t, err)
	out, err := cmd.StdoutPipe()
	must(t, err)
	must(t, cmd.Start())
	t.Cleanup(func() {
		cancel()
		_ = cmd.Wait() // it has just been killed
	})
	return &node{t: t, in: in, out: bufio.NewReader(out)}
}

// connected returns a client that is connected to the first device of a new daemon.
func connected(t *testing.T, module, scenario string, flags ...string) (*node, *gateway) {
	t.Helper()
	n, g := startNode(t, module), serve(t, scenario, flags...)
	n.expect("connect("+g.hostAndPort()+")", "true")
	return n, g
}

// hostAndPort returns the first two arguments of a script's connect.
func (g *gateway) hostAndPort() string {
	address := netip.MustParseAddrPort(g.S7)
	return fmt.Sprintf("'%s', %d", address.Addr(), address.Port())
}

// expect compares the value of a JavaScript expression with JSON.
func (n *node) expect(expression, wantJSON string) {
	n.t.Helper()
	_, err := fmt.Fprintln(n.in, strings.ReplaceAll(expression, "\n", " "))
	must(n.t, err)
	line, err := n.out.ReadBytes('\n')
	if err != nil {
		n.t.Fatalf("%s: node has ended: %v", expression, err)
	}
	var got, want any
	must(n.t, json.Unmarshal(line, &got))
	must(n.t, json.Unmarshal([]byte(wantJSON), &want))
	if diff := cmp.Diff(want, got); diff != "" {
		n.t.Errorf("%s (-want +got):\n%s", expression, diff)
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
