package main

import (
	"cmp"
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"text/tabwriter"

	"mfq/internal/arrivals"
	"mfq/internal/discipline"
	"mfq/internal/senders"
	"mfq/sample"
)

// A linkRun is one setting of a real link, with what Linux's TCP did there and what the model says.
type linkRun struct {
	file, discipline string
	rate, buffer     float64 // bytes a second, and seconds
	real, model      linkFigures
}

// linkFigures are in per cent and milliseconds.
type linkFigures struct{ dropped, wait99, transfer50, transfer95, slowdown95, transfers float64 }

var linkMeasures = [...]string{"dropped within 1 point", "99% wait within 1.5x", "median transfer within 15%", "95% transfer within 1.5x"}

func (r linkRun) within() [len(linkMeasures)]bool {
	near := func(a, b float64) bool { return max(a/b, b/a) <= 1.5 }
	return [...]bool{math.Abs(r.model.dropped-r.real.dropped) <= 1, near(r.model.wait99, r.real.wait99),
		math.Abs(r.model.transfer50/r.real.transfer50-1) <= 0.15, near(r.model.transfer95, r.real.transfer95)}
}

// readLinkRuns reads measured.tsv, by capture.
func readLinkRuns(dir string) (captures [][]linkRun, err error) {
	file, err := os.Open(filepath.Join(dir, "measured.tsv"))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	reader := csv.NewReader(file)
	reader.Comma = '\t'
	rows, err := reader.ReadAll()
	for i := 1; i < len(rows); i++ {
		cell := func(name string) string { return rows[i][max(0, slices.Index(rows[0], name))] }
		number := func(name string) float64 {
			value, bad := strconv.ParseFloat(cell(name), 64)
			err = cmp.Or(err, bad)
			return value
		}
		if i == 1 || rows[i][0] != rows[i-1][0] {
			captures = append(captures, nil)
		}
		last := &captures[len(captures)-1]
		*last = append(*last, linkRun{file: cell("file"), discipline: cell("discipline"), rate: number("rate_mbit") * 1e6 / 8, buffer: number("buffer_ms") / 1e3,
			real: linkFigures{number("drop_pct"), number("wait99_ms"), number("transfer50_ms"), number("transfer95_ms"), number("slowdown95"), number("transfers")}})
	}
	return captures, err
}

func loadWorkload(ctx context.Context, path string, opt sample.Options) (*arrivals.Trace, *senders.Workload, error) {
	series, err := sample.Load(ctx, []string{path}, opt, nil)
	if err != nil {
		return nil, nil, err
	}
	w, err := senders.Find(ctx, series.Arrivals, 0)
	return series.Arrivals, w, err
}

func quantile(sorted []float64, p float64) float64 { return sorted[int(p*float64(len(sorted)-1)+0.5)] }

// simulate runs the model. With priority, UDP goes first.
func (r linkRun) simulate(ctx context.Context, trace *arrivals.Trace, w *senders.Workload) (linkFigures, error) {
	const udp = 17
	senderOf, count := trace.Flows.Senders()
	var waits []float64
	drops := 0.0
	transfers, err := w.Run(ctx, r.rate, func(done func(*discipline.Job, float64, float64)) discipline.Queue {
		return discipline.Named(r.discipline).New(discipline.Config{Servers: 1, Rate: r.rate / 1e9, Buffer: discipline.Buffer{Size: r.rate * r.buffer},
			Classes: 2, Senders: count, Largest: trace.Largest, Done: func(j *discipline.Job, wait, response float64) {
				waits = append(waits, wait/1e6)
				done(j, wait, response)
			}})
	}, func(j *discipline.Job, tag uint32) {
		j.Sender = senderOf[tag]
		if trace.Flows.Flow(tag).Protocol != udp {
			j.Class = 1
		}
	}, func(*discipline.Job) { drops++ })
	if err != nil {
		return linkFigures{}, err
	}
	slices.Sort(waits)
	return linkFigures{100 * drops / (drops + float64(len(waits))), quantile(waits, 0.99), 1e3 * quantile(transfers.Seconds, 0.5),
		1e3 * quantile(transfers.Seconds, 0.95), quantile(transfers.Slowdowns, 0.95), float64(w.Count)}, nil
}

// realRateFor interpolates, in logarithms, the rate at which the slowdown first falls to 1.5, with 50 ms of FIFO buffer.
func realRateFor(runs []linkRun) float64 {
	runs = slices.DeleteFunc(slices.Clone(runs), func(r linkRun) bool { return r.discipline != "fifo" || r.buffer != 0.05 })
	for i := 1; i < len(runs); i++ {
		if a, b := runs[i-1], runs[i]; b.real.slowdown95 <= 1.5 {
			return a.rate * math.Pow(b.rate/a.rate, math.Log(a.real.slowdown95/1.5)/math.Log(a.real.slowdown95/b.real.slowdown95))
		}
	}
	return math.NaN()
}

// rateFor bisects for the rate at which a slowdown is 1.5.
func rateFor(slowdown func(rate float64) float64) float64 {
	low, high := 1e5, 1e8
	for high > 1.005*low {
		if middle := math.Sqrt(low * high); slowdown(middle) > 1.5 {
			low = middle
		} else {
			high = middle
		}
	}
	return high
}

// A captureResult has the runs of one capture, and the rates for a slowdown of 1.5: by the model, and by
// the quick estimate with both directions read and with one.
type captureResult struct {
	runs     []linkRun
	bulk     bool
	realRate float64
	rates    [3]float64
}

func measureSenders(ctx context.Context, dir string) (results []captureResult, err error) {
	const client = "10.77.1.2"
	captures, err := readLinkRuns(dir)
	if err != nil {
		return nil, err
	}
	for _, runs := range captures {
		result := captureResult{runs: runs, realRate: realRateFor(runs)}
		for way, opt := range []sample.Options{{Dst: client, Segments: true}, {Direction: "rx"}, {Dst: client}} {
			trace, w, err := loadWorkload(ctx, filepath.Join(dir, runs[0].file), opt)
			if err != nil {
				return nil, err
			}
			if !opt.Segments {
				result.rates[way] = rateFor(func(rate float64) float64 { return quantile(w.Estimate(rate).Slowdowns, 0.95) })
				continue
			}
			for i := range runs {
				if runs[i].model, err = runs[i].simulate(ctx, trace, w); err != nil {
					return nil, err
				}
			}
			result.bulk = w.Bulk
			result.rates[way] = rateFor(func(rate float64) float64 {
				figures, err := linkRun{discipline: "fifo", rate: rate, buffer: 0.05}.simulate(ctx, trace, w)
				if err != nil {
					return math.Inf(1)
				}
				return figures.slowdown95
			})
		}
		results = append(results, result)
	}
	return results, nil
}

func (c captureResult) passes() (counts [len(linkMeasures)]int) {
	for _, r := range c.runs {
		for i, ok := range r.within() {
			if ok {
				counts[i]++
			}
		}
	}
	return counts
}

func printSenders(ctx context.Context, out io.Writer, dir string) error {
	results, err := measureSenders(ctx, dir)
	if err != nil {
		return err
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "model/real\tMbit/s\tbuffer ms\tqueue\tdropped %\t99% wait\tmedian transfer\t95% transfer\t95% slowdown\ttransfers\twithin")
	for _, c := range results {
		for _, r := range c.runs {
			m, l := r.model, r.real
			fmt.Fprintf(table, "%s\t%.3g\t%g\t%s\t%.2f/%.2f\t%.0f/%.0f\t%.0f/%.0f\t%.0f/%.0f\t%.2f/%.2f\t%g/%g\t%v\n", r.file, r.rate*8/1e6, r.buffer*1e3, r.discipline,
				m.dropped, l.dropped, m.wait99, l.wait99, m.transfer50, l.transfer50, m.transfer95, l.transfer95, m.slowdown95, l.slowdown95, m.transfers, l.transfers, r.within())
		}
	}
	fmt.Fprint(table, "\ncapture\tsettings")
	for _, measure := range linkMeasures {
		fmt.Fprint(table, "\t", measure)
	}
	fmt.Fprintln(table, "\tMbit/s for 1.5: real\tmodel\testimate\tone way\tbulk")
	for _, c := range results {
		n := c.passes()
		fmt.Fprintf(table, "%s\t%d\t%d\t%d\t%d\t%d\t%.1f\t%.1f\t%.1f\t%.1f\t%v\n", c.runs[0].file, len(c.runs), n[0], n[1], n[2], n[3],
			c.realRate*8/1e6, c.rates[0]*8/1e6, c.rates[1]*8/1e6, c.rates[2]*8/1e6, c.bulk)
	}
	return table.Flush()
}
