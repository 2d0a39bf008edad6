package sample

import (
	"context"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func TestRebinAndWindowEqualARereading(t *testing.T) {
	path := writeFile(t, "trace.pcap", pcapOf(5000, manyRecords()))
	fine := mustLoad(t, Options{Slot: time.Millisecond}, path)
	coarse, ok := fine.rebin(7 * time.Millisecond)
	if !ok {
		t.Fatal("refused a multiple")
	}
	checkValues(t, mustLoad(t, Options{Slot: 7 * time.Millisecond}, path), coarse.Values...)
	if _, ok := fine.rebin(1500 * time.Microsecond); ok {
		t.Error("rebinned to a slot that is no multiple")
	}
	checkValues(t, mustLoad(t, Options{Slot: time.Millisecond, From: 30 * time.Millisecond, To: 90 * time.Millisecond}, path), fine.Values[30:90]...)
	automatic := mustLoad(t, Options{}, path)
	checkValues(t, mustLoad(t, Options{FromSlot: 10, ToSlot: 50}, path), automatic.Values[10:50]...)
}

func TestWrittenSeriesReadsBack(t *testing.T) {
	path := writeFile(t, "series", "")
	rapid.Check(t, func(r *rapid.T) {
		want := &Series{
			Values: rapid.SliceOfN(rapid.Float64Range(-1e300, 1e300), 1, 40).Draw(r, "values"),
			Slot:   time.Duration(rapid.Int64Range(0, 1e13).Draw(r, "slot")),
			Unit:   rapid.SampledFrom([]string{"bytes", "packets", "kB", "odd things"}).Draw(r, "unit"),
		}
		var text strings.Builder
		if err := errors.Join(want.WriteText(&text, "slot: 9s", "two\nlines"), os.WriteFile(path, []byte(text.String()), 0o600)); err != nil {
			r.Fatal(err)
		}
		got, err := Load(t.Context(), []string{path}, Options{}, nil)
		if err != nil || !slices.Equal(got.Values, want.Values) || got.Slot != want.Slot || got.Unit != want.Unit {
			r.Fatalf("got %v, %v from\n%s", got, err, &text)
		}
	})
}

func TestSeveralFilesAreOneTrace(t *testing.T) {
	early, late := writeFile(t, "a", "10.25 1\n10.5 2\n"), writeFile(t, "b", "12.3 4\n")
	s := mustLoad(t, perSecond, late, writeFile(t, "c", ""), early)
	checkValues(t, s, 3, 0, 4)
	checkWarning(t, s, "c: no data")
	checkWarning(t, mustLoad(t, perSecond, early, early), "overlap")
	_, err := Load(t.Context(), []string{early, writeFile(t, "d", "5\n")}, Options{}, nil)
	checkError(t, err, "one at a time")
}

func TestLongFileWithItsEarliestRecordLast(t *testing.T) {
	if testing.Short() {
		t.Skip("reads a million rows, twice")
	}
	const rows = 1_100_000
	var done, size int64
	path := writeFile(t, "trace", strings.Repeat("10.5 1\n10.9 1\n", rows/2)+"8.7 5\n")
	s, err := Load(t.Context(), []string{path}, perSecond, func(d, total int64) { done, size = d, total })
	if err != nil || done != size || size == 0 {
		t.Fatalf("%v after %d of %d bytes", err, done, size)
	}
	checkValues(t, s, 5, rows/2, rows/2)
}

func TestCancelWhileBlockedOnAPipe(t *testing.T) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer w.Close()
	defer func(stdin *os.File) { os.Stdin = stdin }(os.Stdin)
	os.Stdin = r
	if _, err := w.WriteString("1\n"); err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	if _, err := Load(ctx, []string{"-"}, Options{}, func(_, _ int64) { cancel() }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestExampleTakesSlotAndWindow(t *testing.T) {
	path := "sample:" + Examples()[0].Name
	whole := mustLoad(t, Options{}, path)
	coarse, _ := whole.rebin(2 * whole.Slot)
	checkValues(t, mustLoad(t, Options{Slot: coarse.Slot, From: 3 * coarse.Slot, ToSlot: 9}, path), coarse.Values[3:9]...)
	_, err := Load(t.Context(), []string{path}, Options{Slot: whole.Slot / 2}, nil)
	checkError(t, err, "multiple")
}

func TestValidate(t *testing.T) {
	for flag, opt := range map[string]Options{
		"--slot": {Slot: -1}, "--kind": {Kind: "flows"}, "--time-unit": {TimeUnit: "weeks"}, "--src": {Src: "host"},
		"--dst": {Dst: "10.0.0.0/40"}, "--where": {Where: []string{"tcp"}}, "--to": {From: 2, To: 1}, "--from": {FromSlot: -1},
	} {
		checkError(t, opt.Validate(), flag)
	}
}

func TestPrintable(t *testing.T) {
	for text, want := range map[string]string{
		"Büro 日本 \ufffd": "Büro 日本 \ufffd", "a\x1b[2J\n\x7f": `a\x1b[2J\x0a\x7f`, "\u009b\u202e": `\u009b\u202e`, "\xff": `\xff`, "\uffff": `\uffff`,
	} {
		if got := Printable(text); got != want || Printable(got) != got {
			t.Errorf("%q became %q", text, got)
		}
	}
	_, err := Load(t.Context(), []string{"no\x1bfile"}, Options{}, nil)
	checkError(t, err, `no\x1bfile`)
	if !errors.Is(err, os.ErrNotExist) {
		t.Errorf("%v hides its cause", err)
	}
}
