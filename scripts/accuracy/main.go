// Command accuracy measures the multiscale formula and the sizing built on it.
//
//	go run ./scripts/accuracy [-seed N] DIR
//	go run ./scripts/accuracy [-seed N] -scaling SLOTS
//	go run ./scripts/accuracy -arrivals FILE[:COLUMN]...
//	go run ./scripts/accuracy [-seed N] -fits
//	go run ./scripts/accuracy [-seed N] -cascade
//	go run ./scripts/accuracy -senders DIR
//
// DIR holds real traces, one value a line.
// With -arrivals it measures only the range, per arrival.
// With -senders, DIR holds captures and measured.tsv.
// docs/accuracy.md explains each measure.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"
	"time"

	"mfq/internal/arrivals"
)

func main() {
	seed := flag.Uint64("seed", 1, "seed of the synthetic traffic")
	perArrival := flag.Bool("arrivals", false, "measure the range per arrival, on captures or logs")
	scalingSlots := flag.Int("scaling", 0, "measure H and the multifractal verdict, on runs of this many slots")
	fits := flag.Bool("fits", false, "measure the fits of models to their own traffic")
	cascade := flag.Bool("cascade", false, "measure the cascade formula against simulation")
	tcpDir := flag.String("senders", "", "measure the model of TCP against the real runs in this folder")
	flag.Parse()
	var err error
	switch {
	case *scalingSlots > 0:
		err = runScaling(context.Background(), os.Stdout, *scalingSlots, *seed)
	case *tcpDir != "":
		err = printSenders(context.Background(), os.Stdout, *tcpDir)
	case *cascade:
		err = printCascades(context.Background(), os.Stdout, *seed)
	case *fits:
		err = printFits(context.Background(), os.Stdout, *seed)
	case *perArrival && flag.NArg() > 0:
		err = runArrivals(context.Background(), os.Stdout, flag.Args())
	case flag.NArg() == 1:
		err = run(context.Background(), os.Stdout, flag.Arg(0), *seed)
	default:
		fmt.Fprintln(os.Stderr, "usage: accuracy [-seed N] DIR, where DIR holds series of one value a line\n       accuracy -arrivals FILE[:COLUMN]...\n       accuracy [-seed N] -fits\n       accuracy [-seed N] -cascade\n       accuracy -senders DIR")
		os.Exit(2)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "accuracy:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, out io.Writer, dir string, seed uint64) error {
	traces, err := readTraces(dir)
	if err != nil {
		return err
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	return errors.Join(
		printAgreement(ctx, table, traces),
		printRare(ctx, table, seed),
		printCoverage(ctx, table, traces),
		printShortness(ctx, table, seed),
		table.Flush(),
	)
}

type trace struct {
	name string
	x    []float64

	arrivals *arrivals.Trace // nil with slots only
	slot     time.Duration
}

func readTraces(dir string) ([]trace, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	var traces []trace
	for _, entry := range entries {
		if entry.IsDir() {
			continue
		}
		text, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		if err != nil {
			return nil, err
		}
		t := trace{name: strings.TrimSuffix(entry.Name(), filepath.Ext(entry.Name()))}
		for field := range strings.FieldsSeq(string(text)) {
			value, err := strconv.ParseFloat(field, 64)
			if err != nil {
				return nil, fmt.Errorf("%s is not a series of one value a line: %w", entry.Name(), err)
			}
			t.x = append(t.x, value)
		}
		traces = append(traces, t)
	}
	if len(traces) == 0 {
		return nil, fmt.Errorf("%s holds no series", dir)
	}
	return traces, nil
}

func median(values []float64) float64 {
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}
