package tui

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestThePickerWorksOnAPipeThatStaysOpen(t *testing.T) {
	t.Parallel()
	in, out := io.Pipe()
	defer out.Close()
	s := startWith(t, 100, 30, Config{Scenario: scenario(t, "-"), Stdin: in})
	send := func(text string) {
		if _, err := io.WriteString(out, text); err != nil {
			t.Fatal(err)
		}
	}
	send("north,south\n" + strings.Repeat("1,20\n3,40\n", 100))
	s.see("How should this be read?", "north,south")
	s.press(down, enter)
	s.see("mean 30 B/slot")
	send(strings.Repeat("5,90\n", 200))
	out.Close()
	s.see("mean 60 B/slot")
	if command := s.quit("q").Command; !strings.Contains(command, "--value-col south") {
		t.Errorf("printed %q", command)
	}
}

func TestAPipeRefusesToRewindPastItsLimit(t *testing.T) {
	pipe := &bufferedPipe{source: strings.NewReader(strings.Repeat("x", rewindLimit+1))}
	if n, err := io.Copy(io.Discard, pipe.fromStart()); n != rewindLimit+1 || err != nil {
		t.Fatalf("read %d bytes, %v", n, err)
	}
	if _, err := io.Copy(io.Discard, pipe.fromStart()); pipe.canRewind() || err != errCannotRewind {
		t.Errorf("a second reading gave %v", err)
	}
}

func TestAPatternOpensSeveralFiles(t *testing.T) {
	t.Parallel()
	folder := t.TempDir()
	for name, row := range map[string]string{"day-1.txt": "10\n", "day-2.txt": "50\n", "other.txt": "900\n"} {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(strings.Repeat(row, 100)), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	s := start(t, 100, 30, "sample:lan")
	s.see("sample:lan")
	s.press("o", filepath.Join(folder, "day-*"))
	s.see("all 2 files")
	s.press(enter)
	s.see("day-1.txt and 1 more", "mean 30 B/slot")
}
