//go:build linux

// Command tbf checks mfq against Linux's token bucket filter. It needs root, ip and tc.
//
//	go build -o /tmp/ ./cmd/mfq ./scripts/tbf && sudo /tmp/tbf -mfq /tmp/mfq -rate 3000000 TRACE
//
// It sends synthetic frames with the trace's times and sizes, in real time, over veth
// pairs in network namespaces of its own. With -tcp it sends real TCP through the line that
// mfq size prints, for which it needs iperf3, ethtool and nsenter.
// docs/accuracy.md explains the result.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"math"
	"os"
	"time"

	"golang.org/x/sync/errgroup"

	"mfq/sample"
)

func main() {
	var q question
	var options sample.Options
	flag.StringVar(&q.binary, "mfq", "mfq", "the binary to check")
	flag.Int64Var(&q.rate, "rate", 0, "the link's rate in bit/s")
	flag.DurationVar(&q.delay, "delay", 20*time.Millisecond, "a frame that waits longer is late")
	flag.DurationVar(&options.To, "to", 0, "play only this much of the trace")
	tcp := flag.String("tcp", "", "instead, send TCP through mfq's line for each of these rates in bit/s: 2e6,1e9")
	flag.Parse()
	if flag.NArg() != 1 || (q.rate > 0) == (*tcp != "") {
		fmt.Fprintln(os.Stderr, "usage: tbf -rate BIT/S [-mfq BINARY] [-delay 20ms] [-to 60s] TRACE\n       tbf -tcp BIT/S,... [-mfq BINARY] TRACE")
		os.Exit(2)
	}
	frames, err := readFrames(flag.Arg(0), options)
	if err == nil && *tcp != "" {
		err = checkTCP(os.Stdout, q, frames, *tcp)
	} else if err == nil {
		err = run(os.Stdout, q, frames)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "tbf:", err)
		os.Exit(1)
	}
}

// A frame is a time since the first, and a size in bytes.
type frame struct {
	at   time.Duration
	size int64
}

func readFrames(path string, options sample.Options) (frames []frame, err error) {
	series, err := sample.Load(context.Background(), []string{path}, options, nil)
	if err != nil {
		return nil, err
	}
	trace := series.Arrivals
	if trace == nil || series.Unit != "bytes" {
		return nil, fmt.Errorf("%s has no single packets in bytes; give a capture, or a list of times and sizes", series.Name)
	}
	for some := range trace.Reader().Arrivals(0, trace.Len()) {
		for _, a := range some {
			if a.Size < shortestFrame || a.Size > longestFrame {
				return nil, fmt.Errorf("record %d has %g bytes, and a frame must have %d to %d", a.Number, a.Size, shortestFrame, longestFrame)
			}
			frames = append(frames, frame{time.Duration(a.At - trace.First), int64(a.Size)})
		}
	}
	return frames, trace.Err()
}

func run(out io.Writer, q question, frames []frame) error {
	var largest int64
	for _, f := range frames {
		largest = max(largest, f.size)
	}
	// With room for only one frame, the bucket would lose tokens whenever its timer fired late.
	link := shaper{q.rate, 2 * largest, math.MaxInt32}
	planned, err := q.predict(frames)
	if err != nil {
		return err
	}
	if blind := link.sendingTime(link.burst); planned.late == 0 || min(planned.p99, q.delay.Seconds()) <= blind {
		return fmt.Errorf("nothing to compare: some frames must be late, and -delay and the 99%% wait must be over the %s that the bucket hides; change -rate or -delay", milliseconds(blind))
	}
	advised, err := q.advise(frames)
	if err != nil {
		return err
	}
	halved := advised // shows that the run can tell a bucket that is too small
	halved.burst = max(advised.burst/2, link.burst)

	fmt.Fprintf(out, "playing %v of traffic\n", frames[len(frames)-1].at.Round(time.Second))
	var passages [3][]passage
	var g errgroup.Group
	for i, s := range []shaper{link, advised, halved} {
		g.Go(func() (err error) {
			time.Sleep(time.Duration(i) * time.Second) // keeps the runs' bursts apart
			passages[i], err = play(frames, s.String())
			return err
		})
	}
	if err := g.Wait(); err != nil {
		return err
	}
	err = compareWaits(out, q, frames, link, passages[0], planned)
	err = errors.Join(err, checkAdvice(out, q, frames, advised, passages[1]))
	describeShaping(out, "with half the burst", halved, passages[2])
	return err
}
