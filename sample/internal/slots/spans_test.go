package slots

import (
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func near(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) <= 1e-9*(1+math.Abs(y)) })
}

func resultOf(config Config, form Form, records []Record) (*Result, error) {
	b := New(config)
	if err := b.Begin(form); err != nil {
		return nil, err
	}
	for batch := range slices.Chunk(records, 4) {
		if err := b.Add(batch); err != nil {
			return nil, err
		}
	}
	return b.Result()
}

func TestSpansGiveEachNanosecondItsShare(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		slot := rapid.Int64Range(1, 9).Draw(t, "slot")
		var records []Record
		var want []float64
		for i := range rapid.IntRange(1, 30).Draw(t, "spans") {
			start, length := rapid.Int64Range(0, 300).Draw(t, "start")*int64(min(i, 1)), rapid.Int64Range(0, 300).Draw(t, "length")
			records = append(records, Record{start, 700}, Record{At: start + length})
			for at := start; at < start+max(length, 1); at++ {
				want = append(want, make([]float64, max(0, int(at/slot)+1-len(want)))...)
				want[at/slot] += 700 / float64(max(length, 1))
			}
		}
		config := Config{Slot: time.Duration(slot), hold: rapid.SampledFrom([]int{3, 100}).Draw(t, "hold")}
		got, err := resultOf(config, Form{Kind: Spans}, records)
		if err != nil || !near(got.Values, want) || got.Events || got.Records != int64(len(records)/2) {
			t.Fatalf("got %+v, %v; want %v", got, err, want)
		}
	})
}

func TestCounterFaults(t *testing.T) {
	const wrap = 1 << 32
	for _, c := range []struct {
		name           string
		neverWraps     bool
		readings, want []float64
		warning        string
	}{
		{"wraps every other poll", false, []float64{1e9, 3e9, 5e9 - wrap, 7e9 - wrap, 9e9 - 2*wrap}, []float64{2e9, 2e9, 2e9, 2e9}, "wrapped"},
		{"failed polls", false, []float64{900, 910, 0, 0, 970, 980}, []float64{10, 20, 20, 20, 10}, "2 polls gave 0"},
		{"failed poll at a wrap", false, []float64{wrap - 30, wrap - 10, 0, 30}, []float64{20, 20, 20}, "wrapped"},
		{"failed first poll", false, []float64{0, 901, 902, 903, 904, 905, 906, 907, 908, 909}, []float64{0, 1, 1, 1, 1, 1, 1, 1, 1}, "gave 0"},
		{"restart at zero", false, []float64{900, 910, 0, 8, 18}, []float64{10, 0, 8, 10}, "reset"},
		{"restart near 2^32", true, []float64{3.8e9, 4.2e9, 1e6}, []float64{4e8, 1e6}, "reset"},
		{"slow refresh", false, []float64{5, 5, 9, 9, 15, 15, 17, 17, 25}, []float64{2, 2, 3, 3, 1, 1, 4, 4}, "every 2 s"},
	} {
		var records []Record
		for i, reading := range c.readings {
			records = append(records, Record{int64(i) * 1e9, reading})
		}
		got, err := resultOf(Config{}, Form{Kind: Counter, NeverWraps: c.neverWraps}, records)
		if err != nil || !near(got.Values, c.want) || !strings.Contains(strings.Join(got.Warnings, "\n"), c.warning) {
			t.Errorf("%s: got %+v, %v", c.name, got, err)
		}
	}
}

func TestIdleStepsAreNoSlowRefresh(t *testing.T) {
	work := make([]float64, 300)
	for seed := range uint64(400) {
		random, busy := rand.New(rand.NewPCG(seed, 1)), 0.1+0.2*float64(seed%5)
		for i := range work {
			work[i] = math.Floor(random.Float64() + busy)
		}
		if period := refreshPeriod(work); period != 0 {
			t.Errorf("seed %d: a period of %g in random traffic", seed, period)
		}
	}
	for i := range work {
		work[i] = float64((i+1)*2/5 - i*2/5)
	}
	if period := refreshPeriod(work); period != 2.5 {
		t.Errorf("a period of %g, want 2.5", period)
	}
}

func TestTooManyRowsFitInLongerSlotsOrAWindow(t *testing.T) {
	var records []Record
	for i := range int64(203) {
		records = append(records, Record{i * 1e9, float64(1 + i*i)})
	}
	for _, form := range []Form{{Kind: Series}, {Kind: Rate}, {Kind: Counter}, {Kind: Series, Clockless: true, Step: time.Second}, {Kind: Counter, Clockless: true, Step: time.Second}} {
		for _, config := range []Config{{Slot: 7 * time.Second}, {FromSlot: 90, ToSlot: 120}, {ToSlot: 20}, {Slot: 10 * time.Second, From: 50 * time.Second}} {
			want, _ := resultOf(config, form, records)
			config.mostRows = 50
			if got, err := resultOf(config, form, records); err != nil || !near(got.Values, want.Values) || got.Slot != want.Slot {
				t.Errorf("%+v, %+v: got %+v, %v; want %v", form, config, got, err, want.Values)
			}
		}
		if _, err := resultOf(Config{mostRows: 50}, form, records); err == nil || !strings.Contains(err.Error(), "--slot") {
			t.Errorf("%+v: error %v", form, err)
		}
	}
}
