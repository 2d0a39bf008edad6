//go:build linux

package main

import (
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"
)

// A terminal runs the real binary on a pseudo-terminal of 120×40. It only notes what
// arrives and when; the emulator replays that afterwards, so it takes no time from mfq.
type terminal struct {
	cmd      *exec.Cmd
	pty      *os.File
	emulator *vt.Emulator

	mu       sync.Mutex
	arrivals []arrival
	last     time.Time
}

type arrival struct {
	at   time.Time
	data []byte
}

// A frame is the screen after one arrival.
type frame struct {
	after  time.Duration
	bytes  int
	screen string
}

func open(args ...string) *terminal {
	t := &terminal{cmd: exec.Command(scratch("mfq"), args...), emulator: vt.NewEmulator(120, 40), last: time.Now()}
	t.cmd.Env = []string{"TERM=xterm-256color", "LANG=C.UTF-8"}
	var err error
	t.pty, err = pty.StartWithSize(t.cmd, &pty.Winsize{Cols: 120, Rows: 40})
	check(err)
	go func() { _, _ = io.Copy(io.Discard, t.emulator) }() // its answers to queries go nowhere
	go func() {
		buffer := make([]byte, 1<<16)
		for {
			n, err := t.pty.Read(buffer)
			if err != nil {
				return
			}
			t.mu.Lock()
			t.last = time.Now()
			t.arrivals = append(t.arrivals, arrival{t.last, append([]byte(nil), buffer[:n]...)})
			t.mu.Unlock()
		}
	}()
	return t
}

func (t *terminal) send(keys string) {
	_, err := t.pty.WriteString(keys)
	check(err)
}

// settle waits for a quiet, finished screen, and returns the frames since start.
func (t *terminal) settle(start time.Time) (frames []frame) {
	for time.Since(start) < time.Minute {
		time.Sleep(150 * time.Millisecond)
		t.mu.Lock()
		arrivals, quiet := t.arrivals, time.Since(t.last) > 140*time.Millisecond
		if quiet {
			t.arrivals = nil
		}
		t.mu.Unlock()
		if !quiet {
			continue
		}
		for _, a := range arrivals {
			_, err := t.emulator.Write(a.data)
			check(err)
			frames = append(frames, frame{a.at.Sub(start), len(a.data), t.emulator.String()})
		}
		if screen := t.emulator.String(); hasSidebar.MatchString(screen) && !unfinished.MatchString(screen) {
			return frames
		}
	}
	log.Fatal("the screen never settled:\n", t.emulator.String())
	return nil
}

// press allows a slow answer two seconds to begin.
func (t *terminal) press(keys string) (frames []frame) {
	start := time.Now()
	t.send(keys)
	for len(frames) == 0 && time.Since(start) < 2*time.Second {
		frames = t.settle(start)
	}
	return frames
}

func (t *terminal) close() {
	t.send("q")
	check(t.cmd.Wait())
	check(t.pty.Close())
}

// proc is the words of a file in /proc/PID; none once the process has gone.
func proc(cmd *exec.Cmd, file string) []string {
	text, _ := os.ReadFile(fmt.Sprintf("/proc/%d/%s", cmd.Process.Pid, file))
	return strings.Fields(string(text))
}

// megabytes reads a line of /proc/PID/status, such as VmRSS.
func megabytes(cmd *exec.Cmd, name string) int {
	fields := proc(cmd, "status")
	for i, field := range fields {
		if field == name+":" {
			kB, err := strconv.Atoi(fields[i+1])
			check(err)
			return kB * 1024 / 1e6
		}
	}
	return 0
}

// cpu is the processor time used so far.
func (t *terminal) cpu() (total time.Duration) {
	for _, field := range proc(t.cmd, "stat")[13:15] {
		ticks, err := strconv.Atoi(field)
		check(err)
		total += time.Duration(ticks) * 10 * time.Millisecond
	}
	return total
}

var unfinished = regexp.MustCompile(`provisional|STILL READING|member \d+ of`)

var hasSidebar = regexp.MustCompile(`Queue|Arrivals`)
