package engine

import (
	"strings"

	"mfq/analysis/internal/study"
	"mfq/analysis/internal/units"
	"mfq/model"
)

// suggestPace gives a sender its mean rate and half of the link's spare capacity. It is at most half the
// rate of its burst, so that it does something, and well above its mean, so that the shaper keeps up.
func suggestPace(r *study.Result, pattern string, mean, inBurst float64) (perSlot float64, flag string) {
	factor, _ := r.Units.RateScale()
	spare := r.Service * (1 - r.Load)
	perSlot = model.Round(max(1.25*mean, min(mean+spare/2, inBurst/2))*factor, 2) / factor
	text := strings.ReplaceAll(r.Units.Rate(perSlot), " ", "")
	if rate, err := units.ParseRate(text); err == nil {
		perSlot, _ = units.PerSlot(rate, r.Units) // as the flag will be read
	}
	return perSlot, pattern + "@" + text
}
