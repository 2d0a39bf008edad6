package sample

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

func TestRecutGivesWhatReadingAgainWould(t *testing.T) {
	const ms = time.Millisecond
	var timed, bare strings.Builder
	for k := range 3000 {
		fmt.Fprintf(&timed, "%.6f %d\n", 5+float64(k)*0.001+float64(k*k%9)*1e-4, 60+k%11)
		fmt.Fprintln(&bare, k*k%23)
	}
	for _, c := range []struct {
		text      string
		had, want Options
		possible  bool
	}{
		{timed.String(), Options{Slot: 10 * ms}, Options{Slot: 40 * ms}, true},
		{timed.String(), Options{Slot: 10 * ms}, Options{Slot: 20 * ms, From: 510 * ms, To: 1500 * ms}, true},
		{timed.String(), Options{Slot: 10 * ms, From: 100 * ms}, Options{Slot: 10 * ms, From: 200 * ms, To: 900 * ms}, true},
		{timed.String(), Options{Slot: 10 * ms}, Options{Slot: 15 * ms}, false},
		{timed.String(), Options{Slot: 10 * ms}, Options{Slot: 10 * ms, From: 5 * ms}, false},
		{timed.String(), Options{Slot: 10 * ms, From: 100 * ms}, Options{Slot: 10 * ms}, false},
		{timed.String(), Options{Slot: 10 * ms}, Options{Slot: 10 * ms, Unit: "packets"}, false},
		{bare.String(), Options{}, Options{FromSlot: 10, ToSlot: 500}, true},
		{bare.String(), Options{}, Options{Slot: 4 * ms, From: 40 * ms}, true},
		{bare.String(), Options{Slot: 4 * ms}, Options{Slot: 8 * ms}, false},
	} {
		path := filepath.Join(t.TempDir(), "trace")
		if err := os.WriteFile(path, []byte(c.text), 0o644); err != nil {
			t.Fatal(err)
		}
		read := func(options Options) *Series {
			series, err := Load(context.Background(), []string{path}, options, nil)
			if err != nil {
				t.Fatal(err)
			}
			return series
		}
		got, ok := read(c.had).Recut(c.had, c.want)
		if want := read(c.want); ok != c.possible || ok && (got.Slot != want.Slot || !slices.Equal(got.Values, want.Values)) {
			t.Errorf("from %+v to %+v: possible %v, or the values differ", c.had, c.want, ok)
		}
	}
}
