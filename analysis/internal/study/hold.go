package study

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A Hold fixes the ends of one figure's axes, in the units of its exported points.
type Hold struct {
	Figure string
	X, Y   [2]float64
}

func (h Hold) String() string {
	return fmt.Sprintf("%s=%.10g:%.10g,%.10g:%.10g", h.Figure, h.X[0], h.X[1], h.Y[0], h.Y[1])
}

func parseEnds(text string) (ends [2]float64, ok bool) {
	first, last, _ := strings.Cut(text, ":")
	from, fromErr := strconv.ParseFloat(first, 64)
	to, toErr := strconv.ParseFloat(last, 64)
	size := max(math.Abs(from), math.Abs(to))
	return [2]float64{from, to}, fromErr == nil && toErr == nil && size < 1e60 && size > 1e-60 && to-from > 1e-9*size
}

func holdSetting() Setting {
	return Setting{Name: "hold", Repeats: true, Takes: "FIGURE=X,Y", Help: "the ends of a figure's axes: tails=1e3:1e6,1e-6:1; may be repeated",
		set: func(s *Scenario, text string) error {
			figure, axes, _ := strings.Cut(text, "=")
			across, up, _ := strings.Cut(axes, ",")
			x, xOK := parseEnds(across)
			y, yOK := parseEnds(up)
			if !xOK || !yOK {
				return fmt.Errorf("%q is not a figure with two rising ranges; write tails=1e3:1e6,1e-6:1", text)
			}
			s.Hold = append(slices.Clip(s.Hold), Hold{figure, x, y})
			return nil
		},
		values: func(s Scenario) (values []string) {
			for _, h := range s.Hold {
				values = append(values, h.String())
			}
			return values
		}}
}
