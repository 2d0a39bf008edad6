//go:build linux

package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"text/tabwriter"
	"time"

	"gonum.org/v1/gonum/stat"
)

const tolerance = 0.05

func quantile(share float64, values []float64) float64 {
	return stat.Quantile(share, stat.Empirical, slices.Sorted(slices.Values(values)), nil)
}

func milliseconds(seconds float64) string { return fmt.Sprintf("%.3f ms", 1e3*seconds) }

// observe turns the delays in a tbf into waits for a link of its rate. A tbf releases a
// frame once it has tokens for all of it, at (V + s − burst)/R, where a link starts it at V/R.
// The wait of a frame that the tbf did not hold is unknown, but under burst/R.
func observe(frames []frame, passages []passage, s shaper, delay time.Duration) (o outcome) {
	waits := make([]float64, len(frames))
	late := 0
	for i, p := range passages {
		waits[i] = (p.received - p.sent).Seconds() + s.sendingTime(s.burst-frames[i].size)
		if waits[i] > delay.Seconds() {
			late++
		}
	}
	return outcome{float64(late) / float64(len(frames)), quantile(0.99, waits)}
}

func (s shaper) sendingTime(bytes int64) float64 { return 8 * float64(bytes) / float64(s.rate) }

// reallySent is the frames at the times that the sender managed, and a description of its error.
func reallySent(frames []frame, passages []passage) (sent []frame, lag string) {
	sent, lags := slices.Clone(frames), make([]float64, len(frames))
	for i, p := range passages {
		sent[i].at, lags[i] = p.sent, (p.sent - frames[i].at).Seconds()
	}
	return sent, fmt.Sprintf("the sender was behind by %s (median), %s (99%%), %s (most)",
		milliseconds(quantile(0.5, lags)), milliseconds(quantile(0.99, lags)), milliseconds(slices.Max(lags)))
}

// compareWaits judges mfq on the times at which the frames were really sent, and shows
// beside that its answer for the trace's own times.
func compareWaits(out io.Writer, q question, frames []frame, s shaper, passages []passage, planned outcome) error {
	if slices.ContainsFunc(passages, func(p passage) bool { return p.dropped }) {
		return errors.New("the queue outgrew the tbf's limit; raise -rate")
	}
	sent, lag := reallySent(frames, passages)
	asSent, err := q.predict(sent)
	if err != nil {
		return err
	}
	linux := observe(frames, passages, s, q.delay)

	fmt.Fprintf(out, "%d frames at %d bit/s; %s\n\n", len(frames), q.rate, lag)
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "\tover %v\t\t99%% wait\t\n", q.delay)
	fmt.Fprintf(table, "Linux\t%.3f%%\t\t%s\t\n", 100*linux.late, milliseconds(linux.p99))
	row := func(name string, o outcome) (worst float64) {
		late, p99 := o.late/linux.late-1, o.p99/linux.p99-1
		fmt.Fprintf(table, "%s\t%.3f%%\t%+.1f%%\t%s\t%+.1f%%\n", name, 100*o.late, 100*late, milliseconds(o.p99), 100*p99)
		return max(math.Abs(late), math.Abs(p99))
	}
	miss := row("mfq, times as sent", asSent)
	row("mfq, the trace's times", planned)
	if !(miss <= tolerance) {
		err = fmt.Errorf("mfq and Linux differ by %.1f%%, which is over %.0f%%; a busy machine also delays the tbf's timer", 100*miss, 100*tolerance)
	}
	return errors.Join(table.Flush(), err)
}

// checkAdvice fails if the tbf that mfq advised dropped a frame. A sender that stalls and catches
// up makes a burst that the trace lacks, so it also prints the bucket that the frames as sent need.
func checkAdvice(out io.Writer, q question, frames []frame, s shaper, passages []passage) error {
	dropped := describeShaping(out, "mfq size's line", s, passages)
	sent, lag := reallySent(frames, passages)
	needed, err := q.advise(sent)
	if err != nil {
		return err
	}
	fmt.Fprintf(out, "  %s\n  as sent, the frames need a burst of %d\n", lag, needed.burst)
	if dropped > 0 {
		return errors.New("the line that mfq size printed dropped frames")
	}
	return nil
}

// describeShaping prints what a tbf did, and returns the number of frames that it dropped.
func describeShaping(out io.Writer, name string, s shaper, passages []passage) (dropped int) {
	var longest time.Duration
	held := 0
	for _, p := range passages {
		if p.dropped {
			dropped++
		} else if p.received-p.sent > time.Millisecond {
			held++
		}
		longest = max(longest, p.received-p.sent)
	}
	fmt.Fprintf(out, "\n%s: tbf %v\n  %d dropped, %d delayed over 1 ms, longest delay %s\n", name, s, dropped, held, milliseconds(longest.Seconds()))
	return dropped
}
