package tui

import (
	"encoding/binary"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

// twoWayCapture is raw IP packets, in trains, between 10.0.0.1 and others. Its second half is the busier,
// and most of that is received where most of the first is sent.
func twoWayCapture() []byte {
	const packets = 12000
	var file []byte
	put := func(words ...uint32) {
		for _, word := range words {
			file = binary.LittleEndian.AppendUint32(file, word)
		}
	}
	put(0xa1b2c3d4, 4<<16|2, 0, 0, 1000, 101)
	random, micros := rand.New(rand.NewPCG(1, 2)), uint32(0)
	for i := range packets {
		gap, isEarly := 10000, i < packets/2
		if i%150 < 30 || !isEarly && i%150 < 90 {
			gap = 200
		}
		micros += uint32(random.IntN(gap))
		src, dst := []byte{10, 0, 0, 1}, []byte{192, 0, 2, byte(1 + random.IntN(50))}
		if isEarly && i%4 == 0 || !isEarly && i%10 > 0 {
			src, dst = dst, src
		}
		packet := [1000]byte{0: 0x45, 2: 1000 >> 8, 3: 1000 & 0xff, 8: 64, 9: 17}
		copy(packet[12:], src)
		copy(packet[16:], dst)
		put(1.7e9+micros/1e6, micros%1e6, 1000, 1000)
		file = append(file, packet[:]...)
	}
	return file
}

// startHeldUp opens a file whose reading stops a third of the way in, until goOn is called.
func startHeldUp(t *testing.T, words ...string) (s *session, goOn func()) {
	gate := make(chan struct{})
	s = startWith(t, 120, 36, Config{Scenario: scenario(t, words...), reported: func(share float64) {
		if share > 1.0/3 {
			select {
			case <-gate:
			case <-t.Context().Done():
			}
		}
	}})
	s.see("first ", "% of long.pcap", "STILL READING", "reading long.pcap", "Queue tail", "‹tx›")
	return s, func() { close(gate) }
}

func TestALongFileIsShownInPartAndEndsAsAShortOneOpens(t *testing.T) {
	t.Parallel()
	path := writeFile(t, "long.pcap", string(twoWayCapture()))
	plain := startWith(t, 120, 36, Config{Scenario: scenario(t, path)})
	want := plain.see("rx is the busier direction", "It needs")
	s, goOn := startHeldUp(t, path)
	s.press("e")
	s.see("an export needs the whole file")
	goOn()
	s.until("what a plain open shows:\n"+want, func(screen string) bool { return screen == want })
	if got, want := s.quit("q").Command, plain.quit("q").Command; got != want {
		t.Errorf("the command is %s, want %s", got, want)
	}
}

func TestWhatIsSetOrPinnedInAPartHoldsForTheWhole(t *testing.T) {
	t.Parallel()
	path := writeFile(t, "long.pcap", string(twoWayCapture()))
	words := []string{path, "--direction", "tx", "--load", "0.6", "--view", "tails", "--hold", "tails=1:1e9,1e-9:1"}
	pinAndTurn := func(s *session) {
		s.press("p", enter, "0.43", enter)
		s.see("0.43", "pinned: load 0.6")
	}
	plain := startWith(t, 120, 36, Config{Scenario: scenario(t, words...)})
	plain.see("0.60")
	pinAndTurn(plain)
	want := plain.screen()
	s, goOn := startHeldUp(t, words...)
	pinAndTurn(s)
	goOn()
	s.until("the curves of a plain open:\n"+want, func(screen string) bool {
		return strings.TrimSpace(curves(screen)) == strings.TrimSpace(curves(want))
	})
}

func TestACancelledReadingLeavesItsPartAndSaysSo(t *testing.T) {
	t.Parallel()
	s, _ := startHeldUp(t, writeFile(t, "long.pcap", string(twoWayCapture())))
	s.press(escape)
	s.see("cancelled reading: all figures are of the first", "PART ONLY")
}

func TestDamageAfterTheFirstPartIsStillAnError(t *testing.T) {
	t.Parallel()
	damaged := append(twoWayCapture(), strings.Repeat("\xff", 100)...)
	s, goOn := startHeldUp(t, writeFile(t, "long.pcap", string(damaged)))
	goOn()
	<-s.done
	if s.err == nil || !strings.Contains(s.err.Error(), "damaged at byte") {
		t.Errorf("the explorer ended with %v", s.err)
	}
}

func TestOnlyALongReadingIsShownInPart(t *testing.T) {
	for _, c := range []struct {
		spent time.Duration
		share float64
		size  int64
		want  bool
	}{
		{100 * time.Millisecond, 0.03, 4e9, true},
		{100 * time.Millisecond, 0.3, 1e9, false},
		{100 * time.Millisecond, 0.03, 1e8, false},
		{time.Second, 0.3, 1e8, true},
		{time.Second, 0.9, 1e8, false},
	} {
		if isFarOff(c.spent, c.share, c.size) != c.want {
			t.Errorf("wrong for %+v", c)
		}
	}
}
