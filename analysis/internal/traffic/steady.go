package traffic

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/steady"
	"mfq/analysis/internal/study"
	"mfq/internal/notation"
	"mfq/model"
)

const (
	// The final estimate has longRuns times the slots of a simulated run, within these bounds.
	// A first estimate and a ladder have a quarter of that.
	longRuns, leastSlots, longSlots = 128, 1 << 16, 1 << 24
	// A piece holds whole trees. Connections get longer pieces, since a piece's end cuts them short.
	pieces, flowPieces, mostPieceLevels = 64, 16, 22
)

// steadyStages outlive a model's runs, so that the last curve stands in while a key is held.
type steadyStages struct {
	profile stage.Stage[steadyKey, steady.Profile]
	tail    stage.Stage[steadyKey, *steady.Tail]
	sized   stage.Stage[steadyKey, *steady.Tail] // at other rates, so that sizing does not displace the curve
	ladder  stage.Stage[steadyKey, *steady.Ladder]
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
	FGN    *steady.FGN // nil where long runs are needed
	Stream steady.Stream
	Note   string
	Err    error // why there is no steady state to be had
}

func (s *Simulator) newSteadyModel(j *stage.Job, spec model.Spec, p plan, process *model.Process) *steadyModel {
	w := p.whatIf
	m := &steadyModel{steadyStages: &s.steady, key: steadyKey{model: spec.Model, plan: p}}
	slots := min(longSlots, max(leastSlots, longRuns<<model.LevelsFor(cmp.Or(j.Scenario.Slots, AloneSlots))))
	slots = affordable(slots, process.Cost+replayCost+float64(w.Copies-1)/4, 2*runBudget)
	m.key.slots = slots
	mean, piece := process.Mean*w.Factor(), slots/pieces
	if spec.Model.Name == "fgn" && w.Shuffle == 0 {
		g := steady.NewFGN(mean, spec.Get("sd")*w.Grow*math.Sqrt(float64(w.Copies)), spec.Get("H"), p.seed)
		m.FGN = &g
		return m
	}
	if f := process.Flows; f != nil {
		piece, m.Stream.Alpha, m.Stream.Rate = slots/flowPieces, f.Alpha, f.Rate*w.Grow
	} else if o := process.OnOff; o != nil {
		piece = max(piece, 1<<model.LevelsFor(int(32*o.On))) // so that few on periods are cut short
	} else if spec.Model == model.Measured {
		m.Err = errors.New("a resampling knows nothing beyond its trace")
	} else if spec.Takes("levels") {
		levels := len(process.Variances) - 1
		piece, m.Note = max(piece, 1<<levels), "; no memory past "+notation.Counted(1<<levels, "slots")
		if levels > mostPieceLevels {
			m.Err = fmt.Errorf("trees of over %d levels are too long to run many of", mostPieceLevels)
		}
	}
	if w.Shuffle > piece/4 {
		m.Err = errors.New("the shuffled blocks are too long to run many of")
	}
	m.Stream.Mean, m.Stream.Piece = mean, piece
	m.Stream.Fill = func(ctx context.Context, x []float64, index int) ([]float64, error) {
		if err := process.Fill(ctx, x, RunSeed(p.seed, index)); err != nil {
			return nil, err
		}
		return w.Apply(ctx, x)
	}
	return m
}

// Tail is the tail at a service rate above the mean. Unless it must be final, a lesser
// effort gives one from shorter runs, or the last one.
func (m *steadyModel) Tail(j *stage.Job, service float64, final bool) (*steady.Tail, error) {
	key := m.key
	key.service = service
	if m.Err != nil {
		return nil, m.Err
	}
	if m.FGN != nil {
		p := m.profile.Get(j, study.Full, key, func() (steady.Profile, error) { return m.FGN.Profile(j.Ctx, service) })
		if !p.OK() {
			return nil, p.Err
		}
		return m.FGN.Tail(p.Value, service), nil
	}
	if last, _ := m.tail.Latest(); last.model != key.model {
		m.tail.Forget()
	}
	if !final && j.Effort < study.Survey && !m.tail.Has(key) {
		key.slots /= 4
		j.MarkProvisional()
	}
	remembered := &m.tail
	if final && !m.tail.Has(key) {
		remembered = &m.sized
	}
	tail := remembered.Get(j, study.Complete, key, func() (*steady.Tail, error) {
		tails, err := m.Stream.Tails(j.Ctx, key.slots, service)
		if err != nil {
			return nil, err
		}
		return tails[0], nil
	})
	return tail.Value, tail.Err
}

// IsFresh reports whether the tail at hand is for this rate, and not one kept on the screen while it is redone.
func (m *steadyModel) IsFresh(service float64) bool {
	key := m.key
	key.service = service
	rough := key
	rough.slots /= 4
	return m.profile.Holds(key) || m.tail.Holds(key) || m.tail.Holds(rough)
}

// FilledInTime is the buffer whose time scale, bH/((c − m)(1 − H)), is a fiftieth of a run.
func (t *Source) FilledInTime(service float64) float64 {
	return (service - t.Expected) * float64(len(t.Series.Values)) / 50 * (1 - t.memory) / t.memory
}

// memoryOf is a model's H at long time scales; ½ if it has no one H.
func memoryOf(p *model.Process) float64 {
	if p.Flows != nil {
		return max(0.5, (3-p.Flows.Alpha)/2)
	}
	return max(0.5, p.Hurst)
}

// Ladder is the tails at many rates, up to a peak.
func (m *steadyModel) Ladder(j *stage.Job, peak float64) study.Outcome[*steady.Ladder] {
	return m.ladder.Get(j, study.Complete, m.key, func() (*steady.Ladder, error) { return m.Stream.Ladder(j.Ctx, m.key.slots/4, peak) })
}
