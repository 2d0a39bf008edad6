package slots

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

// bin counts records in small batches, with as many passes as the Binner asks for.
func bin(config Config, kind Kind, records []Record) (*Result, error) {
	for {
		b := New(config)
		if err := b.Begin(Form{Kind: kind, Noun: "rows"}); err != nil {
			return nil, err
		}
		for batch := range slices.Chunk(records, 7) {
			if err := b.Add(batch); err != nil {
				return nil, err
			}
		}
		next, again := b.Again()
		if !again {
			return b.Result()
		}
		config = next
	}
}

// plainly is the definition of a slot.
func plainly(records []Record, slot, from, to time.Duration) []float64 {
	e := extentOf(records)
	last := e.last - e.first
	if to > 0 {
		last = min(last, int64(to)-1)
	}
	if last < int64(from) {
		return nil
	}
	values := make([]float64, (last-int64(from))/int64(slot)+1)
	for _, r := range records {
		if offset := r.At - e.first; offset >= int64(from) && offset <= last {
			values[(offset-int64(from))/int64(slot)] += r.Work
		}
	}
	return values
}

func sum(values []float64) (total float64) {
	for _, value := range values {
		total += value
	}
	return total
}

func TestAnyOrderGivesThePlainSlots(t *testing.T) {
	record := rapid.Custom(func(t *rapid.T) Record {
		return Record{rapid.Int64Range(-1e9, 1e9).Draw(t, "at"), float64(rapid.IntRange(1, 1500).Draw(t, "work"))}
	})
	rapid.Check(t, func(t *rapid.T) {
		records := rapid.SliceOfN(record, 1, 60).Draw(t, "records")
		config := Config{
			Slot:      rapid.SampledFrom([]time.Duration{0, 3e6, 1e8}).Draw(t, "slot"),
			From:      rapid.SampledFrom([]time.Duration{0, 0, 5e7}).Draw(t, "from"),
			To:        rapid.SampledFrom([]time.Duration{0, 0, 7e8}).Draw(t, "to"),
			CanReread: true, hold: rapid.SampledFrom([]int{5, 100}).Draw(t, "hold"),
		}
		got, err := bin(config, Events, records)
		if err != nil {
			if plainly(records, 1e9, config.From, config.To) != nil {
				t.Fatal(err)
			}
			return
		}
		if want := plainly(records, got.Slot, config.From, config.To); !slices.Equal(got.Values, want) {
			t.Fatalf("slot %v: got %v, want %v", got.Slot, got.Values, want)
		}
		// A pipe may move the borders, with a warning, but loses nothing.
		config.CanReread, config.From, config.To = false, 0, 0
		piped, err := bin(config, Events, records)
		if err != nil {
			t.Fatal(err)
		}
		want := plainly(records, piped.Slot, 0, 0)
		if sum(piped.Values) != sum(want) || !slices.Equal(piped.Values, want) && !warns(piped, "too late in the pipe") {
			t.Fatalf("a pipe gave %+v", piped)
		}
	})
}

func warns(result *Result, words string) bool {
	return strings.Contains(strings.Join(append(result.Faults.Texts(), result.Warnings...), "\n"), words)
}

func poisson(n int, meanGap, tick float64) []Record {
	random, at := rand.New(rand.NewPCG(3, 4)), 0.0
	records := make([]Record, n)
	for i := range records {
		at += meanGap * random.ExpFloat64()
		records[i] = Record{int64(float64(int64(at/tick))*tick/1e3) * 1e3, 1}
	}
	return records
}

func TestAutomaticSlot(t *testing.T) {
	for name, c := range map[string]struct {
		records []Record
		want    time.Duration
	}{
		"many":                 {poisson(400000, 1e6, 1e3), 2 * time.Millisecond},
		"few":                  {poisson(100, 1e9, 1e3), time.Second},
		"whole seconds":        {poisson(9000, 1e7, 1e9), time.Second},
		"1024 ticks a second":  {poisson(9000, 1e6, 1e9/1024), 5 * time.Millisecond},
		"a single time of all": {[]Record{{5, 1}, {5, 1}}, time.Second},
	} {
		for _, hold := range []int{0, 4000} {
			got, err := bin(Config{hold: hold}, Events, c.records)
			if err != nil || !slices.Equal(got.Values, plainly(c.records, got.Slot, 0, 0)) || got.Slot != c.want && name != "few" {
				t.Errorf("%s, holding %d: slot %v, %v", name, hold, got.Slot, err)
			}
			if len(got.Values) > slotsPerRecord*len(c.records) {
				t.Errorf("%s: %d slots", name, len(got.Values))
			}
		}
	}
}

func TestStraysAreLeftOutWhereverTheyCome(t *testing.T) {
	const year = int64(365 * 24 * time.Hour)
	records := poisson(3000, 1e6, 1e3)
	for _, place := range []int{0, 50, 2000, 3000} {
		for _, at := range []int64{-50 * year, 3 * year} {
			got, err := bin(Config{Slot: 1e7, hold: 100}, Events, slices.Insert(slices.Clone(records), place, Record{at, 1}))
			if err != nil || !slices.Equal(got.Values, plainly(records, 1e7, 0, 0)) || !warns(got, "1 row with a stray") {
				t.Errorf("stray at %d in place %d: %v", at, place, err)
			}
		}
	}
	// Many records that far away are traffic.
	for _, r := range poisson(2000, 1e6, 1e3) {
		records = append(records, Record{r.At + year, 1})
	}
	if got, err := bin(Config{hold: 100}, Events, records); err != nil || got.Records != 5000 || !warns(got, "nothing arrives") {
		t.Errorf("two traces a year apart: %v", err)
	}
}

func TestWindowKeepsTheLatestSlots(t *testing.T) {
	records := poisson(5000, 1e6, 1e3)
	all := plainly(records, 1e7, 0, 0)
	for _, hold := range []int{0, 100} {
		got, err := bin(Config{Slot: 1e7, Window: 40, hold: hold}, Events, records)
		if err != nil || !slices.Equal(got.Values, all[len(all)-40:]) || !warns(got, "dropped") {
			t.Errorf("holding %d: %+v, %v", hold, got, err)
		}
	}
}

func TestLongRegularSeriesKeepsItsStep(t *testing.T) {
	var records []Record
	var want []float64
	for i := range int64(1000) {
		records, want = append(records, Record{i * 1e9 / 30, float64(i % 7)}), append(want, float64(i%7))
	}
	for _, hold := range []int{0, 100} {
		if got, err := bin(Config{hold: hold}, Unknown, records); err != nil || !slices.Equal(got.Values, want) || got.Slot != time.Second/30 {
			t.Errorf("holding %d: %+v, %v", hold, got, err)
		}
	}
}
