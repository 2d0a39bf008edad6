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

const (
	// shortMemory is H = 0.5, and a margin too small to matter.
	shortMemory = 0.51
	// longMemory is by how many standard errors H must exceed shortMemory.
	longMemory = 2.5
	// minBend is the least bend that matters: a Beta(70) cascade's.
	minBend = 0.01
)

// classify asks first whether the trace has long memory, and only then whether
// one exponent describes it: heavy-tailed noise bends τ₀ without any memory.
func (ev *evidence) classify() Diagnosis {
	if !ev.hurst.Valid() {
		return verdict(unclear, possibly, "%s. Analyse a steadier window, or try another slot.", ev.quoted)
	}
	memory := excess(ev.hurst.H, ev.hurst.standardError())
	if memory < longMemory {
		return ev.withoutLongMemory()
	}
	if ev.regimes.levelOff() {
		// What is left of the knee raises H, so the coarser octaves must agree.
		beyond := fitLater(ev.fitted)
		memory = min(memory, excess(beyond.hurst(), beyond.hurstError()))
		if memory < longMemory {
			return ev.withFadingMemory(beyond)
		}
	}
	cascade := ev.spikes != nil && ev.spikes.bends() && ev.spikes.clusters()
	switch {
	case ev.spikes == nil && len(ev.shapes.measured) >= minShapeOctaves:
		return verdict(unclear, possibly,
			"%s suggests long memory, but the fit range is too narrow to tell monofractal from multifractal.", ev.quoteH())
	case ev.spikes == nil:
		return verdict(unclear, possibly,
			"%s suggests long memory, but the trace is too short to tell monofractal from multifractal.", ev.quoteH())
	case cascade:
		return ev.asMultifractal(memory)
	}
	return ev.asMonofractal(memory)
}

// excess returns by how many standard errors h exceeds what short memory gives.
func excess(h, standardError float64) float64 { return (h - shortMemory) / standardError }

func (ev *evidence) withoutLongMemory() Diagnosis {
	h, confidence := ev.hurst, grade(ev.hurst.High < 0.56, ev.hurst.High < 0.65)
	switch {
	case h.High < 0.5:
		return verdict(shortRange, grade(h.Low > h.H-0.1 && !ev.whittle.dissents(), false),
			"%s is below 0.5: bursts average out over %s.", ev.quoteH(), ev.quoteScales())
	case h.High < 0.75:
		return verdict(shortRange, confidence,
			"%s is near 0.5, the value for no memory: bursts average out over %s.", ev.quoteH(), ev.quoteScales())
	case ev.whittle != nil && ev.whittle.h < 0.55 && !ev.curved:
		// A few huge slots widen the wavelet's interval, but leave the periodogram flat.
		return verdict(shortRange, possibly,
			"%s is uncertain, but the Whittle estimate of %.2f shows no long memory.", ev.quoteH(), ev.whittle.h)
	}
	return verdict(unclear, possibly,
		"%s, from scales of %s, is too uncertain to tell long memory from none (H = 0.5). A longer trace would help.",
		ev.quoteH(), ev.quoteScales())
}

func (ev *evidence) withFadingMemory(beyond line) Diagnosis {
	if beyond.hurst() < 0.6 {
		return verdict(shortRange, grade(false, beyond.hurstError() < 0.05),
			"%s overstates the memory, which fades: beyond %d slots H is %s, so long bursts average out.",
			ev.quoteH(), 1<<beyond.first, spell(beyond.hurst()))
	}
	return verdict(unclear, possibly,
		"%s, but H falls as the scale grows, so the memory may fade beyond %d slots. A longer trace would help.",
		ev.quoteH(), 1<<beyond.first)
}

func (s score) isBend() bool { return s.z > 3 && s.value > minBend }

func (s *intermittency) bends() bool    { return s.bend.isBend() || s.coarseBend.isBend() }
func (s *intermittency) clusters() bool { return max(s.clustering.z, s.coarseClustering.z) > 3 }

func (ev *evidence) asMonofractal(memory float64) Diagnosis {
	s := ev.spikes
	if s.bends() {
		d := ev.verdictAfterH(monofractal, possibly,
			"bursts persist over %s. τ₀ bends more than in %d of %d monofractal surrogates, but a second test finds no bursts within bursts.",
			ev.quoteScales(), max(s.bend.beaten, s.coarseBend.beaten), surrogateCount)
		d.Undecided = true
		return d
	}
	// A short trace can hide the bend of a mild cascade.
	long := ev.slots >= 1<<13
	plain := s.bend.z < 2 && !s.clusters() && ev.regimes == nil
	return ev.verdictAfterH(monofractal, grade(memory > 5 && long && plain, memory > 3.5 && long),
		"bursts persist over %s. One exponent will do, as τ₀ bends little or no more than in %d monofractal surrogates.",
		ev.quoteScales(), surrogateCount)
}

func (ev *evidence) asMultifractal(memory float64) Diagnosis {
	// A cascade bends alike at all scales; a skewed monofractal mostly at fine ones.
	s, where := ev.spikes, ""
	beaten := s.bend.beaten
	switch {
	case !s.bend.isBend():
		beaten, where = s.coarseBend.beaten, ", though only at coarse scales"
	case s.coarseBend.value < s.bend.value/2:
		where = ", though mainly at fine scales"
	}
	throughout := where == ""
	strong := s.bend.z > 6 && s.coarseBend.z > 2 && memory > 5 && ev.regimes == nil
	return ev.verdictAfterH(multifractal, grade(throughout && strong, throughout),
		"bursts persist over %s. They hold sharper bursts within them: τ₀ bends more than in %d of %d monofractal surrogates%s.",
		ev.quoteScales(), beaten, surrogateCount, where)
}

func (ev *evidence) quoteH() string {
	return fmt.Sprintf("H = %.2f (%.2f to %.2f)", clipped(ev.quoted.H), clipped(ev.quoted.Low), clipped(ev.quoted.High))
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
	reason := fmt.Sprintf(format, args...)
	return Diagnosis{Class: class, Confidence: confidence, Summary: reason, Reason: reason}
}

// verdictAfterH is a verdict whose reason does not quote H, so its summary opens with it.
func (ev *evidence) verdictAfterH(class, confidence, format string, args ...any) Diagnosis {
	d := verdict(class, confidence, format, args...)
	d.Summary = ev.quoteH() + ": " + d.Reason
	return d
}
