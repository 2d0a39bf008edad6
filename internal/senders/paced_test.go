package senders_test

import (
	"testing"

	"mfq/sample"
)

func TestAShaperIsNotTheCapturedLink(t *testing.T) {
	path, is := tidy.pcap(t)
	opt := sample.Options{Direction: "rx", Segments: true}
	_, plain := find(t, opt, 0, path)
	opt.Pace = []string{"protocol=tcp@2Mbit/s"}
	trace, w := find(t, opt, 0, path)
	near(t, "the captured rate", w.CapturedRate, plain.CapturedRate, 1e-9)

	// However fast the link, a transfer takes its captured time and what the shaper adds.
	estimate, model := w.Estimate(1e15), runFIFO(t, trace, w, 100*linkRate, 0.05)
	if len(estimate.Seconds) != len(is.seconds) || quantile(estimate.Slowdowns, 0.5) < 1.5 {
		t.Fatalf("%d transfers, with a median slowdown of %g", len(estimate.Seconds), quantile(estimate.Slowdowns, 0.5))
	}
	near(t, "the model's median slowdown", quantile(model.Slowdowns, 0.5), quantile(estimate.Slowdowns, 0.5), 0.05)
}
