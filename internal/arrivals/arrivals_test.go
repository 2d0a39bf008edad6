package arrivals

import (
	"cmp"
	"context"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// made is arrivals whose columns need every width, each up to jitter out of place.
func made(seed uint64, n int, jitter int64) []Arrival {
	random := rand.New(rand.NewPCG(seed, 1))
	all, at := make([]Arrival, n), int64(1.7e18)
	for i := range all {
		reach := int64(1) << (i / 3000 * 7 % 40)
		at += random.Int64N(reach)
		all[i] = Arrival{At: at - random.Int64N(jitter+1), Size: float64(random.Int64N(reach)), Number: int64(i + 1 + i/5000), Tag: uint32(random.Int64N(reach))}
		if i/9000 == 1 {
			all[i].Size /= 7
		}
	}
	return all
}

func build(t *testing.T, all []Arrival) *Log {
	t.Helper()
	b := NewBuilder()
	for some := range slices.Chunk(all, 1000) {
		b.Add(some)
	}
	l, err := b.Log(context.Background())
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func contents(l *Log) (all []Arrival) {
	for some := range l.Reader().Arrivals(0, l.Len()) {
		all = append(all, some...)
	}
	return all
}

func withoutMemory(t *testing.T) {
	MemoryLeft.Add(-1 << 40)
	t.Cleanup(func() { MemoryLeft.Add(1 << 40) })
}

func checkLog(t *testing.T, all []Arrival) {
	t.Helper()
	want := slices.Clone(all)
	slices.SortStableFunc(want, func(a, b Arrival) int { return cmp.Compare(a.At, b.At) })
	l := build(t, all)
	if !slices.Equal(contents(l), want) {
		t.Fatalf("%d arrivals did not come back in time order", len(all))
	}
	if len(all) < 3 {
		return
	}
	from, to := want[len(want)/3].At, want[len(want)*2/3].At
	want = slices.DeleteFunc(want, func(a Arrival) bool { return a.At < from || a.At >= to })
	part, work := l.Between(from, to), 0.0
	if !slices.Equal(contents(part), want) {
		t.Fatalf("the middle third of %d arrivals differs", len(all))
	}
	for c := range part.Reader().Chunks(0, part.Len()) {
		for k, size := range c.Size {
			i := c.First + k
			work += size
			if size != want[i].Size || i > 0 && c.Gap[k] != float64(want[i].At-want[i-1].At) {
				t.Fatalf("arrival %d has gap %g and size %g", i, c.Gap[k], size)
			}
		}
	}
	if diff := part.Work - work; diff*diff > 1e-20*work*work {
		t.Errorf("the work is %g, want %g", part.Work, work)
	}
}

func TestArrivalsComeBackSortedFromMemoryAndFromDisk(t *testing.T) {
	check := func() {
		for seed, n := range []int{0, 1, blockLength, 2 * blockLength, 2*blockLength + 1, 30000} {
			for _, jitter := range []int64{0, 50, 1e15} {
				checkLog(t, made(uint64(seed), n, jitter))
			}
		}
	}
	check()
	withoutMemory(t)
	check()
}

func TestMoreRunsThanOneMergeTakes(t *testing.T) {
	all := made(1, (mostMerged+3)*blockLength, 0)
	slices.Reverse(all)
	checkLog(t, all)
}

func TestTheTemporaryFileHasNoName(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	withoutMemory(t)
	l := build(t, made(1, 20000, 0))
	if entries, _ := os.ReadDir(folder); l.store.size == 0 || len(entries) > 0 && deleteOnClose == 0 {
		t.Errorf("%d bytes were written, and the folder holds %v", l.store.size, entries)
	}
	if info, err := l.store.file.Stat(); err != nil || info.Mode().Perm() != 0o600 && deleteOnClose == 0 {
		t.Errorf("others can read the file: %v, %v", info, err)
	}
}

func TestAFailedWriteNamesTheRemedy(t *testing.T) {
	t.Setenv("TMPDIR", filepath.Join(t.TempDir(), "missing"))
	withoutMemory(t)
	b := NewBuilder()
	b.Add(made(1, 20000, 0))
	if _, err := b.Log(context.Background()); err == nil || !strings.Contains(err.Error(), "TMPDIR") {
		t.Errorf("got %v", err)
	}
}

func TestBinByHand(t *testing.T) {
	l := build(t, []Arrival{{At: 100, Size: 1}, {At: 109, Size: 2}, {At: 110, Size: 4}, {At: 135, Size: 8}})
	if got := l.Bin(100, 10, 4); !slices.Equal(got, []float64{3, 4, 0, 8}) {
		t.Errorf("got %v", got)
	}
}

func TestPacingIsTheShapersRecursion(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	all := make([]Arrival, 5*blockLength)
	for i := range all {
		all[i] = Arrival{At: int64(i / 2 * 100), Size: float64(50 * random.IntN(5)), Number: int64(i + 1), Tag: uint32(random.IntN(2))}
	}
	paced, err := (&Trace{Log: build(t, all)}).Pace(t.Context(), func(tag uint32) bool { return tag == 1 }, 1e9)
	if err != nil {
		t.Fatal(err)
	}
	free := int64(0)
	for i := range all {
		if a := &all[i]; a.Tag == 1 {
			a.At = max(a.At, free)
			free = a.At + int64(a.Size)
		}
	}
	slices.SortStableFunc(all, func(a, b Arrival) int { return cmp.Or(cmp.Compare(a.At, b.At), cmp.Compare(a.Tag, b.Tag)) })
	if !slices.Equal(contents(paced.Log), all) {
		t.Error("the arrivals differ")
	}
}
