package scaling

import "fmt"

const (
	shortRange   = "short-range"
	monofractal  = "monofractal"
	multifractal = "multifractal"
	unclear      = "unclear"

	clearly  = "clearly"
	probably = "probably"
	possibly = "possibly"
)

// classify asks first whether the trace has long memory, and only then whether
// one exponent describes it: heavy-tailed noise bends τ₀ without any memory.
func (ev *evidence) classify() Diagnosis {
	h, memory := ev.hurst, ev.memory()
	switch {
	case memory < 2.5 && h.High < 0.75:
		return ev.asShortRange()
	case memory < 2.5:
		return verdict(unclear, possibly,
			"%s is too uncertain to tell long memory from none (H = 0.5). A longer trace would help.", ev.quoteH())
	case ev.spikes == nil:
		return verdict(unclear, possibly,
			"%s suggests long memory, but the trace is too short to tell monofractal from multifractal.", ev.quoteH())
	case ev.spikes.bends() && ev.spikes.clusters():
		return ev.asMultifractal(memory)
	case h.Low > 1:
		return verdict(unclear, possibly,
			"%s is above 1: the level wanders instead of varying around one mean. Analyse a steadier window.", ev.quoteH())
	}
	return ev.asMonofractal(memory)
}

// memory returns by how many standard errors H exceeds what short memory gives.
// The fit of a curved diagram starts where some of the curve is left, so there
// the next range must agree.
func (ev *evidence) memory() float64 {
	const shortMemory = 0.51 // 0.5, and a margin too small to matter
	z := (ev.hurst.H - shortMemory) / ev.hurst.standardError()
	if ev.curved() && len(ev.fitted) > minFitOctaves {
		next := fitLine(ev.fitted[1:])
		z = min(z, (next.hurst()-shortMemory)/next.hurstError())
	}
	return z
}

// curved reports whether the fit had to leave out fine octaves.
func (ev *evidence) curved() bool {
	return len(ev.fitted) < len(ev.octaves)-skippedOctaves(ev.octaves)
}

// minBend is the least bend that matters: a Beta(70) cascade's.
const minBend = 0.01

func (s *intermittency) bends() bool    { return s.bend.z > 3 && s.bend.value > minBend }
func (s *intermittency) clusters() bool { return s.clustering.z > 3 }

func (ev *evidence) asShortRange() Diagnosis {
	h := ev.hurst
	confidence := grade(h.High < 0.56, h.High < 0.65)
	finding := "is not clearly above 0.5"
	if h.High < 0.5 {
		finding = "is below 0.5"
	}
	return verdict(shortRange, confidence, "%s %s: bursts average out over %s.", ev.quoteH(), finding, ev.quoteScales())
}

func (ev *evidence) asMonofractal(memory float64) Diagnosis {
	s := ev.spikes
	if s.bends() {
		return verdict(monofractal, possibly,
			"%s: bursts persist over %s. τ₀ bends, but from scattered spikes, not from bursts within bursts.",
			ev.quoteH(), ev.quoteScales())
	}
	// A short trace can hide the bend of a mild cascade.
	powerful := len(ev.x) >= 1<<13
	quiet := s.bend.z < 2 && !s.clusters()
	confidence := grade(memory > 5 && powerful && quiet && !ev.curved(), memory > 3.5 && powerful)
	return verdict(monofractal, confidence,
		"%s: bursts persist over %s. One exponent will do, as τ₀ bends little or no more than in %d monofractal surrogates.",
		ev.quoteH(), ev.quoteScales(), surrogateCount)
}

func (ev *evidence) asMultifractal(memory float64) Diagnosis {
	s := ev.spikes
	// A cascade bends alike at all scales; a skewed monofractal mostly at fine ones.
	throughout := s.coarseBend.z > 2 && s.coarseBend.value > s.bend.value/2
	where := ""
	if !throughout {
		where = ", though mainly at fine scales"
	}
	confidence := grade(throughout && s.bend.z > 6 && memory > 5 && !ev.curved(), throughout)
	return verdict(multifractal, confidence,
		"%s: bursts persist over %s. They hold sharper bursts within them: τ₀ bends more than in %d of %d monofractal surrogates%s.",
		ev.quoteH(), ev.quoteScales(), s.beaten, surrogateCount, where)
}

func (ev *evidence) quoteH() string {
	return fmt.Sprintf("H = %.2f (%.2f to %.2f)", ev.hurst.H, ev.hurst.Low, ev.hurst.High)
}

func (ev *evidence) quoteScales() string {
	return fmt.Sprintf("%d to %d slots", 1<<ev.hurst.Logscale.First, 1<<ev.hurst.Logscale.Last)
}

func grade(strong, fair bool) string {
	switch {
	case strong:
		return clearly
	case fair:
		return probably
	}
	return possibly
}

func verdict(class, confidence, format string, args ...any) Diagnosis {
	return Diagnosis{Class: class, Confidence: confidence, Summary: fmt.Sprintf(format, args...)}
}
