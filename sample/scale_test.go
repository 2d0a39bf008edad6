package sample

import (
	"testing"
	"time"

	"mfq/sample/internal/netdev"
)

func TestAmountsWorkedOutByHand(t *testing.T) {
	for name, c := range map[string]struct {
		content string
		opt     Options
		want    []float64
	}{
		"a rate per minute over half a minute": {"time,bytes/min\n0,600\n30,120\n60,240\n", Options{}, []float64{300, 60, 120}},
		"rates with no clock":                  {"bytes/s\n400\n100\n200\n", Options{Slot: 250 * time.Millisecond}, []float64{100, 25, 50}},
		"a window that starts inside a step": {"# mfq series, format 1\n# slot: 1s\n# unit: bytes\n5\n3\n8\n2\n",
			Options{From: 1500 * time.Millisecond}, []float64{8, 2}},
		"a prefix in a metric's name": {`{"resultType":"matrix","result":[{"metric":{"__name__":"sent_kilobytes_total"},` +
			`"values":[[0,"10"],[15,"12"],[30,"17"]]}]}`, Options{}, []float64{2000, 5000}},
	} {
		t.Run(name, func(t *testing.T) {
			checkValues(t, mustLoad(t, c.opt, writeFile(t, "trace", c.content)), c.want...)
		})
	}
}

func TestItemSizeIsTheMeanPacket(t *testing.T) {
	const bytes, packets = 1500 + 64 + 1500 + 576 + 64, 5.0
	for unit, want := range map[string]float64{"bytes": bytes / packets, "bits": 8 * bytes / packets, "packets": 1} {
		if got := mustLoad(t, Options{Unit: unit}, "testdata/packets.csv").ItemSize; got != want {
			t.Errorf("%s: got %v, want %v", unit, got, want)
		}
	}
}

func TestWatchCountsInTheUnitAskedFor(t *testing.T) {
	for unit, each := range map[string]float64{"bytes": 1500, "bits": 12000, "packets": 2} {
		w := newWatcher("eth0", "rx", Options{Slot: defaultWatchSlot, Unit: unit})
		if err := w.record(netdev.Reading{Bytes: 3000, Packets: 4}, 2); err != nil {
			t.Fatal(err)
		}
		checkValues(t, await(t, w.live, func(*Series) bool { return true }), each, each)
	}
}
