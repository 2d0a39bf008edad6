package station

import (
	"testing"

	"mfq/internal/senders"
	"mfq/sample"
)

// The buffer holds a minute, so every drop is the rule's. A transfer ends only if its sender hears of each.
func TestSendersSendAgainWhatARuleDrops(t *testing.T) {
	WithRules(t)
	traffic := realTraffic(t, "tcp/video1-cubic.pcap.gz", sample.Options{Segments: true})
	workload, err := senders.Find(t.Context(), traffic.Arrivals, 0)
	if err != nil {
		t.Fatal(err)
	}
	limit, service := &Limit{Delay: 60 / traffic.Slot.Seconds()}, 12e6/8*traffic.Slot.Seconds()
	for _, rule := range []string{"codel", "policer"} {
		o := serve(t, New(traffic, Settings{Discipline: rule, Limit: limit, Reacting: workload}), service)
		seconds := Transfers(o).Seconds
		if o.Overflows(limit.At(service))[0].Dropped == 0 || len(seconds) == 0 || !(seconds[0] > 0) || len(o.Worst(1)) != 1 {
			t.Errorf("%s: %+v, and transfers of %v s", rule, o.Overflows(limit.At(service)), seconds)
		}
	}
}
