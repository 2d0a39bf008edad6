package units

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"mfq/internal/notation"
)

func TestWhatIsPrintedCanBeTypedBack(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var all []Units
	for _, work := range []string{"bytes", "bits", "packets", "requests", "events", "units", "seconds", "tokens", "queries", "operations",
		"messages", "kittens", "bins", "laps", "ops", "token", "cpu seconds", "GeneratedTokens", "Mangoes", "hours"} {
		all = append(all, Units{Work: work})
	}
	all = append(all, Units{Work: "events", Noun: "requests"}, Units{Work: "events", Noun: "packets"})
	for range 4000 {
		u := all[random.IntN(len(all))]
		u.Slot = []time.Duration{0, time.Microsecond, 4 * time.Millisecond, time.Hour}[random.IntN(4)]
		v := math.Pow(10, -6+22*random.Float64())
		if random.IntN(8) == 0 {
			v = float64(1 + random.IntN(3))
		}
		check := func(printed string, want float64, read func(text string) (float64, error)) {
			t.Helper()
			for _, text := range []string{printed, Typed(printed)} {
				if got, err := read(text); err != nil || math.Abs(got/want-1) > 0.011 {
					t.Fatalf("%+v: %q is read as %g, want %g; %v", u, text, got, want, err)
				}
			}
		}
		rate := func(text string) (float64, error) {
			r, err := ParseRate(text)
			if err != nil {
				return 0, err
			}
			return PerSlot(r, u)
		}
		buffer := func(isDelay bool) func(string) (float64, error) {
			return func(text string) (float64, error) {
				b, err := ParseBuffer(text)
				if err != nil {
					return 0, err
				}
				work, delay, err := Resolve(b, u)
				again, _ := ParseBuffer(b.Describe(u))
				moved, _ := ParseBuffer(Moved(b, 1, 1))
				if _, _, movedErr := Resolve(moved, u); movedErr != nil {
					t.Fatalf("%+v: %q is moved to %q: %v", u, text, moved, movedErr)
				}
				if (delay > 0) != isDelay || IsDelay(b, u) != isDelay || IsDelay(again, u) != isDelay || IsDelay(moved, u) != isDelay {
					t.Fatalf("%+v: %q is %g of work and %g slots, described as %q and moved to %q", u, text, work, delay, again, moved)
				}
				return work + delay, err
			}
		}
		duration := func(text string) (float64, error) {
			d, err := ParseDuration(text)
			return d.Seconds(), err
		}
		factor, unit := u.RateScale()
		for _, printed := range []string{u.Rate(v), u.NamedRate(v), notation.TickSI(v*factor, unit)} {
			check(printed, v, rate)
		}
		check(u.Amount(v), v, buffer(false))
		check(u.Time(v), v, buffer(true))
		if places := math.Ceil(v); places < 1e9 {
			check(strings.ReplaceAll(notation.Counted(int64(places), "places"), ",", ""), places, buffer(false))
		}
		if v < 1e9 && u.Slot > 0 {
			for _, printed := range []string{notation.Seconds(v), notation.SecondsUp(v), notation.TickSeconds(v, 0),
				notation.Flag(time.Duration(v * 1e9)), notation.Instant(v, 1e-9)} {
				check(printed, v, duration)
				check(printed, v/u.Slot.Seconds(), buffer(true))
			}
		}
	}
}

func TestRatesInTheWordsOfTheField(t *testing.T) {
	for _, c := range []struct {
		text, work string
		perSecond  float64
		refusal    string
	}{
		{"5r/s", "events", 5, ""}, {"1200r/m", "events", 20, ""}, {"5r/s", "requests", 5, ""}, {"2krps", "operations", 2000, ""},
		{"3000iops", "events", 3000, ""}, {"3k IOPS", "requests", 3000, ""}, {"10mpps", "packets", 1e7, ""}, {"5ops", "events", 5, ""},
		{"10000tokens/s", "tokens", 1e4, ""}, {"1token/ms", "tokens", 1000, ""}, {"10000tokens/s", "units", 1e4, ""},
		{"3customers", "units", 3, ""}, {"36 widgets/hour", "events", 0.01, ""}, {"1batch/s", "batches", 1, ""},
		{"30/hour", "events", 30.0 / 3600, ""}, {"2/minute", "seconds", 2.0 / 60, ""}, {"3 seconds/s", "seconds", 3, ""},
		{"5r/s", "bytes", 0, "--value-col none"}, {"3000iops", "bytes", 0, "--value-col none"}, {"5pps", "bytes", 0, "--unit packets"},
		{"5r/s", "seconds", 0, "--value-col none"}, {"5r/s", "tokens", 0, "--value-col none"},
		{"10000tokens/s", "bytes", 0, "--unit tokens"}, {"10000tokens/s", "events", 0, "--value-col"}, {"1MB/s", "events", 0, "--unit bytes"},
		{"10Mbits/x", "bytes", 0, "not a rate"}, {"10Mbt/s", "events", 0, "not known"}, {"3 seconds/s", "events", 0, "not known"},
		{"20ms", "events", 0, "not known"}, {"5places/s", "events", 0, "not known"}, {"10m", "bytes", 0, "not a rate"},
	} {
		rate, err := ParseRate(c.text)
		var got float64
		if err == nil {
			got, err = PerSlot(rate, Units{Work: c.work, Slot: time.Second})
		}
		if (err != nil) != (c.refusal != "") || err != nil && !strings.Contains(err.Error(), c.refusal) || math.Abs(got-c.perSecond) > 1e-9*got || (got == 0) != (c.perSecond == 0) {
			t.Errorf("%s of %s is %g a second; %v", c.text, c.work, got, err)
		}
	}
}

func TestABufferIsWorkOrPlacesOrADelay(t *testing.T) {
	type reading struct {
		work, places, seconds float64
		words                 string
	}
	for _, c := range []struct {
		text string
		u    Units
		want reading
	}{
		{"10.3seconds", Units{Work: "seconds"}, reading{work: 10.3, words: "10.3 seconds"}},
		{"1 second", Units{Work: "seconds"}, reading{work: 1, words: "1 seconds"}},
		{"10.3s", Units{Work: "seconds"}, reading{seconds: 10.3, words: "10.3 s"}},
		{"2minutes", Units{Work: "seconds"}, reading{seconds: 120, words: "120 s"}},
		{"10.3seconds", Units{Work: "bytes"}, reading{seconds: 10.3, words: "10.3 s"}},
		{"20msec", Units{Work: "bytes"}, reading{seconds: 0.02, words: "20 ms"}},
		{"4 days", Units{Work: "events"}, reading{seconds: 4 * 86400, words: "4 d"}},
		{"107 events", Units{Work: "events", Noun: "requests"}, reading{work: 107, words: "107 requests"}},
		{"107 requests", Units{Work: "events", Noun: "requests"}, reading{places: 107, words: "107 requests"}},
		{"10.5 requests", Units{Work: "events", Noun: "requests"}, reading{work: 10.5, words: "10.5 requests"}},
		{"107 requests", Units{Work: "requests"}, reading{work: 107, words: "107 requests"}},
		{"1.2k tokens", Units{Work: "tokens"}, reading{work: 1200, words: "1.2k tokens"}},
		{"5 places", Units{Work: "events"}, reading{places: 5, words: "5 places"}},
		{"3customers", Units{Work: "units"}, reading{places: 3, words: "3 customers"}},
		{"3trucks", Units{Work: "seconds"}, reading{places: 3, words: "3 trucks"}},
		{"1.1kpackets", Units{Work: "bytes"}, reading{places: 1100, words: "1.1k packets"}},
	} {
		c.u.Slot = time.Second
		b, _ := ParseBuffer(c.text)
		work, delay, err := Resolve(b, c.u)
		got := reading{work: work, seconds: delay, words: b.Describe(c.u)}
		if IsCounted(b, c.u) {
			got.work, got.places = 0, work
		}
		if err != nil || got != c.want || IsDelay(b, c.u) != (delay > 0) {
			t.Errorf("%s of %+v is %+v, want %+v; %v", c.text, c.u, got, c.want, err)
		}
	}
}

func TestASlipIsNeverACountOfPlaces(t *testing.T) {
	for _, text := range strings.Fields("20mss 64kBB 10Mbits/x 20m 20MS 20msecss 20milisecs 20mseconds 20millis 5secnds 5scones/s 5minuts 5mintues 2huors " +
		"3dyas 64byts 64btyes 64mbyts 64kilobytes 64megabits 10mbps 10kbps 10slts 10solts 2years 3gigs 2rtts 5x 5%") {
		for _, work := range []string{"bytes", "events", "units", "seconds"} {
			b, err := ParseBuffer(text)
			if err == nil {
				_, _, err = Resolve(b, Units{Work: work, Slot: time.Second})
			}
			if err == nil {
				t.Errorf("%s passes on a trace in %s", text, work)
			}
		}
	}
	for text, work := range map[string]string{"100tokens": "bytes", "100widgits": "widgets", "2kwidgets": "bytes"} {
		b, _ := ParseBuffer(text)
		if _, _, err := Resolve(b, Units{Work: work}); err == nil {
			t.Errorf("%s passes on a trace in %s", text, work)
		}
	}
}
