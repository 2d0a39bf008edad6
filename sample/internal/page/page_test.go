package page

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestNextFindsWhatASearchOfEachByteDoes(t *testing.T) {
	p := new(Page)
	rapid.Check(t, func(t *rapid.T) {
		chars := rapid.StringMatching(`[ -~]{0,40}`).Draw(t, "chars")
		text := string(rapid.SliceOfN(rapid.Byte(), 0, 300).Draw(t, "text")) + strings.Repeat("\xff", 130)
		stops := Sets{Of(chars), AllBut(chars)}
		p.Load(text, &stops, nil, 0)
		for set, isStop := range []func(byte) bool{
			func(c byte) bool { return strings.IndexByte(chars+"\r\n", c) >= 0 },
			func(c byte) bool { return strings.IndexByte(chars, c) < 0 },
		} {
			for at := range len(text) + 1 {
				if got, want := p.Next(set, uint16(at)), at+slices.IndexFunc([]byte(text[at:]+"\n"), isStop); int(got) != want {
					t.Fatalf("set %d from %d: got %d, want %d", set, at, got, want)
				}
			}
			portable := make([]byte, 2*block/8)
			markPortable(p.Text[:2*block], portable, &stops[set])
			if !bytes.HasPrefix(p.marks[set][:], portable) {
				t.Fatalf("set %d: the portable marks differ", set)
			}
		}
	})
}

func TestLinesAreTheSameWhereverAPageEnds(t *testing.T) {
	p, stops := new(Page), Sets{Of(""), Of("")}
	rapid.Check(t, func(t *rapid.T) {
		text := strings.Repeat("x", Size-12) + "\n" + rapid.StringMatching(`[x\r\n]{0,30}`).Draw(t, "rest")
		want := regexp.MustCompile("\r\n|\r|\n").Split(text, -1)
		if want[len(want)-1] == "" {
			want = want[:len(want)-1]
		}
		var got []string
		for most := rapid.IntRange(1, 20).Draw(t, "most"); text != ""; {
			lines, used := p.Load(text, &stops, nil, most)
			for _, line := range lines {
				got = append(got, text[line.From:line.To])
			}
			text = text[used:]
		}
		if !slices.Equal(got, want) {
			t.Fatalf("got %q, want %q", got[1:], want[1:])
		}
	})
}
