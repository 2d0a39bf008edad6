package data

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"mfq/analysis"
	"mfq/analysis/sizing"
	"mfq/sample"
	"mfq/views/plot"
)

func cell(v float64) string { return number(v).String() }

// ReportRows has one number a row: whose it is, what it is, and where it applies.
func ReportRows(r *analysis.Result) [][]string {
	header := []string{"source", "quantity", "at", "value"}
	if !r.HasTraffic() {
		return append([][]string{header}, courseRows(r.Course)...)
	}
	rows := [][]string{header,
		{"queue", "service_per_slot", "", cell(r.Service)}, {"queue", "load", "", cell(r.Load)}}
	if r.Need.OK() {
		a := inOwnTerms(r, r.Need.Value)
		at := cell(a.Buffer)
		rows = append(rows, []string{"size", "service_per_slot", at, cell(a.Service)}, []string{"size", "low", at, cell(a.Low)}, []string{"size", "high", at, cell(a.High)})
	}
	for _, src := range r.Sources() {
		s, name := newSourceJSON(r, src), "trace"
		one := func(quantity string, v number) { rows = append(rows, []string{name, quantity, "", v.String()}) }
		each := func(quantity string, at, values []number) {
			for i, v := range values {
				rows = append(rows, []string{name, quantity, at[i].String(), v.String()})
			}
		}
		if src.IsModel {
			name = "model"
			for _, p := range r.Spec.Model.Params {
				one("params."+p.Name, number(r.Spec.Get(p.Name)))
			}
		}
		one("records", number(s.Records))
		one("slots", number(s.Slots))
		one("slot_seconds", s.SlotSeconds)
		one("total", s.Total)
		one("mean", s.Mean)
		one("variance", s.Variance)
		one("hurst.h", s.Hurst.H)
		one("hurst.low", s.Hurst.Low)
		one("hurst.high", s.Hurst.High)
		if s.Calendar != nil {
			for _, seconds := range s.Calendar.Seconds {
				one("calendar.cycles_seconds", seconds)
			}
		}
		each("scaling.tau0", s.Scaling.Q, s.Scaling.Tau0)
		each("scaling.log_c", s.Scaling.Q, s.Scaling.LogC)
		each("loss", givenBuffers(r), s.Loss)
		for _, c := range r.Curves() {
			if c.OfModel == src.IsModel && c.Class == "" {
				each("tails."+c.Method, givenBuffers(r), s.Tails[c.Method])
			}
		}
		one("queue_mean", s.QueueMean)
		each("late_work", givenBuffers(r), s.LateWork)
		one("rate_p95", s.Rate95)
		for _, peak := range s.Peaks {
			each("peaks.work", []number{peak.Window}, []number{peak.Work})
		}
		if a := s.Arrivals; a != nil {
			one("arrivals.count", number(a.Count))
			one("arrivals.bucket", a.Bucket)
			one("arrivals.wait.mean", a.Wait.Mean)
			one("arrivals.wait.p50", a.Wait.P50)
			one("arrivals.wait.p99", a.Wait.P99)
			one("arrivals.wait.p999", a.Wait.P999)
			one("arrivals.wait.max", a.Wait.Max)
			one("arrivals.waited", a.Waited)
			one("arrivals.in_system", a.InSystem)
			one("arrivals.response.mean", a.Response.Mean)
			one("arrivals.response.p99", a.Response.P99)
			if t := a.Transfers; t != nil {
				one("arrivals.transfers.count", number(t.Count))
				one("arrivals.transfers.seconds.p50", t.Seconds.P50)
				one("arrivals.transfers.seconds.p95", t.Seconds.P95)
				one("arrivals.transfers.slowdown.p50", t.Slowdown.P50)
				one("arrivals.transfers.slowdown.p95", t.Slowdown.P95)
			}
			for i, class := range a.Classes {
				name := "arrivals.classes." + strconv.Itoa(i+1)
				one(name+".count", number(class.Count))
				one(name+".wait.mean", class.Wait.Mean)
				one(name+".wait.p99", class.Wait.P99)
				each(name+".late", givenBuffers(r), class.Late)
				each(name+".dropped", givenBuffers(r), class.Dropped)
			}
			each("arrivals.late", givenBuffers(r), a.Late)
			each("arrivals.dropped", givenBuffers(r), a.Dropped)
			each("arrivals.dropped_work", givenBuffers(r), a.DroppedWork)
		}
	}
	if r.Needs.PerArrival.OK() {
		a := inOwnTerms(r, r.Needs.PerArrival.Value)
		at := cell(a.Buffer)
		rows = append(rows, []string{"size", "per_arrival.service_per_slot", at, cell(a.Service)},
			[]string{"size", "per_arrival.low", at, cell(a.Low)}, []string{"size", "per_arrival.high", at, cell(a.High)})
	}
	return rows
}

// SizeRows is a header and the answer of the size command.
func SizeRows(r *analysis.Result) [][]string {
	a := r.Need.Value
	cells := func(need analysis.Outcome[sizing.Answer]) []string {
		if need.OK() {
			a := inOwnTerms(r, need.Value)
			return []string{cell(a.Service), cell(a.Buffer), cell(a.Low), cell(a.High)}
		}
		return make([]string, 4)
	}
	return [][]string{
		{"method", "service_per_slot", "buffer", "low", "high", "solved_for", "per", "per_arrival.service_per_slot", "per_arrival.buffer", "per_arrival.low", "per_arrival.high", "bucket", "at_least", "per_arrival.at_least", "servers"},
		slices.Concat([]string{a.Method}, cells(r.Need), []string{solvedFor(r), per(r)}, cells(r.Needs.PerArrival), []string{sizedBucket(r).String(),
			strconv.FormatBool(a.AtLeast != ""), strconv.FormatBool(r.Needs.PerArrival.Value.AtLeast != ""), strconv.Itoa(r.Station.ServersAt(a.Service))}),
	}
}

// FitRows has one fitted model a row, the best first.
func FitRows(fits []analysis.Fit) [][]string {
	rows := [][]string{append([]string{"model", "error_factor", "spec", "tied", "at_limit", "undetermined"}, multipliersHeader...)}
	for _, fit := range fits {
		if fit.Resamples() && len(fits) > 1 {
			continue // it has no rank
		}
		row := []string{fit.Spec.Model.Name, cell(fit.Factor), fit.Spec.String(),
			strconv.FormatBool(fit.Tied), strings.Join(fit.AtLimit, " "), strings.Join(fit.Undetermined, " ")}
		rows = append(rows, append(row, multipliersCells(fit.Multipliers.Value)...))
	}
	return rows
}

// SeriesCSV writes the output of bin and synth, with each slot's start.
func SeriesCSV(w io.Writer, s *sample.Series) error {
	out := csv.NewWriter(w)
	start, heading := strconv.Itoa, "slot"
	if s.Slot > 0 {
		start, heading = func(k int) string { return cell(float64(time.Duration(k)*s.Slot) / 1e9) }, "time_s"
	}
	err := out.Write([]string{heading, plot.Cell(s.Unit)})
	for k := 0; k < len(s.Values) && err == nil; k++ {
		err = out.Write([]string{start(k), cell(s.Values[k])})
	}
	out.Flush()
	return out.Error()
}
