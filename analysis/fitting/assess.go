package fitting

import (
	"context"
	"math"
	"slices"

	"mfq/model"
)

// A Result is a fitted model, with how far to trust it.
type Result struct {
	Spec model.Spec
	// Factor is the Score of Spec, and Chance the same factor for one of the model's own runs.
	Factor, Chance float64
	// AtLimit names the fitted parameters that stand at an end of their range or of the search.
	// Undetermined names those for which a very different value fits as well.
	AtLimit, Undetermined []string
}

// Assess is Fit with the score and the doubts. Its score is never worse than that of Quick.
func (t *Target) Assess(ctx context.Context, given model.Spec, progress func(float64)) (Result, error) {
	failed := Result{Spec: given}
	rivals, err := t.fit(ctx, given, true, progress)
	if err != nil {
		return failed, err
	}
	quick, err := t.fit(ctx, given, false, nil)
	if err != nil {
		return failed, err
	}
	finalists := []candidate{rivals[0]}
	if quick[0].spec.String() != rivals[0].spec.String() {
		finalists = append(finalists, quick[0])
	}
	var best candidate
	for i, c := range finalists {
		if c.misfit, err = t.score(ctx, c.spec); err != nil {
			return failed, err
		}
		if i == 0 || c.size < best.size {
			best = c
		}
	}

	result := Result{Spec: best.spec, Factor: math.Exp(best.size), Chance: math.Exp(best.scatter)}
	for _, p := range given.Model.Params {
		if given.Has(p.Name) || !rivals[0].spec.Has(p.Name) || p.Name == "levels" {
			continue
		}
		value := best.spec.Get(p.Name)
		switch {
		case value == p.Min || value == p.Max || slices.Contains(best.limited, p.Name) || endsFlowSearch(best.spec, p.Name):
			result.AtLimit = append(result.AtLimit, p.Name)
		case slices.ContainsFunc(rivals, func(c candidate) bool {
			return c.size <= rivals[0].size+best.scatter && farApart(p, value, c.spec.Get(p.Name))
		}), t.leavesOpen(ctx, given, best.spec, p):
			result.Undetermined = append(result.Undetermined, p.Name)
		}
	}
	return result, ctx.Err()
}

// leavesOpen says whether the trace allows a very different value of p, beyond those that the search compared.
func (t *Target) leavesOpen(ctx context.Context, given, fitted model.Spec, p model.Param) bool {
	switch {
	case p.Name == "H":
		h, err := t.hurst()
		return err != nil || farApart(p, fitted.Get("H"), max(h.Low, p.Min)) || farApart(p, fitted.Get("H"), min(h.High, p.Max))
	case HasOneLaw(fitted) && p.Name != "mean":
		return t.cascadeLeavesOpen(ctx, given, fitted, p)
	}
	return false
}

// farFrom gives the values that differ from v by a factor of 2 or, on a linear scale, by a tenth of the range.
func farFrom(p model.Param, v float64) (below, above float64) {
	if p.Log {
		return v / 2, 2 * v
	}
	return v - (p.Max-p.Min)/10, v + (p.Max-p.Min)/10
}

func farApart(p model.Param, a, b float64) bool {
	below, above := farFrom(p, a)
	return b < below || b > above
}
