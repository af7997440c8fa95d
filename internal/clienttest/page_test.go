package clienttest

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/runtime"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"

	"github.com/netx-sim/netx-sim/internal/testkit"
)

var screenshots = flag.String("screenshots", "", "write pictures of the web page into this folder")

type browser struct {
	t      *testing.T
	ctx    context.Context
	daemon *testkit.Daemon
}

func browse(t *testing.T, scenario string, flags ...string) *browser {
	t.Helper()
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(testkit.Program(t, "chromium")), chromedp.NoSandbox,
		chromedp.WindowSize(1500, 1000), chromedp.WSURLReadTimeout(testkit.Patience),
		// The browser must reach nothing but the daemon.
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"), chromedp.Flag("no-proxy-server", true))
	ctx, endBrowser := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, closeTab := chromedp.NewContext(ctx, chromedp.WithErrorf(func(string, ...any) {}))
	ctx, stopWaiting := context.WithTimeout(ctx, 2*testkit.Patience)
	b := &browser{t: t, ctx: ctx, daemon: testkit.Serve(t, scenario, flags...)}
	t.Cleanup(func() { stopWaiting(); closeTab(); endBrowser() })
	b.do()
	must(t, chromedp.Listen(ctx, func(event any) {
		switch e := event.(type) {
		case *runtime.EventExceptionThrown:
			t.Errorf("the page has thrown %s", e.ExceptionDetails.Exception.Description)
		case *runtime.EventConsoleAPICalled:
			t.Errorf("the page has logged %s", e.Args[0].Description)
		case *log.EventEntryAdded:
			if e.Entry.Source == log.EntrySourceSecurity {
				t.Errorf("the browser has refused something: %s", e.Entry.Text)
			}
		}
	}))
	b.do(chromedp.Navigate("http://" + b.daemon.Control))
	return b
}

func (b *browser) do(actions ...chromedp.Action[chromedp.Void]) {
	b.t.Helper()
	must(b.t, chromedp.Do(b.ctx, actions...))
}

func (b *browser) await(condition string) {
	b.t.Helper()
	if _, err := chromedp.Run(b.ctx, chromedp.Poll[bool](condition, chromedp.WithPollingTimeout(testkit.Patience/2))); err != nil {
		text, _ := chromedp.Run(b.ctx, chromedp.Text(chromedp.CSS("body")))
		b.t.Fatalf("%s: %v\n%.3000s", condition, err, text)
	}
}

func (b *browser) shows(selector, text string) {
	b.t.Helper()
	b.await(fmt.Sprintf("[...document.querySelectorAll(%q)].some(e => e.innerText.includes(%q))", selector, text))
}

// press uses only the keyboard.
func (b *browser) press(selector, keys string) {
	b.t.Helper()
	b.do(chromedp.Focus(chromedp.CSS(selector)), chromedp.KeyEvent(keys))
}

func (b *browser) command(args ...string) string {
	b.t.Helper()
	b.t.Setenv("NETX_SIM_CONTROL", b.daemon.Control)
	b.t.Setenv("NETX_SIM_NETLINK", b.daemon.Devices[0].Netlink)
	b.t.Setenv("NETX_SIM_SHM", b.daemon.Devices[0].Shm)
	return testkit.Output(b.t, testkit.Binary(b.t), args...)
}

func (b *browser) photograph(name string) {
	b.t.Helper()
	if *screenshots != "" {
		picture, err := chromedp.Run(b.ctx, chromedp.CaptureScreenshot())
		must(b.t, err)
		must(b.t, os.WriteFile(filepath.Join(*screenshots, name+".png"), picture, 0o644))
	}
}

func TestThePageByKeyboard(t *testing.T) {
	b := browse(t, "")
	b.await(`document.querySelector('#leds i')?.ariaLabel == 'green solid'`)
	b.shows("#fields", "COMMUNICATING")

	b.press("#tab-memory", kb.ArrowRight)
	b.shows("#target", "PLC 2")
	b.press("#address", "db1.dbw 0\r")
	b.shows("#watched td", "1234")
	b.press("#watched input", "77\r")
	b.shows("#watched td", "77")
	b.press("#address", "DB10.DBW2, MW4\r")
	b.shows("#watched td", "MW4")
	b.await(`document.querySelectorAll('#watched polyline')[1]?.points.length > 3`)
	b.photograph("watch")
	b.press("#stop", " ")
	b.await(`document.querySelector('#leds li:nth-child(2) i').getAnimations().length == 1`)
	if got := b.command("read", "DB1.DBW0", "status"); got != "77\nSTOP\n" {
		t.Errorf("the PLC has %q", got)
	}
	b.press("#run", " ")
	b.press("#address", "DB7.DBW0\r")
	b.shows("#problem", "DB7.DBW0")

	b.press("#tab-watch", kb.ArrowRight)
	b.await(`document.querySelector("[name=effect]")?.innerText.includes("lose_token") && !document.querySelector("[name=effect]").innerText.includes("slice")`)
	b.press("[name=error]", "CON_TO")
	b.press("[name=count]", "1\r")
	b.shows("#rules", "count=1 device=gw1 error=CON_TO")
	_, _ = testkit.Try(testkit.Binary(t), "read", "DB1.DBW0", "--shm", b.daemon.Devices[0].Shm)
	b.command("read", "DB1.DBW0", "--shm", b.daemon.Devices[0].Shm)
	b.shows("#entries .fault", "error CON_TO")
	b.await(`document.querySelector('#rules td:nth-child(4)').innerText == '1'`)
	b.press("#theme", "\r")
	b.photograph("faults")
	b.press("#theme", "\r")
	b.press("#rules button", "\r")
	b.await(`!document.querySelector('#rules td')`)

	b.press("#tab-faults", kb.ArrowLeft+kb.ArrowLeft)
	b.press("#map button:nth-child(9)", "\r")
	b.shows("#fields", "READY RUN BUS_ON")
	b.press("#filter-words", "op=read")
	b.await(`document.querySelectorAll('#entries li').length == 6`)
	b.press("#filter-words", strings.Repeat(kb.Backspace, 7))
	b.shows("#entries .fault", "error CON_TO")
	b.photograph("memory")

	b.do(chromedp.EmulateViewport(420, 900))
	b.await(`hex.scrollWidth <= hex.clientWidth && document.documentElement.scrollWidth <= 420`)
	b.photograph("narrow")

	b.press("#ethernet", " ")
	b.await(`document.querySelector('#leds li:nth-child(3)').title == 'off'`)
	b.press("#power", " ")
	b.shows("#devices", "gw1 (off)")
	b.await(`[...document.querySelectorAll('#hex span')].every(e => e.innerText == '00')`)
}

func TestThePageKeepsTextAsTextAndFindsTheDaemonAgain(t *testing.T) {
	const markup = "<img src=x onerror=alert(1)>"
	b := browse(t, "[[plc]]\n[[fault]]\ndelay = '1ms'\nname = '"+markup+"'", "--token", "secret")
	b.await(`document.querySelector('#login').open`)
	b.press("#token", "secret\r")
	b.shows("#device-name", "gw1")
	b.command("write", "MB0", markup, "--type", "STRING")
	b.command("files", "put", "doc.go", "A&AMP;B")
	must(t, scribble(b.daemon.Devices[0].Shm))
	b.shows("#entries .fault", markup)
	b.press("#tab-memory", kb.ArrowLeft)
	b.shows("#files", "A&AMP;B")
	b.shows("#zones", "00 02 a2 20 00 01")
	b.press("#tab-storage", kb.ArrowLeft)
	b.shows("#rules", markup)
	b.shows("#violations", "device-memory")
	b.shows("#entries .violation", "system information block")
	b.await(`!document.querySelector('img')`)

	b.daemon.Stop()
	b.shows("#link", "The daemon is gone")
	_, port, _ := strings.Cut(b.daemon.Control, ":")
	b.daemon = testkit.Serve(t, "[[device]]\nname = 'press'\ncount = 1000\n[[modbus_node]]\nregisters = { 1 = 4242 }",
		"--control-port", port, "--shm-dir", "off", "--netx-port", "off", "--s7-port", "off")
	b.shows("#device-count", "1000 of 1000")
	b.press("#find-device", "777\r")
	b.shows("#device-name", "press777")
	b.shows("#entries", "running")
	b.press("#tab-faults", kb.ArrowLeft)
	b.shows("#target", "Node node1")
	b.press("#address", "%MW1\r")
	b.shows("#watched", "4242")
	b.photograph("fleet")
}

func scribble(path string) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	_, err = file.WriteAt([]byte{0xFF}, 8)
	return errors.Join(err, file.Close())
}
