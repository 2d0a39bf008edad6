package headers

import (
	"bytes"
	"encoding/hex"
	"strings"
	"testing"
)

var ethernet = Link{Type: 1}

func TestTheStoreKeepsTheLatestAndKnowsWhatHasLeft(t *testing.T) {
	var s Store
	for at := range int64(MostPackets + 10) {
		s.Add(at, 60, ethernet, nil)
	}
	for _, c := range []struct {
		from, to int64
		count    int
		partial  bool
	}{{0, 5, 0, true}, {9, 20, 10, true}, {10, 20, 10, false}, {0, 1e9, MostPackets, true}} {
		x := s.Between(c.from, c.to)
		if x.Len() != c.count || x.Partial != c.partial || c.count > 0 && x.packets[0].at != 10 {
			t.Errorf("%d to %d: %d packets, partial %v", c.from, c.to, x.Len(), x.Partial)
		}
	}
}

func written(t *testing.T, s *Store) string {
	t.Helper()
	var file bytes.Buffer
	if err := s.Between(0, 1e18).Write(&file); err != nil {
		t.Fatal(err)
	}
	return hex.EncodeToString(file.Bytes())
}

func TestAPcapHasTheLinkTheTimeAndBothLengths(t *testing.T) {
	var s Store
	s.Add(2e9+3, 1500, Link{Type: 113}, make([]byte, 1500))
	want := "4d3cb2a1 02000400 00000000 00000000 a0000000 71000000 02000000 03000000 a0000000 dc050000" + strings.Repeat("00", Snaplen)
	if got := written(t, &s); got != strings.ReplaceAll(want, " ", "") {
		t.Error(got)
	}
}

func TestSeveralLinkTypesMakeAPcapng(t *testing.T) {
	var s Store
	s.Add(1, 60, ethernet, []byte{1})
	s.Add(2, 40, Link{Type: 101}, []byte{0x45})
	last := "06000000 24000000 01000000 00000000 02000000 01000000 28000000 45000000 24000000"
	if got := written(t, &s); !strings.HasPrefix(got, "0a0d0d0a") || !strings.HasSuffix(got, strings.ReplaceAll(last, " ", "")) {
		t.Error(got)
	}
}
