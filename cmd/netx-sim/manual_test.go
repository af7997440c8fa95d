package main

import (
	"context"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/netx-sim/netx-sim/internal/testkit"
)

var (
	codeBlock    = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")
	statusRemark = regexp.MustCompile(`# ends with status (\d)`)
)

func eachPage(t *testing.T, visit func(t *testing.T, path, text string)) {
	t.Helper()
	paths, _ := filepath.Glob("../../docs/*.md")
	for _, path := range append(paths, "../../README.md") {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, err := os.ReadFile(path)
			if err != nil {
				t.Fatal(err)
			}
			visit(t, path, string(text))
		})
	}
}

// reader follows a page in a copy of the clone. Its daemons take free ports, so the usual
// addresses are replaced. A page that starts none gets the demo.
type reader struct {
	t         *testing.T
	dir       string
	daemon    *testkit.Daemon
	addresses *strings.Replacer
	output    string
}

// TestTheCommandsOfTheManual runs every sh block. Each line of a text block after one must
// be in its output, with "..." for anything.
func TestTheCommandsOfTheManual(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("the commands need a shell")
	}
	eachPage(t, func(t *testing.T, _, text string) {
		t.Helper()
		t.Parallel()
		if strings.Contains(text, "\n    netx-sim ") {
			t.Error("a command is indented; only one in an sh block is run")
		}
		r := &reader{t: t, dir: t.TempDir()}
		for _, folder := range []string{"scenarios", "examples", "contrib"} {
			r.must(os.CopyFS(filepath.Join(r.dir, folder), os.DirFS("../../"+folder)))
		}
		for _, block := range codeBlock.FindAllStringSubmatch(text, -1) {
			r.follow(block[1], block[2])
		}
	})
}

func (r *reader) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r *reader) follow(language, block string) {
	switch language {
	case "toml":
		r.must(os.WriteFile(filepath.Join(r.dir, "plant.toml"), []byte(block), 0o600))
	case "sh":
		r.output = ""
		for line := range strings.Lines(block) {
			r.run(strings.Replace(line, "go run ./cmd/netx-sim", "netx-sim", 1))
		}
	case "text":
		for line := range strings.Lines(block) {
			pattern := strings.ReplaceAll(regexp.QuoteMeta(strings.TrimSpace(line)), `\.\.\.`, ".*")
			if !regexp.MustCompile(pattern).MatchString(r.output) {
				r.t.Errorf("the output lacks %s%s", line, r.output)
			}
		}
	}
}

func (r *reader) run(line string) {
	switch words := testkit.Words(line); {
	case words[0] == "go": // installs what this test has built already, or runs this test
		return
	case words[0] == "netx-sim" && words[1] == "serve":
		r.serve(words[2:])
		return
	case words[0] != "netx-sim":
		testkit.Program(r.t, words[0])
	}
	if r.daemon == nil {
		r.serve(nil)
	}
	ctx, cancel := context.WithTimeout(r.t.Context(), 3*testkit.Patience)
	defer cancel()
	cmd, first := exec.CommandContext(ctx, "sh", "-c", r.addresses.Replace(line)), r.daemon.Devices[0]
	cmd.Dir, cmd.Env = r.dir, append(os.Environ(), "GORACE=atexit_sleep_ms=0", "no_proxy=*",
		"PATH="+filepath.Dir(testkit.Binary(r.t))+string(os.PathListSeparator)+os.Getenv("PATH"),
		"NETX_SIM_CONTROL="+r.daemon.Control, "NETX_SIM_NETIDENT="+r.daemon.NetIdent, "NETX_SIM_NETLINK="+first.Netlink, "NETX_SIM_SHM="+first.Shm)
	out, _ := cmd.CombinedOutput()
	r.output += string(out)
	want := append(statusRemark.FindStringSubmatch(line), "", "0")[1]
	if got := strconv.Itoa(cmd.ProcessState.ExitCode()); got != want {
		r.t.Fatalf("%sended with status %s:\n%s", line, got, out)
	}
}

func (r *reader) serve(args []string) {
	if r.daemon != nil {
		r.daemon.Stop()
	}
	for i, arg := range args {
		if strings.Contains(arg, ".") {
			args[i] = filepath.Join(r.dir, arg)
		}
	}
	r.daemon = testkit.Serve(r.t, "", args...)
	var ready struct {
		Nodes []struct{ TCP string } `json:"modbus_nodes"`
	}
	content, err := os.ReadFile(r.daemon.ReadyFile)
	r.must(err)
	r.must(json.Unmarshal(content, &ready))
	pairs := []string{"127.0.0.1:8099", r.daemon.Control, "--netx 127.0.0.1", "--netx " + r.daemon.Devices[0].NetX}
	for _, node := range ready.Nodes {
		pairs = append(pairs, "-p 5020", "-p "+strings.TrimPrefix(node.TCP, "127.0.0.1:"))
	}
	r.addresses = strings.NewReplacer(pairs...)
}

func TestTheLinksOfTheManual(t *testing.T) {
	link, notInAnchor := regexp.MustCompile(`\]\(([^):#]*)#?([^):]*)\)`), regexp.MustCompile(`[^\w -]`)
	readme, _ := os.ReadFile("../../README.md")
	eachPage(t, func(t *testing.T, path, text string) {
		t.Helper()
		if name := strings.TrimPrefix(filepath.ToSlash(path), "../../"); name != "README.md" && !strings.Contains(string(readme), name) {
			t.Error("the README does not lead here")
		}
		for _, parts := range link.FindAllStringSubmatch(codeBlock.ReplaceAllString(text, ""), -1) {
			target := path
			if parts[1] != "" {
				target = filepath.Join(filepath.Dir(path), parts[1])
			}
			content, _ := os.ReadFile(target)
			anchors := []string{""}
			for _, heading := range regexp.MustCompile(`(?m)^#+ (.*)`).FindAllStringSubmatch(string(content), -1) {
				anchors = append(anchors, strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(heading[1]), ""), " ", "-"))
			}
			if _, err := os.Stat(target); err != nil || !slices.Contains(anchors, parts[2]) {
				t.Errorf("%s leads nowhere", parts[0])
			}
		}
	})
}
