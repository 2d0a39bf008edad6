package study

import (
	"fmt"
	"slices"
	"strings"
)

// A Method is a formula for the queue's tail.
type Method struct {
	Name, Summary string
	// A variant is eq. 4 with another τ₀(q) or c(q), worked out only when its curve is asked for.
	Variant bool
}

// Methods lists the tail formulas, the most trusted first.
var Methods = []*Method{
	{Name: "multiscale", Summary: "measured marginals at every scale, extended past the evidence"},
	{Name: "cascade", Summary: "a cascade's marginals at every scale, from its parameters alone"},
	{Name: "multifractal", Summary: "an upper bound from τ₀(q) and c(q): eq. 4 of Dang, Molnár and Maricza"},
	{Name: "norros", Summary: "the Weibull tail of fractional Brownian motion"},
	{Name: "fbm", Summary: "eq. 4 in closed form for fractional Brownian motion"},
	{Name: "msq-mwm", Summary: "multiscale queue with the MWM's beta marginals"},
	{Name: "cdtsq-mwm", Summary: "the worst dyadic scale alone, beta marginals"},
	{Name: "msq-wig", Summary: "multiscale queue with Gaussian marginals"},
	{Name: "cdtsq-wig", Summary: "the worst dyadic scale alone, Gaussian marginals"},
	{Name: "ctsq", Summary: "the worst of all time scales alone, Gaussian marginals"},
	{Name: "hoo", Summary: "the power law of Liu and Baras, from the connections"},
	{Name: "power-law", Summary: "a power law inferred from the queue's own tail"},
	{Name: "ams", Summary: "the exact fluid tail of Markov on-off sources"},
	{Name: "poisson", Summary: "Poisson arrivals of the same mean rate and sizes"},
	{Name: "mono-0.8", Summary: "eq. 4 with the same c(q), but τ₀ = 0.8q", Variant: true},
	{Name: "mono-0.9", Summary: "eq. 4 with the same c(q), but τ₀ = 0.9q", Variant: true},
	{Name: "up-mod", Summary: "eq. 4 for fBm with its moments above q = 2 raised", Variant: true},
	{Name: "down-mod", Summary: "eq. 4 for fBm with its moments above q = 2 lowered", Variant: true},
	{Name: "beta-fit", Summary: "eq. 4 for the beta cascade that best fits τ₀(q) and c(q)", Variant: true},
}

// The curves that are not formulas, and the alias for the model's own formula.
const (
	Replay    = "replay"
	Simulated = "simulated"
	// Steady is a model's queue after running for ever.
	Steady = "steady"
	// ArrivalsCurve is the share of single arrivals that find more than b.
	ArrivalsCurve = "arrivals"
	predicted     = "predicted"
	// ModelPrefix marks a formula applied to the model where there is also a trace.
	ModelPrefix = "model."
)

func findMethod(name string) *Method {
	if at := slices.IndexFunc(Methods, func(m *Method) bool { return m.Name == name }); at >= 0 {
		return Methods[at]
	}
	return nil
}

// SizingMethods lists the ways to size; the first is the default.
func SizingMethods() []string {
	names := []string{"auto", Replay, Simulated, Steady}
	for _, m := range Methods {
		if !m.Variant {
			names = append(names, m.Name)
		}
	}
	return names
}

func parseCurveKey(key string) (string, error) {
	for class := range MostClasses + 1 {
		if key == ClassCurve(class) {
			return key, nil
		}
	}
	if key == Replay || key == ArrivalsCurve || strings.TrimPrefix(key, ModelPrefix) == TheoryCurve || key == Simulated || key == Steady || key == predicted || findMethod(strings.TrimPrefix(key, ModelPrefix)) != nil {
		return key, nil
	}
	return "", fmt.Errorf("there is no curve %q; choose from arrivals, theory, class1, %s or %s, the model's own formula; %s in front applies one to the model",
		key, strings.Join(SizingMethods()[1:], ", "), predicted, ModelPrefix)
}
