package main

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"text/tabwriter"

	"gonum.org/v1/gonum/floats"

	"mfq/analysis/queue"
	"mfq/model"
)

var cascadeLaws = []string{
	"cascade-pd:p=0.66,d=0.27", "cascade-pd:p=0.3,d=0.2", "cascade-pd:p=0.85,d=0.4", "cascade-exp:alpha=11", "cascade-exp:alpha=20",
	"cascade-gauss:alpha=36", "cascade-gauss:alpha=80", "cascade-beta:alpha=2", "cascade-beta:alpha=15", "cascade-beta:alpha=40",
}

// cascadeMisses are the factors, each 1 or more and in rising order, between formulas and simulated tails.
type cascadeMisses struct{ all, solid, dashed, eq4 []float64 }

// measureCascades compares at the buffers where the simulated tail is 0.1, 10^−1.5, …, 1e-3.
func measureCascades(ctx context.Context, levels, trees int, seed uint64, loads ...float64) (m cascadeMisses, err error) {
	factor := func(a, b float64) float64 { return max(a/b, b/a) }
	for _, text := range cascadeLaws {
		spec, err := model.Parse(fmt.Sprint(text, ",levels=", levels))
		if err != nil {
			return m, err
		}
		x, err := spec.Generate(ctx, trees<<levels, seed)
		if err != nil {
			return m, err
		}
		process := spec.Build(len(x))
		c := queue.Cascade{Mean: process.Mean, Law: process.Cascade}
		bound, err := cascadeBound(process)
		if err != nil {
			return m, err
		}
		for _, load := range loads {
			service := process.Mean / load
			simulated, reach := queue.Replay(x, service), c.Reach(service)
			for _, prob := range floats.LogSpan(make([]float64, 5), 0.1, 1e-3) {
				b := simulated.Level(prob)
				if b <= 0 {
					continue
				}
				part := &m.solid
				if b > reach {
					part = &m.dashed
				}
				*part = append(*part, factor(c.Tail(service, b), prob))
				m.eq4 = append(m.eq4, factor(bound.Tail(service, b), prob))
			}
		}
	}
	m.all = slices.Concat(m.solid, m.dashed)
	for _, misses := range [][]float64{m.all, m.solid, m.dashed, m.eq4} {
		slices.Sort(misses)
	}
	return m, nil
}

// cascadeBound is eq. 4 with a cascade's exact τ₀(q) and c(q).
func cascadeBound(p *model.Process) (*queue.Multifractal, error) {
	orders := floats.LogSpan(make([]float64, 200), 1.01, 100)
	var tau0, logC []float64
	for _, q := range orders {
		logs := p.LogMoments(q)
		tau0, logC = append(tau0, (logs[1]-logs[0])/math.Ln2), append(logC, logs[0])
	}
	return queue.NewMultifractal(orders, tau0, logC, 0)
}

func printCascades(ctx context.Context, out io.Writer, seed uint64) error {
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintln(table, "loads\tformula\tpoints\tmedian\t90%\tworst")
	for _, loads := range [][]float64{{0.3, 0.5, 0.7}, {0.8, 0.9, 0.95}} {
		m, err := measureCascades(ctx, 14, 1024, seed, loads...)
		if err != nil {
			return err
		}
		row := func(name string, misses []float64) {
			if len(misses) > 0 {
				fmt.Fprintf(table, "%v\t%s\t%d\t%.3g\t%.3g\t%.3g\n", loads, name, len(misses), quantile(misses, 0.5), quantile(misses, 0.9), slices.Max(misses))
			}
		}
		row("cascade", m.all)
		row("  solid", m.solid)
		row("  dashed", m.dashed)
		row("multifractal", m.eq4)
	}
	return table.Flush()
}
