package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"mfq/analysis/internal/steady"
	"mfq/analysis/internal/study"
	"mfq/analysis/sizing"
	"mfq/internal/notation"
	"mfq/internal/station"
	"mfq/model"
)

const (
	// The final estimate has longRuns times the slots of a simulated run, within these bounds.
	// A first estimate and a ladder have a quarter of that.
	longRuns, leastSlots, longSlots = 128, 1 << 16, 1 << 24
	// A piece holds whole trees. Connections get longer pieces, since a piece's end cuts them short.
	pieces, flowPieces, mostPieceLevels = 64, 16, 22
	// sampledFloor is how far down a plot follows a tail that is sampled at any depth.
	sampledFloor = 1e-12
)

// steadyStages outlive a model's runs, so that the last curve stands in while a key is held.
type steadyStages struct {
	profile stage[steadyKey, steady.Profile]
	tail    stage[steadyKey, *steady.Tail]
	sized   stage[steadyKey, *steady.Tail] // at other rates, so that sizing does not displace the curve
	ladder  stage[steadyKey, *steady.Ladder]
}

type steadyKey struct {
	model   *model.Model
	plan    plan
	service float64
	slots   int
}

// A steadyModel finds the steady state of one model with its what-ifs.
type steadyModel struct {
	*steadyStages
	key    steadyKey
	fgn    *steady.FGN // nil where long runs are needed
	stream steady.Stream
	note   string
	err    error // why there is no steady state to be had
}

func (e *Engine) newSteadyModel(j *job, spec model.Spec, p plan, process *model.Process) *steadyModel {
	w := p.whatIf
	m := &steadyModel{steadyStages: &e.steady, key: steadyKey{model: spec.Model, plan: p}}
	slots := min(longSlots, max(leastSlots, longRuns<<model.LevelsFor(cmp.Or(j.Scenario.Slots, aloneSlots))))
	slots = affordable(slots, process.Cost+replayCost+float64(w.Copies-1)/4, 2*runBudget)
	m.key.slots = slots
	mean, piece := process.Mean*w.Factor(), slots/pieces
	if spec.Model.Name == "fgn" && w.Shuffle == 0 {
		g := steady.NewFGN(mean, spec.Get("sd")*w.Grow*math.Sqrt(float64(w.Copies)), spec.Get("H"), p.seed)
		m.fgn = &g
		return m
	}
	if f := process.Flows; f != nil {
		piece, m.stream.Alpha, m.stream.Rate = slots/flowPieces, f.Alpha, f.Rate*w.Grow
	} else if o := process.OnOff; o != nil {
		piece = max(piece, 1<<model.LevelsFor(int(32*o.On))) // so that few on periods are cut short
	} else if spec.Model == model.Measured {
		m.err = errors.New("a resampling knows nothing beyond its trace")
	} else if spec.Takes("levels") {
		levels := len(process.Variances) - 1
		piece, m.note = max(piece, 1<<levels), "; no memory past "+notation.Counted(1<<levels, "slots")
		if levels > mostPieceLevels {
			m.err = fmt.Errorf("trees of over %d levels are too long to run many of", mostPieceLevels)
		}
	}
	if w.Shuffle > piece/4 {
		m.err = errors.New("the shuffled blocks are too long to run many of")
	}
	m.stream.Mean, m.stream.Piece = mean, piece
	m.stream.Fill = func(ctx context.Context, x []float64, index int) ([]float64, error) {
		if err := process.Fill(ctx, x, runSeed(p.seed, index)); err != nil {
			return nil, err
		}
		return w.Apply(ctx, x)
	}
	return m
}

// getTail is the tail at a service rate above the mean. Unless it must be final, a lesser
// effort gives one from shorter runs, or the last one.
func (m *steadyModel) getTail(j *job, service float64, final bool) (*steady.Tail, error) {
	key := m.key
	key.service = service
	if m.err != nil {
		return nil, m.err
	}
	if m.fgn != nil {
		p := m.profile.get(j, study.Full, key, func() (steady.Profile, error) { return m.fgn.Profile(j.ctx, service) })
		if !p.OK() {
			return nil, p.Err
		}
		return m.fgn.Tail(p.Value, service), nil
	}
	if m.tail.key.model != key.model {
		m.tail.last = nil
	}
	if !final && j.Effort < study.Survey && !m.tail.has(key) {
		key.slots /= 4
		j.provisional.Store(true)
	}
	remembered := &m.tail
	if final && !m.tail.has(key) {
		remembered = &m.sized
	}
	tail := remembered.get(j, study.Complete, key, func() (*steady.Tail, error) {
		tails, err := m.stream.Tails(j.ctx, key.slots, service)
		if err != nil {
			return nil, err
		}
		return tails[0], nil
	})
	return tail.Value, tail.Err
}

// isFresh reports whether the tail at hand is for this rate, and not one kept on the screen while it is redone.
func (m *steadyModel) isFresh(service float64) bool {
	key := m.key
	key.service = service
	rough := key
	rough.slots /= 4
	return m.profile.holds(key) || m.tail.holds(key) || m.tail.holds(rough)
}

// steadyCurve is the model's steady state. Beside a trace, long runs are made only on request.
func (t *traffic) steadyCurve(j *job, r *study.Result) *study.Curve {
	c, m := &study.Curve{Key: study.Steady, Method: study.Steady, OfModel: true}, t.steady
	var tail *steady.Tail
	switch asked := slices.Contains(r.ShownCurves(), study.Steady); {
	case r.Service <= t.expected:
		c.Err = errOverload
	case t.starts != nil:
		c.Err = errors.New("is a share of all slots, not of the starts of activity")
	case j.Trace != nil && !asked && (m.fgn == nil || !j.Wants.Table):
		c.Err = errors.New("is worked out once chosen as a curve")
	default:
		tail, c.Err = m.getTail(j, r.Service, false)
	}
	if c.Err != nil {
		return c
	}
	c.At, c.Band, c.AtTarget, c.EvidenceBuffer, c.Note = tail.At, tail.Band, tail.At(r.Target.Work), tail.Reach, "by rare-event sampling"
	for _, b := range r.Buffers {
		c.Table = append(c.Table, c.At(b))
	}
	s := &study.SteadyState{Mean: tail.Mean, MeanAtLeast: tail.MeanAtLeast, Limit: tail.Limit, FarProb: sampledFloor}
	if tail.Slots > 0 {
		c.Note, s.FarProb = notation.SI(float64(tail.Slots), "")+" slots"+m.note, 1/float64(tail.Slots)
	}
	for _, prob := range delayProbs {
		s.Percentiles = append(s.Percentiles, level(c.At, r.Service, prob))
	}
	s.Wait = station.Waits{Mean: s.Mean, P99: s.Percentiles[0], P999: s.Percentiles[1]}.Per(r.Service)
	s.FarBuffer, c.Steady = level(c.At, r.Service, s.FarProb), s
	return c
}

// level is the least buffer at which a tail is at most prob; a vast one if there is none.
func level(at func(buffer float64) float64, service, prob float64) float64 {
	if !(prob > 0) {
		return 0
	}
	a, err := sizing.Solve(func(_, b float64) float64 { return at(b) }, 0, sizing.Target{Prob: prob, Service: service})
	if err != nil {
		return 1e100 * service
	}
	return a.Buffer
}

// runReach is the buffer past which the simulation's runs are too short: it takes too long
// to fill, or half of the runs never get there.
func (t *traffic) runReach(runs *replays, service float64) float64 {
	if service <= t.expected {
		return math.MaxFloat64 // there is no steady state to fall short of
	}
	var longest []float64
	for _, d := range runs.runs {
		longest = append(longest, d.Longest)
	}
	slices.Sort(longest)
	return min(longest[len(longest)/2], t.filledInTime(service))
}

// filledInTime is the buffer whose time scale, bH/((c − m)(1 − H)), is a fiftieth of a run.
func (t *traffic) filledInTime(service float64) float64 {
	return (service - t.expected) * float64(len(t.series.Values)) / 50 * (1 - t.memory) / t.memory
}

// memoryOf is a model's H at long time scales; ½ if it has no one H.
func memoryOf(p *model.Process) float64 {
	if p.Flows != nil {
		return max(0.5, (3-p.Flows.Alpha)/2)
	}
	return max(0.5, p.Hurst)
}

var errSteadyLoss = errors.New("steady gives P[Q > b], not the share of work lost: size for loss with --method simulated or the default method")

// solveSteady meets a target in the steady state.
func (t *traffic) solveSteady(j *job, target sizing.Target) (a sizing.Answer, err error) {
	m, limit := t.steady, ""
	if m == nil {
		return a, errors.New("steady needs a model that can be run")
	}
	if err := cmp.Or(m.err, target.Check(t.expected)); err != nil {
		return a, err
	}
	switch {
	case target.Loss:
		return a, errSteadyLoss
	case m.fgn != nil:
		a, err = m.fgn.Solve(j.ctx, target)
	case target.Service > 0:
		var tail *steady.Tail
		if tail, err = m.getTail(j, target.Service, true); err == nil {
			a, limit, err = tail.Buffer(t.expected, target)
		}
	default:
		ladder := m.ladder.get(j, study.Complete, m.key, func() (*steady.Ladder, error) {
			return m.stream.Ladder(j.ctx, m.key.slots/4, t.Peak)
		})
		err = ladder.Err
		if err == nil {
			a, limit, err = ladder.Value.Capacity(target)
		}
	}
	a.Method = study.Steady
	if limit != "" {
		a.AtLeast = "long runs do not reach the steady state here, as " + limit + "; the need may be far higher"
		a.Warnings = []string{a.AtLeast}
	}
	return a, err
}

// solveAlone is the default for a model without a trace: the steady state. Where that is
// only a lower bound, or is not to be had, one run and its multiscale formula may say more.
func (t *traffic) solveAlone(j *job, target sizing.Target, byRun func() (sizing.Answer, error)) (sizing.Answer, error) {
	if target.Loss || t.steady.err != nil {
		a, err := byRun()
		if err == nil && a.AtLeast == "" && a.Buffer > t.filledInTime(a.Service) {
			a.AtLeast = "the answer is from one run, which is too short for this buffer; raise --slots"
			a.Warnings = append([]string{a.AtLeast}, a.Warnings...)
		}
		return a, err
	}
	a, err := t.solveSteady(j, target)
	if err != nil || a.AtLeast == "" {
		return a, err
	}
	other, err := byRun()
	if err != nil || other.Method == study.Simulated || other.Service <= a.Service && other.Buffer <= a.Buffer {
		return a, j.ctx.Err()
	}
	if t.steady.stream.Alpha > 0 { // no formula of one run knows of the longer connections
		other.AtLeast, other.Warnings = a.AtLeast, a.Warnings
	}
	return other, nil
}
