package views

import (
	"encoding/json"
	"io"
	"math"

	"mfq/analysis"
	"mfq/analysis/sizing"
	"mfq/model"
	"mfq/sample"
	"mfq/views/plot"
)

// The keys in this file are a contract: add to them, never rename or remove one.
const jsonFormat = 1

type number = plot.Number

var null = number(math.NaN())

func orNull(v *float64) number {
	if v == nil {
		return null
	}
	return number(*v)
}

func slotSeconds(u analysis.Units) number {
	if u.Slot == 0 {
		return null
	}
	return number(u.Slot.Seconds())
}

// list writes an empty list as [], not null.
func list[T string | number](items []T) []T { return append([]T{}, items...) }

func writeJSON[T reportJSON | sizeJSON | fitsJSON | seriesJSON | burstsJSON](w io.Writer, document T) error {
	return json.NewEncoder(w).Encode(document)
}

type reportJSON struct {
	Format   int      `json:"format"`
	Warnings []string `json:"warnings"`
	Command  string   `json:"command"`
	Queue    struct {
		Service number   `json:"service_per_slot"`
		Load    number   `json:"load"`
		Buffers []number `json:"buffers"`
	} `json:"queue"`
	Size  *needsJSON  `json:"size"`
	Trace *sourceJSON `json:"trace,omitempty"`
	Model *modelJSON  `json:"model"`
}

type modelJSON struct {
	specJSON
	Seed uint64 `json:"seed"`
	Runs int    `json:"runs"`
	*sourceJSON
}

type specJSON struct {
	Name    string            `json:"name"`
	Params  map[string]number `json:"params"`
	Profile []number          `json:"profile,omitempty"`
	Spec    string            `json:"spec"`
}

func newSpecJSON(spec model.Spec) specJSON {
	params := map[string]number{}
	for _, p := range spec.Model.Params {
		params[p.Name] = number(spec.Get(p.Name))
	}
	return specJSON{spec.Model.Name, params, plot.Numbers(spec.Profile), spec.String()}
}

type sourceJSON struct {
	ReadAs      string `json:"read_as"`
	Records     int64  `json:"records"`
	Slots       int    `json:"slots"`
	SlotSeconds number `json:"slot_seconds"`
	Unit        string `json:"unit"`
	Total       number `json:"total"`
	Mean        number `json:"mean"`
	Variance    number `json:"variance"`
	Peak        number `json:"peak"`
	Scaling     struct {
		Q       []number `json:"q"`
		Tau0    []number `json:"tau0"`
		LogC    []number `json:"log_c"`
		R2      []number `json:"r2,omitempty"`
		Moments string   `json:"moments"`
		Scales  []int    `json:"scales"`
		Theory  bool     `json:"closed_form"`
	} `json:"scaling"`
	Hurst struct {
		H            number  `json:"h"`
		Low          number  `json:"low"`
		High         number  `json:"high"`
		VarianceTime number  `json:"variance_time"`
		Whittle      number  `json:"local_whittle"`
		Class        *string `json:"class"`
		Confidence   *string `json:"confidence"`
		Rough        bool    `json:"rough"`
		Valid        bool    `json:"valid"`
	} `json:"hurst"`
	Leaders      *leadersJSON        `json:"leaders"`
	LongestQueue number              `json:"longest_queue"`
	Queue99      number              `json:"queue_p99"`
	Queue999     number              `json:"queue_p999"`
	Tails        map[string][]number `json:"tails"`
	Loss         []number            `json:"loss"`
	Absent       map[string]string   `json:"absent"`
	QueueMean    number              `json:"queue_mean"`
	DelayMean    number              `json:"delay_mean_slots"`
	Steady       *steadyJSON         `json:"steady,omitempty"`
	// Thin says, for each buffer, that the replay or simulation is too short to measure the tail there.
	Thin     []bool        `json:"thin,omitempty"`
	LateWork []number      `json:"late_work"`
	Rate95   number        `json:"rate_p95"`
	Peaks    []peakJSON    `json:"peaks"`
	Arrivals *arrivalsJSON `json:"arrivals"`
}

func newSourceJSON(r *analysis.Result, src *analysis.Source) *sourceJSON {
	if src == nil {
		return nil
	}
	s := &sourceJSON{ReadAs: src.Series.How, Records: src.Series.Records, Slots: len(src.Series.Values), SlotSeconds: slotSeconds(r.Units),
		Unit: r.Units.Work, Total: number(src.Total), Mean: number(src.Mean), Variance: number(src.Variance), Peak: number(src.Peak),
		DelayMean: null, LongestQueue: null, Queue99: null, Queue999: null, Tails: map[string][]number{}, Absent: map[string]string{}}
	s.addArrivals(src)
	f := src.Scaling().Value
	s.Scaling.Q, s.Scaling.Tau0, s.Scaling.LogC = list(plot.Numbers(f.Q)), list(plot.Numbers(f.Tau0)), list(plot.Numbers(f.LogC))
	s.Scaling.R2, s.Scaling.Moments, s.Scaling.Theory = plot.Numbers(f.R2), convention(src), src.Theory.OK()
	if err := src.Scaling().Err; err != nil {
		s.Absent["scaling"] = err.Error()
	} else {
		s.Scaling.Scales = []int{f.Lo, f.Hi}
	}

	h := &s.Hurst
	h.H, h.Low, h.High, h.VarianceTime, h.Whittle = null, null, null, null, null
	if estimate := src.Hurst.Value; src.Hurst.OK() {
		h.H, h.Low, h.High = number(estimate.H), number(estimate.Low), number(estimate.High)
		h.Rough, h.Valid = estimate.Rough, estimate.Valid()
	} else {
		s.Absent["hurst"] = src.Hurst.Err.Error()
	}
	if d := src.Diagnosis.Value; src.Diagnosis.OK() {
		h.VarianceTime, h.Whittle, h.Class, h.Confidence = orNull(d.VarianceTimeH), orNull(d.WhittleH), &d.Class, &d.Confidence
		s.Leaders = newLeadersJSON(d.Leaders)
	}

	if !src.Queue.OK() {
		s.Absent["tails"] = src.Queue.Err.Error()
		return s
	}
	q := src.Queue.Value
	s.LongestQueue, s.Loss = number(q.Longest), plot.Numbers(q.Losses)
	s.DelayMean, s.Thin = number(q.Mean/r.Service), pastEvidence(r, q.Curves[0])
	if q.Percentiles != nil {
		s.Queue99, s.Queue999 = number(q.Percentiles[0]), number(q.Percentiles[1])
	}
	for _, c := range q.Curves {
		if c.Err != nil {
			s.Absent[c.Method] = c.Err.Error()
		} else {
			s.Tails[c.Method] = plot.Numbers(c.Table)
		}
		if c.Steady != nil {
			s.Steady = newSteadyJSON(r, c)
		}
	}
	return s
}

// ReportJSON writes the analysis at full precision.
func ReportJSON(w io.Writer, r *analysis.Result) error { return writeJSON(w, newReportJSON(r)) }

func newReportJSON(r *analysis.Result) reportJSON {
	d := reportJSON{Format: jsonFormat, Warnings: list(r.Warnings), Command: r.Scenario.Command("mfq", "report"), Trace: newSourceJSON(r, r.Trace)}
	d.Queue.Service, d.Queue.Load, d.Queue.Buffers = number(r.Service), number(r.Load), list(plot.Numbers(r.Buffers))
	if r.Service == 0 {
		d.Queue.Service, d.Queue.Load = null, null
	}
	if r.Need.OK() {
		d.Size = newNeedsJSON(r)
	}
	if r.Model != nil {
		d.Model = &modelJSON{newSpecJSON(r.Spec), r.Scenario.RandomSeed(), r.Model.Runs, newSourceJSON(r, r.Model)}
	}
	return d
}

type answerJSON struct {
	Method   string `json:"method"`
	Service  number `json:"service_per_slot"`
	Buffer   number `json:"buffer"`
	Low      number `json:"low"`
	High     number `json:"high"`
	Prob     number `json:"prob"`
	Loss     bool   `json:"prob_is_loss"`
	Episodes int    `json:"episodes"`
	Per      string `json:"per"`
	AtLeast  bool   `json:"at_least"`
}

func newAnswerJSON(r *analysis.Result, need analysis.Outcome[sizing.Answer], per string) *answerJSON {
	if !need.OK() {
		return nil
	}
	a := need.Value
	return &answerJSON{a.Method, number(a.Service), number(a.Buffer), number(a.Low), number(a.High), number(r.Target.Prob), r.Target.Loss, a.Episodes, per, a.AtLeast != ""}
}

type sizeJSON struct {
	Format int `json:"format"`
	*needsJSON
	Bucket      number   `json:"bucket"`
	Solved      string   `json:"solved_for"`
	SlotSeconds number   `json:"slot_seconds"`
	Unit        string   `json:"unit"`
	Warnings    []string `json:"warnings"`
}

func solvedFor(r *analysis.Result) string {
	if r.SolvesBuffer() {
		return "buffer"
	}
	return "service_per_slot"
}

// SizeJSON writes the answer of the size command.
func SizeJSON(w io.Writer, r *analysis.Result) error { return writeJSON(w, newSizeJSON(r)) }

func newSizeJSON(r *analysis.Result) sizeJSON {
	return sizeJSON{jsonFormat, newNeedsJSON(r), sizedBucket(r), solvedFor(r), slotSeconds(r.Units), r.Units.Work, list(r.Warnings)}
}

type fitJSON struct {
	specJSON
	Factor       number   `json:"error_factor"`
	Tied         bool     `json:"tied"`
	AtLimit      []string `json:"at_limit"`
	Undetermined []string `json:"undetermined"`
}

type fitsJSON struct {
	Format  int       `json:"format"`
	Model   fitJSON   `json:"model"`
	Ranking []fitJSON `json:"ranking"`
}

// FitsJSON writes fitted models, the best first.
func FitsJSON(w io.Writer, fits []analysis.Fit) error {
	d := fitsJSON{Format: jsonFormat}
	for _, fit := range fits {
		d.Ranking = append(d.Ranking, fitJSON{newSpecJSON(fit.Spec), number(fit.Factor), fit.Tied, list(fit.AtLimit), list(fit.Undetermined)})
	}
	d.Model = d.Ranking[0]
	return writeJSON(w, d)
}

type seriesJSON struct {
	Format      int       `json:"format"`
	Records     int64     `json:"records"`
	SlotSeconds number    `json:"slot_seconds"`
	Unit        string    `json:"unit"`
	Total       number    `json:"total"`
	ReadAs      string    `json:"read_as"`
	Warnings    []string  `json:"warnings"`
	Values      []float64 `json:"values"`
}

// SeriesJSON writes the output of bin and synth.
func SeriesJSON(w io.Writer, s *sample.Series) error {
	return writeJSON(w, seriesJSON{jsonFormat, s.Records, slotSeconds(analysis.Units{Slot: s.Slot}), s.Unit,
		number(analysis.Summarise(s.Values).Total), s.How, list(s.Warnings), s.Values})
}
