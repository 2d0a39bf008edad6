package data

import (
	"io"
	"math"

	"mfq/analysis"
	"mfq/analysis/scaling"
	"mfq/model"
	"mfq/views/internal/wording"
	"mfq/views/plot"
)

type reportJSON struct {
	Format   int         `json:"format"`
	Warnings []string    `json:"warnings"`
	Command  string      `json:"command"`
	Verdict  verdictJSON `json:"verdict,omitzero"`
	Queue    struct {
		Service    number   `json:"service_per_slot"`
		Load       number   `json:"load"`
		Buffers    []number `json:"buffers"`
		Counted    []bool   `json:"counted"`
		Servers    int      `json:"servers"`
		Discipline string   `json:"discipline"`
		Limit      number   `json:"limit"`
	} `json:"queue,omitzero"`
	Size     *needsJSON    `json:"size"`
	Reacting *reactionJSON `json:"reacting"`
	Trace    *sourceJSON   `json:"trace,omitempty"`
	Model    *modelJSON    `json:"model"`
}

type modelJSON struct {
	specJSON
	Seed uint64 `json:"seed"`
	Runs int    `json:"runs"`
	// Theory stands in for the source's, which a queue in Kendall's notation lacks.
	Theory     *theoryJSON     `json:"theory"`
	Simulation *simulationJSON `json:"simulation"`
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
		Scales       []int   `json:"scales"`
	} `json:"hurst"`
	Calendar     *calendarJSON       `json:"calendar,omitempty"`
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
	Theory   *theoryJSON   `json:"theory"`
}

func newSourceJSON(r *analysis.Result, src *analysis.Source) *sourceJSON {
	if src == nil {
		return nil
	}
	s := &sourceJSON{ReadAs: src.Series.How, Records: src.Series.Records, Slots: len(src.Series.Values), SlotSeconds: slotSeconds(r.Units),
		Unit: r.Units.Work, Total: number(src.Total), Mean: number(src.Mean), Variance: number(src.Variance), Peak: number(src.Peak),
		DelayMean: null, LongestQueue: null, Queue99: null, Queue999: null, Tails: map[string][]number{}, Absent: map[string]string{}}
	s.addArrivals(r, src)
	s.Theory = newTheoryJSON(r, src)
	f := src.Scaling().Value
	s.Scaling.Q, s.Scaling.Tau0, s.Scaling.LogC = list(plot.Numbers(f.Q)), list(plot.Numbers(f.Tau0)), list(plot.Numbers(f.LogC))
	s.Scaling.R2, s.Scaling.Moments, s.Scaling.Theory = plot.Numbers(f.R2), wording.Convention(src), src.Theory.OK()
	if err := src.Scaling().Err; err != nil {
		s.Absent["scaling"] = err.Error()
	} else {
		s.Scaling.Scales = []int{f.Lo, f.Hi}
	}

	h := &s.Hurst
	h.H, h.Low, h.High, h.VarianceTime, h.Whittle = null, null, null, null, null
	if src.Hurst.OK() {
		estimate := src.Hurst.Value
		h.H, h.Low, h.High = number(estimate.H), number(estimate.Low), number(estimate.High)
		h.Rough, h.Valid = estimate.Rough, estimate.Valid()
		h.Scales = []int{1 << estimate.Logscale.First, 1 << estimate.Logscale.Last}
	} else {
		s.Absent["hurst"] = src.Hurst.Err.Error()
	}
	if src.Diagnosis.OK() {
		d := src.Diagnosis.Value
		h.VarianceTime, h.Whittle, h.Class, h.Confidence = orNull(d.VarianceTimeH), orNull(d.WhittleH), &d.Class, &d.Confidence
		s.Leaders = newLeadersJSON(d.Leaders)
		if d.NoLeaders != nil {
			s.Absent["leaders"] = d.NoLeaders.Error()
		}
		if d.NoWhittle != nil {
			s.Absent["local_whittle"] = d.NoWhittle.Error()
		}
	}
	if src == r.Subject() {
		s.Calendar = newCalendarJSON(r, src)
	}

	if !src.Queue.OK() {
		s.Absent["tails"] = src.Queue.Err.Error()
		return s
	}
	q := src.Queue.Value
	if r.Station.NoBacklog == nil {
		s.LongestQueue, s.Thin = number(q.Longest), pastEvidence(r, q.Curves[0])
	}
	if r.Station.NoWait == nil {
		s.DelayMean, s.Loss = number(q.Wait.Mean), ofWork(r, q.Losses)
	} else {
		s.Absent["delay_mean_slots"] = r.Station.NoWait.Error()
	}
	if q.Percentiles != nil {
		s.Queue99, s.Queue999 = number(q.Percentiles[0]), number(q.Percentiles[1])
	}
	for _, c := range q.Curves {
		switch {
		case c.Err != nil:
			s.Absent[c.Method] = c.Err.Error()
		case c.Class != "":
		case c.Method == "arrivals":
			s.Tails[c.Method] = plot.Numbers(c.Table)
		default:
			s.Tails[c.Method] = ofWork(r, c.Table)
		}
		if c.Steady != nil {
			s.Steady = newSteadyJSON(r, c)
		}
	}
	return s
}

// ReportJSON writes the analysis at full precision.
func ReportJSON(w io.Writer, r *analysis.Result) error { return writeJSON(w, newReport(r)) }

func newReport(r *analysis.Result) reportJSON {
	d := reportJSON{Format: jsonFormat, Warnings: list(r.Warnings), Command: r.Scenario.Command("mfq", "report")}
	if !r.HasTraffic() {
		d.Model = newKendallJSON(r)
		return d
	}
	d.Verdict, d.Reacting, d.Trace = newVerdictJSON(r), newReactionJSON(r), newSourceJSON(r, r.Trace)
	d.Queue.Service, d.Queue.Load, d.Queue.Buffers = number(r.Service), number(r.Load), list(givenBuffers(r))
	d.Queue.Servers, d.Queue.Discipline, d.Queue.Counted = r.Station.Servers, r.Station.Discipline.Name, []bool{}
	for _, places := range r.Places {
		d.Queue.Counted = append(d.Queue.Counted, places >= 0)
	}
	d.Queue.Limit = null
	if r.Station.Finite {
		d.Queue.Limit = number(r.Target.Limit)
	}
	if r.Service == 0 {
		d.Queue.Service, d.Queue.Load = null, null
	}
	if r.Need.OK() {
		d.Size = newNeedsJSON(r)
	}
	if r.Model != nil {
		source := newSourceJSON(r, r.Model)
		d.Model = &modelJSON{newSpecJSON(r.Spec), r.Scenario.RandomSeed(), r.Model.Runs, source.Theory, newSimulationJSON(r.Course), source}
	}
	return d
}

type steadyJSON struct {
	Low          []number `json:"low"`
	High         []number `json:"high"`
	AtLeast      []bool   `json:"at_least"`
	Limit        string   `json:"limit,omitempty"`
	QueueMean    number   `json:"queue_mean"`
	DelayMean    number   `json:"delay_mean_slots"`
	MeanAtLeast  bool     `json:"mean_at_least"`
	MeanInfinite bool     `json:"mean_infinite"`
}

func newSteadyJSON(r *analysis.Result, c *analysis.Curve) *steadyJSON {
	s := &steadyJSON{AtLeast: pastEvidence(r, c), Limit: c.Steady.Limit, QueueMean: number(c.Steady.Mean), DelayMean: number(c.Steady.Wait.Mean),
		MeanAtLeast: c.Steady.MeanAtLeast, MeanInfinite: math.IsInf(c.Steady.Mean, 1)}
	for _, b := range r.Buffers {
		low, high := c.Band(b)
		s.Low, s.High = append(s.Low, number(low)), append(s.High, number(high))
	}
	return s
}

// pastEvidence says for each of the table's buffers whether it is past a curve's evidence.
func pastEvidence(r *analysis.Result, c *analysis.Curve) (past []bool) {
	for _, b := range r.Buffers {
		past = append(past, b > c.EvidenceBuffer)
	}
	return past
}

type leadersJSON struct {
	C1     intervalJSON `json:"c1"`
	C2     intervalJSON `json:"c2"`
	Q      []number     `json:"q"`
	Zeta   []number     `json:"zeta"`
	Scales []int        `json:"scales"`
}

type intervalJSON struct {
	Value number `json:"value"`
	Low   number `json:"low"`
	High  number `json:"high"`
}

func newLeadersJSON(l *scaling.Leaders) *leadersJSON {
	if l == nil {
		return nil
	}
	cumulant := func(c scaling.Cumulant) intervalJSON {
		return intervalJSON{number(c.Value), number(c.Low), number(c.High)}
	}
	return &leadersJSON{cumulant(l.C1), cumulant(l.C2), plot.Numbers(l.Q), plot.Numbers(l.Zeta), []int{1 << l.First, 1 << l.Last}}
}
