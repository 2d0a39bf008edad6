package tui

import (
	"context"
	"encoding/binary"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"mfq/sample"
)

// A pipedCapture sends raw IP packets of 1 kB to the explorer.
type pipedCapture struct {
	*session
	out *io.PipeWriter
}

func pipeCapture(t *testing.T, width, height int, flags ...string) pipedCapture {
	in, out := io.Pipe()
	c := pipedCapture{startWith(t, width, height, Config{Scenario: scenario(t, append(flags, "-")...), Stdin: in}), out}
	c.write([]uint32{0xa1b2c3d4, 4<<16 | 2, 0, 0, 96, 101})
	return c
}

func (c pipedCapture) write(words []uint32) {
	if err := binary.Write(c.out, binary.LittleEndian, words); err != nil {
		c.t.Fatal(err)
	}
}

// send has 10.0.0.host send to 10.0.0.1. Times are in microseconds.
func (c pipedCapture) send(host uint32, start, gap, count int) {
	var words []uint32
	for k := range count {
		at := start + k*gap
		words = append(words, uint32(1.7e9+at/1e6), uint32(at%1e6), 28, 1000)
		words = append(words, 0xe8030045, 0, 0x1140, host<<24|10, 1<<24|10, 0x35003930, 0xd403)
	}
	c.write(words)
}

// sendABurst is 20 s of a packet every 100 ms, with 21 from 10.0.0.7 at 10.05 s.
func (c pipedCapture) sendABurst() {
	c.send(2, 0, 100_000, 101)
	c.send(7, 10_050_000, 50, 21)
	c.send(2, 10_100_000, 100_000, 99)
}

func TestAPipeOpensOnItsRateSendersAndVerdict(t *testing.T) {
	t.Parallel()
	for _, size := range [][2]int{{80, 24}, {160, 48}} {
		c := pipeCapture(t, size[0], size[1])
		c.sendABurst()
		screen := c.see("LIVE", "rate, bit/s", "Top senders", "90%  10.0.0.2", "10%  10.0.0.7", "wait")
		if strings.Contains(screen, "cascade") {
			t.Errorf("a model is on show:\n%s", screen)
		}
	}
}

func TestAPipeOpensOnTheViewOrModelThatIsGiven(t *testing.T) {
	t.Parallel()
	for _, flags := range [][]string{{"--view", "overview"}, {"--model", "cascade-pd"}} {
		c := pipeCapture(t, 80, 24, flags...)
		c.sendABurst()
		c.see("LIVE", "‹cascade-pd›")
	}
}

func TestAZoomOnAPipeStaysOnItsMoment(t *testing.T) {
	t.Parallel()
	c := pipeCapture(t, 160, 48)
	c.sendABurst()
	slot := regexp.MustCompile(`slot \S+ \S+`).FindString(c.see("LIVE", "221 packets"))
	c.press("+")
	c.see("83%  10.0.0.2", "17%  10.0.0.7") // 100 and 21 packets, from 5 s to 15 s
	c.send(2, 20_000_000, 10_000_000, 2000)
	if screen := c.see("2,221 packets", "83%  10.0.0.2", "17%  10.0.0.7"); strings.Contains(screen, slot) {
		t.Errorf("it is still at %s", slot)
	}
}

func TestAPipesBurstIsSavedAsAPcap(t *testing.T) {
	t.Parallel()
	const filter = "frame.time_epoch >= 1700000010.050000000"
	path := filepath.Join(t.TempDir(), "burst.pcap")
	if err := os.WriteFile(path, []byte("old"), 0o644); err != nil {
		t.Fatal(err)
	}
	c := pipeCapture(t, 80, 24, "--rate", "80Mbit/s")
	c.sendABurst()
	c.see("LIVE", "221 packets")
	c.press("b")
	c.see("Burst 1 · 21 packets")
	c.press("c")
	c.see(filter, "the pcap that e saves")
	c.press(escape)
	save := func(answer string) {
		c.press("e")
		c.see("SVG", "the burst's 21 packets", "the window's 21 packets")
		c.press(slices.Repeat([]string{down}, 7)...)
		c.press(enter, path, enter)
		c.see("burst.pcap exists")
		c.press(answer)
	}
	save("n")
	c.see("kept the old file")
	if kept, _ := os.ReadFile(path); string(kept) != "old" {
		t.Fatal("the file was replaced")
	}
	save("y")
	c.see("Wrote 21 packets", filter)
	saved, err := sample.Load(context.Background(), []string{path}, sample.Options{}, nil)
	if err != nil {
		t.Fatal(err)
	}
	if a := saved.Arrivals; a.Len() != 21 || a.Work != 21_000 || a.First != 1700000010_050000000 || a.Headers != nil {
		t.Errorf("%d packets, %v bytes, from %d", a.Len(), a.Work, a.First)
	}
}

func TestAnExportSaysThatOlderPacketsHaveLeft(t *testing.T) {
	t.Parallel()
	c := pipeCapture(t, 80, 24, "--slot", "100ms")
	c.send(2, 0, 100, 250_100)
	c.out.Close()
	c.see("the input has ended", "25.1 s")
	c.press("e")
	c.see("its last 250,000 packets")
	c.press(slices.Repeat([]string{down}, 7)...)
	c.press(enter, filepath.Join(t.TempDir(), "all"), enter)
	c.see("Wrote 250,000 packets", "all.pcap", "older packets had already left the store")
}
