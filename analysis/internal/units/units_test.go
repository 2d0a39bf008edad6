package units

import (
	"math"
	"testing"
	"time"

	"mfq/internal/notation"
)

func TestRatesAndBuffers(t *testing.T) {
	u := Units{Work: "bytes", Slot: 4 * time.Millisecond}
	for text, want := range map[string]float64{
		"10Mbit/s": 5000, "100M": 50000, "1.5MB/s": 6000, "800/s": 3.2, "800/slot": 800, "1 Gbps": 500000, "10mbit": 5000, "10mbps": 5000, "1KiB/ms": 4096, "2e6": 1000,
	} {
		rate, err := ParseRate(text)
		got, _ := PerSlot(rate, u)
		if err != nil || math.Abs(got-want) > 1e-9*want {
			t.Errorf("%s is %g a slot, want %g; %v", text, got, want, err)
		}
	}
	for text, want := range map[string][2]float64{"64kB": {64000, 0}, "20ms": {0, 5}, "1500": {1500, 0}, "8kbit": {1000, 0}, "3slots": {0, 3}, "0": {0, 0}} {
		b, err := ParseBuffer(text)
		if work, delay, _ := Resolve(b, u); err != nil || [2]float64{work, delay} != want {
			t.Errorf("%s is %g of work or %g slots; %v", text, work, delay, err)
		}
	}
}

func TestFormatting(t *testing.T) {
	bytes, requests := Units{Work: "bytes", Slot: 4 * time.Millisecond}, Units{Work: "requests"}
	for got, want := range map[string]string{
		bytes.Rate(736.5451): "1.47 Mbit/s", bytes.Amount(999.7): "1 kB", bytes.Time(0.1): "400 µs", bytes.Time(1e6): "66.7 min",
		requests.Rate(1200): "1.2k/slot", requests.Amount(3): "3 requests", requests.Time(2.5): "2.5 slots",
		notation.Probability(0.00123): "1.2e-3", notation.Count(1234567): "1,234,567", notation.Percent(1e-3): "0.1%",
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
