package sample

import (
	"bytes"
	"encoding/binary"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

func writeFile(t testing.TB, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func loadText(t *testing.T, content string, opt Options) (*Series, error) {
	t.Helper()
	return Load(t.Context(), []string{writeFile(t, "trace", content)}, opt, nil)
}

func mustLoad(t *testing.T, opt Options, paths ...string) *Series {
	t.Helper()
	s, err := Load(t.Context(), paths, opt, nil)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func total(s *Series) float64 {
	sum := 0.0
	for _, value := range s.Values {
		sum += value
	}
	return sum
}

func checkValues(t *testing.T, s *Series, want ...float64) {
	t.Helper()
	if !slices.EqualFunc(s.Values, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-9*math.Abs(b) }) {
		t.Errorf("got %v, want %v (%s)", s.Values[:min(len(s.Values), 20)], want, s.How)
	}
}

// checkWarning expects a warning with the given words, or none if they are empty. The one for guesses has its own tests.
func checkWarning(t *testing.T, s *Series, words string) {
	t.Helper()
	if all := strings.Join(besideGuesses(s), "\n"); !strings.Contains(all, words) || words == "" && all != "" {
		t.Errorf("warnings %q, want %q", s.Warnings, words)
	}
}

func besideGuesses(s *Series) []string {
	return slices.DeleteFunc(slices.Clone(s.Warnings), func(warning string) bool { return strings.HasPrefix(warning, "guessed that ") })
}

func checkError(t *testing.T, err error, words ...string) {
	t.Helper()
	for _, word := range words {
		if err == nil || !strings.Contains(err.Error(), word) {
			t.Errorf("error %v, want one with %q", err, word)
		}
	}
}

// pcapOf makes a capture of n packets with 64 stored bytes each.
func pcapOf(n int, packet func(i int) (microseconds int64, length uint32)) string {
	var file bytes.Buffer
	put := func(words ...uint32) {
		for _, word := range words {
			file.Write(binary.LittleEndian.AppendUint32(file.AvailableBuffer(), word))
		}
	}
	put(0xa1b2c3d4, 0x40002, 0, 0, 64, 1)
	var frame [64]byte
	for i := range n {
		at, length := packet(i)
		put(uint32(at/1e6), uint32(at%1e6), uint32(len(frame)), length)
		file.Write(frame[:])
	}
	return file.String()
}
