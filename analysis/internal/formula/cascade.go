package formula

import (
	"errors"
	"fmt"

	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/traffic"
	"mfq/analysis/internal/whatif"
	"mfq/analysis/queue"
)

var errNoCascade = errors.New("needs a cascade-pd, -exp, -gauss or -beta model")

// cascadeMethod needs only the model's parameters. Growth changes the mean and leaves the splits alone.
func cascadeMethod(t *traffic.Source, j *stage.Job) (predictor, error) {
	spec, process := j.Scenario.Spec(), t.Forms
	if !t.Simulated || spec.Model.Formula != "cascade" {
		return predictor{}, errNoCascade
	}
	if w := whatif.Of(j.Scenario); w.Copies > 1 || w.Shuffle > 0 {
		return predictor{}, errors.New("needs a cascade that is not copied or shuffled")
	}
	if process == nil {
		process = traffic.Settle(j.Scenario, spec).Build(len(t.Series.Values))
	}
	c := queue.Cascade{Mean: t.Expected, Law: process.Cascade}
	return predictor{Tail: c.Tail, Scale: c.DyadicScale, Reach: c.Reach, Check: constantNote(fmt.Sprintf("%d levels", c.Law.Levels))}, nil
}
