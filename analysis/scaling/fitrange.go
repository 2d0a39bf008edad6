package scaling

import (
	"fmt"
	"slices"
)

// A fitRange is the scales, in slots, that the user wants fitted. The zero value leaves the choice to each estimator.
type fitRange struct{ lo, hi int }

func (r fitRange) isSet() bool { return r.hi > 0 }

// excludes reports whether octave j, a scale of 2^j slots, lies outside a range that is set.
func (r fitRange) excludes(j int) bool { return r.isSet() && (1<<j < r.lo || 1<<j > r.hi) }

// tooNarrow says that an estimate lacks the octaves that it needs, of those from first to last.
func (r fitRange) tooNarrow(estimate string, needs, first, last int) error {
	return fmt.Errorf("the fit range %d:%d is too narrow for %s: it must hold %d powers of two within %d:%d",
		r.lo, r.hi, estimate, needs, 1<<first, 1<<last)
}

// A selection is the part of the logscale diagram that H is taken from, less the bend from slotting.
type selection struct {
	octaves []octave // all that bear on H and the diagnosis
	fitted  []octave
	curved  bool // octaves do not lie on one line
}

func automaticSelection(measured []octave) selection {
	octaves := unslotted(measured, scalingRange(measured))
	fitted := scalingRange(octaves)
	return selection{octaves, fitted, narrowed(octaves, fitted)}
}

// selectOctaves fits the whole of a range that is set, and looks at nothing outside it.
func (r fitRange) selectOctaves(measured []octave) (selection, error) {
	if !r.isSet() {
		return automaticSelection(measured), nil
	}
	within := slices.DeleteFunc(slices.Clone(measured), func(o octave) bool { return r.excludes(o.j) })
	if len(within) < minHurstOctaves {
		return selection{}, r.tooNarrow("H", minHurstOctaves, measured[0].j, measured[len(measured)-1].j)
	}
	within = unslotted(within, within)
	return selection{within, within, !fitLine(within).straight()}, nil
}
