package statedir

import (
	"bufio"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

const (
	victimFolder = "STATEDIR_VICTIM_FOLDER"
	victimStep   = "STATEDIR_VICTIM_STEP"
)

// step is the nth of an endless series of changes. Empty data means Delete.
func step(n int) (name, data string) {
	random := rand.New(rand.NewPCG(7, uint64(n)))
	name = strconv.Itoa(random.IntN(3))
	if random.IntN(4) == 0 {
		return name, ""
	}
	return name, strings.Repeat(fmt.Sprintln(n), 1+random.IntN(20000))
}

func afterSteps(count int) map[string]string {
	state := map[string]string{}
	for n := range count {
		name, data := step(n)
		if state[name] = data; data == "" {
			delete(state, name)
		}
	}
	return state
}

func TestMain(m *testing.M) {
	if path := os.Getenv(victimFolder); path != "" {
		fmt.Fprintln(os.Stderr, runVictim(path))
		os.Exit(1)
	}
	os.Exit(m.Run())
}

// runVictim makes changes until it is killed. Before each fsync it says "sync"
// and waits for one byte of input, and after each change it says "done".
// It leaves out the fsync itself, which makes no difference to a kill but takes
// so long that hardly any kill would hit a write.
func runVictim(path string) error {
	first, err := strconv.Atoi(os.Getenv(victimStep))
	if err != nil {
		return err
	}
	d, err := open(path, func(*os.File) error {
		fmt.Println("sync")
		_, err := io.ReadFull(os.Stdin, make([]byte, 1))
		return err
	})
	if err != nil {
		return err
	}
	s, err := d.Store("gw1", "flash")
	for n := first; err == nil; n++ {
		if name, data := step(n); data == "" {
			err = s.Delete(name)
		} else {
			err = s.Save(name, []byte(data))
		}
		if err == nil {
			fmt.Println("done")
		}
	}
	return err
}

// killVictim starts a process at step first and kills it at its nth fsync:
// while it waits there or, with running, somewhere in what follows. It returns
// the number of changes that the process confirmed.
func killVictim(t *testing.T, path string, first, nth int, running bool) (confirmed int) {
	t.Helper()
	victim := exec.CommandContext(t.Context(), os.Args[0])
	victim.Env = append(os.Environ(), victimFolder+"="+path, victimStep+"="+strconv.Itoa(first))
	victim.Stderr = os.Stderr
	input, err := victim.StdinPipe()
	must(t, err)
	output, err := victim.StdoutPipe()
	must(t, err)
	must(t, victim.Start())

	permits, syncs := nth-1, 0
	if running {
		permits += 100
	}
	_, err = input.Write(make([]byte, permits))
	must(t, err)
	for lines := bufio.NewScanner(output); lines.Scan(); {
		if lines.Text() == "done" {
			confirmed++
		} else if syncs++; syncs == nth {
			if !running {
				_, err := Open(path)
				refused(t, err, ErrLocked)
			}
			must(t, victim.Process.Kill())
		}
	}
	if err := victim.Wait(); syncs < nth {
		t.Fatalf("the process ended before it was killed: %v", err)
	}
	return confirmed
}

// survivors checks that the folder holds the confirmed steps, at most one more,
// and no leftovers. It returns how many steps that is.
func survivors(t *testing.T, path string, confirmed int) int {
	t.Helper()
	d := openDir(t, path)
	got := load(t, flashOf(t, d, "gw1"))
	must(t, d.Close())
	for name := range tree(t, path) {
		if filepath.Base(name) == tempFile {
			t.Fatalf("%q was left behind", name)
		}
	}
	for _, count := range []int{confirmed, confirmed + 1} {
		if maps.Equal(got, afterSteps(count)) {
			return count
		}
	}
	t.Fatalf("after %d confirmed steps the folder holds %.20q", confirmed, got)
	return 0
}

func TestKillAtEverySyncOfTheFirstOpenAndSave(t *testing.T) {
	for nth, confirmed := 1, 0; confirmed < 2; nth++ {
		path := filepath.Join(t.TempDir(), "state")
		confirmed = killVictim(t, path, 0, nth, false)
		survivors(t, path, confirmed)
	}
}

func TestKillAtSeededMoments(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	path, steps := t.TempDir(), 0
	for round := range 36 {
		steps += killVictim(t, path, steps, 1+random.IntN(10), round%6 != 0)
		steps = survivors(t, path, steps)
	}
	if steps < 36 {
		t.Errorf("only %d steps were made, which proves too little", steps)
	}
}
