package views

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"mfq/analysis"
	"mfq/sample"
	"mfq/views/canvas"
	"mfq/views/plot"
)

// A Member is what figures need of one result in a family. It holds no traffic, so a
// large family takes little memory.
type Member struct {
	Name, Value string

	label    string
	settings []string
	ofModel  []string               // the settings of its model
	figures  map[string]plot.Figure // nil while the member is awaited
}

// longFraction matches the digits that a range gives past the fourth that counts.
var longFraction = regexp.MustCompile(`^(0\.0*[1-9]\d{3}|[1-9]\d*\.\d{3})\d{3,}`)

// AwaitedMember stands in for a member until its result is known.
func AwaitedMember(m analysis.Member) Member {
	label := m.Name + " " + cmp.Or(longFraction.ReplaceAllString(m.Value, "$1"), "unset")
	if (m.Name == "trace" || m.Name == "model") && m.Value != "" {
		label = m.Value
	}
	return Member{Name: m.Name, Value: m.Value, label: sample.Printable(label)}
}

// NewMember draws the named figures of one member's result.
func NewMember(of analysis.Member, r *analysis.Result, figures ...string) Member {
	m, r := AwaitedMember(of), asAsked(of, r)
	s := Scene{Result: r, inFamily: true}
	m.settings, m.ofModel = s.memberSettings()
	m.figures = map[string]plot.Figure{}
	for _, name := range figures {
		if p, _ := findPanel(name); p.figure != nil && (p.ofCourse || r.HasTraffic()) {
			f := p.figure(s)
			f.Curves = slices.DeleteFunc(f.Curves, func(c plot.Curve) bool { return name != "tails" && isAside(r, c) })
			m.figures[name] = f
		}
	}
	return m
}

// FamilyFigures names the figures of a view in which a family is drawn, and what they need.
// Those that it would only clutter have it when they are the main or the enlarged one.
func FamilyFigures(view, enlarged string) (names []string, wants analysis.Wants) {
	for _, t := range tilesOf(view) {
		if t.figure != nil && (!t.unpinned && !t.extra || t.rank == 1 || t.name == enlarged) {
			names, wants = append(names, t.name), wants.And(t.wants)
		}
	}
	return names, wants
}

// Awaited says whether the member has yet to be drawn.
func (m Member) Awaited() bool { return m.figures == nil }

// asAsked is a member's result with the choices that a family implies: few tail curves, and
// the model on show if one of its settings is what varies.
func asAsked(m analysis.Member, r *analysis.Result) *analysis.Result {
	asked := *r
	if slices.ContainsFunc(analysis.Settings, func(t analysis.Setting) bool { return t.Name == m.Name && t.Group == analysis.ModelGroup }) {
		asked.Scenario.Model = r.Scenario.Spec()
	}
	if asked.Scenario.Curves == nil {
		asked.Scenario.Curves = leadingCurves(&asked)
	}
	return &asked
}

// showsModel says whether a family draws the model: alone, or where the user has named one.
func showsModel(r *analysis.Result) bool { return r.Trace == nil || r.Scenario.Model.Model != nil }

// leadingCurves are a member's tail curves unless --curves names others.
func leadingCurves(r *analysis.Result) []string {
	switch {
	case r.Trace == nil && r.Target.PerArrival && r.Target.Noun != "":
		return []string{arrivalsCurve}
	case r.Trace == nil:
		return []string{analysis.Simulated}
	case showsModel(r):
		return []string{analysis.Replay, analysis.Simulated}
	case r.Target.PerArrival && r.Trace.Noun != "":
		return []string{arrivalsCurve}
	}
	return []string{analysis.Replay}
}

// isAside picks out what would clutter a family, such as a model that nobody asked for.
func isAside(r *analysis.Result, c plot.Curve) bool {
	return c.Role == plot.Aid || c.Role == plot.Remark || c.Role == plot.Model && !showsModel(r) || c.Shape == plot.Stacked
}

// mostListed is the most members that a legend names in full.
const mostListed = 9

// memberLook runs from cold to warm along a family. The members that the legend names have a
// marker each: all of them, or of many a spread with both ends.
func memberLook(index, count int) plot.Curve {
	inks := []canvas.Ink{canvas.Violet, canvas.Blue, canvas.Sky, canvas.Green, canvas.Gold, canvas.Orange, canvas.Red}
	if count <= 4 {
		inks = []canvas.Ink{canvas.Blue, canvas.Green, canvas.Gold, canvas.Red}
	}
	look := plot.Curve{Ink: inks[int(math.Round(float64(index*(len(inks)-1))/float64(max(1, count-1))-0.01))]}
	if every := (count-1)/mostListed + 1; index%every == 0 || index == count-1 {
		look.Marker = []rune("●▲■◆×abcde")[(index+every-1)/every]
	}
	return look
}

// build is a panel's figure: of the family where there is one, and otherwise of the result.
func (s Scene) build(p panel) plot.Figure {
	if p.name == Sweep {
		return s.sweep()
	}
	if f, ok := s.familyFigure(p); ok {
		return f
	}
	return p.figure(s)
}

// familySamples are buffers on a grid that is the same for every member, and that
// reaches far past one member's own axis.
func familySamples(x plot.Axis, mean float64) (buffers []float64) {
	const perDecade = 32
	if x.Scale == plot.Linear {
		buffers = []float64{0}
	}
	first := math.Floor(math.Log10(max(mean, 1e-300))) - 4
	for k := 0.0; k < 40*perDecade && (k < 12*perDecade || buffers[len(buffers)-1] < x.Max); k++ {
		buffers = append(buffers, math.Pow(10, first+k/perDecade))
	}
	return buffers
}

// familyFigure draws a figure of every member on one pair of axes. Colour and marker say which
// member a curve is of, and a dotted line that it is not of the first kind, such as the
// model beside the trace. A curve that all members share is drawn once, as it is.
func (s Scene) familyFigure(p panel) (f plot.Figure, ok bool) {
	name := p.name
	var drawn []plot.Figure
	for _, m := range s.Family {
		if one, has := m.figures[name]; has && one.Empty == "" {
			drawn = append(drawn, one)
		} else if has {
			f, ok = one, true
		}
	}
	if drawn == nil {
		return f, ok
	}
	f = s.commonFrame(name, drawn)
	shared, keys := drawShared(&f, drawn)
	// Traces may lead with different curves, such as a share of packets and one of time.
	mixed := slices.ContainsFunc(drawn, func(g plot.Figure) bool {
		return name == "tails" && len(g.Curves) == 1 && len(drawn[0].Curves) == 1 && kindOf(g.Curves[0]) != kindOf(drawn[0].Curves[0])
	})
	kinds := 0
	f.Legend = []plot.Curve{}
	for i, m := range s.Family {
		o := s.memberOverlay(i, m.figures[name], shared, mixed)
		o.drawOn(&f)
		for ; kinds < len(o.curves); kinds++ {
			key := inLook(o.curves[kinds], plot.Curve{Ink: canvas.Muted, Marker: '●'}, kinds)
			keys = append(keys, plot.Curve{Name: kindsAt(drawn, shared, kinds), Role: key.Role, Ink: key.Ink, Marker: key.Marker, Shape: key.Shape})
		}
	}
	switch {
	case kinds == 0 && len(drawn) == len(s.Family):
		return s.unvaried(p, f.Guides), true
	case mixed:
	case len(keys) == 1 && kinds == 1 && keys[0].Name != "":
		f.Title += ": " + keys[0].Name
	default:
		f.Legend = append(f.Legend, keys...)
	}
	if name == "variance" {
		line := noMemory(drawn[0].Curves[0], f.X)
		line.Ink = canvas.Muted // sky may be a member's
		f.Curves, f.Legend = append(f.Curves, line), append(f.Legend, line)
	}
	return f, true
}

// kindsAt names the kth of the curves that members do not share. Two models differ in their own formula.
func kindsAt(figures []plot.Figure, shared map[string]bool, k int) string {
	var names []string
	for _, f := range figures {
		own := slices.DeleteFunc(slices.Clone(f.Curves), func(c plot.Curve) bool { return shared[kindOf(c)] })
		if k < len(own) && !slices.Contains(names, kindOf(own[k])) {
			names = append(names, kindOf(own[k]))
		}
	}
	return strings.Join(names, " or ")
}

// drawShared draws once each curve that all the figures have, and returns their kinds and the curves as drawn.
func drawShared(f *plot.Figure, figures []plot.Figure) (kinds map[string]bool, curves []plot.Curve) {
	kinds = map[string]bool{}
	for _, c := range figures[0].Curves {
		if len(figures) == 1 || len(c.Y) == 0 || !inAll(figures, func(g plot.Figure) []plot.Curve { return g.Curves }, func(d plot.Curve) bool { return sameLine(c, d) }) {
			continue
		}
		if (c.Shape == plot.Line || c.Shape == plot.Steps) && !slices.ContainsFunc(f.Curves, func(d plot.Curve) bool { return d.Ink == canvas.Strong }) {
			c.Ink, c.Marker = canvas.Strong, '+'
		}
		c.Reference, kinds[kindOf(c)] = false, true
		f.Curves = append(f.Curves, c)
	}
	return kinds, slices.Clone(f.Curves)
}

// unvaried is the usual figure, for a family whose curves all coincide. Only its guides can
// fan out, such as the service rate over a trace.
func (s Scene) unvaried(p panel, shared []plot.Guide) plot.Figure {
	f, guides := p.figure(s), shared
	for i, m := range s.Family {
		own := m.figures[p.name].Guides
		if at := slices.IndexFunc(own, func(g plot.Guide) bool { return !slices.Contains(shared, g) }); at >= 0 {
			guides = append(guides, plot.Guide{Horizontal: own[at].Horizontal, At: own[at].At, Label: m.label, Ink: memberLook(i, len(s.Family)).Ink})
		}
	}
	if len(guides) > len(shared) {
		f.Guides = guides
	} else {
		f.Title += ", at any " + s.Family[0].Name
	}
	return f
}

func sameLine(a, b plot.Curve) bool {
	return kindOf(a) == kindOf(b) && slices.Equal(a.X, b.X) && slices.Equal(a.Y, b.Y)
}

func inAll[T plot.Curve | plot.Guide](figures []plot.Figure, parts func(plot.Figure) []T, is func(T) bool) bool {
	return !slices.ContainsFunc(figures, func(f plot.Figure) bool { return !slices.ContainsFunc(parts(f), is) })
}

// commonFrame is an empty figure with axes that take in all of these, and the guides that they share.
func (s Scene) commonFrame(name string, figures []plot.Figure) plot.Figure {
	f := figures[0]
	f.Note = "" // it is of the first member alone
	f.Curves, f.Guides = nil, slices.DeleteFunc(slices.Clone(f.Guides), func(g plot.Guide) bool {
		return !inAll(figures, func(f plot.Figure) []plot.Guide { return f.Guides }, func(h plot.Guide) bool { return g == h })
	})
	widen := func(a *plot.Axis, b plot.Axis) {
		if a.Unit != b.Unit || a.Notation != b.Notation || a.Notation == plot.Prefixed && a.Name != b.Name {
			f.Empty = "the members are in different units, so they cannot share these axes; give them the same --unit and a --slot"
		} else if a.Name != b.Name {
			a.Name, _, _ = strings.Cut(a.Name, ", ")
		}
		a.Min, a.Max = min(a.Min, b.Min), max(a.Max, b.Max)
	}
	for _, other := range figures[1:] {
		widen(&f.X, other.X)
		widen(&f.Y, other.Y)
	}
	f.X, f.Y = s.frame("family "+name, f.X, f.Y, []float64{f.X.Max}, []float64{f.Y.Max})
	return f
}

// memberSettings are the parts of a caption, with the model's name apart from its parameters, which may vary.
func (s Scene) memberSettings() (parts, ofModel []string) {
	parts = s.settings()
	if s.Sources() == nil { // the result of sizing alone
		return append([]string{sample.Printable(cmp.Or(strings.Join(s.Scenario.Traces, " "), s.Scenario.Model.String()))}, parts...), nil
	}
	if s.Model != nil {
		ofModel = []string{"model " + s.Spec.Model.Name, shapeParams(s.Spec), s.seed()}
	}
	return append(parts, ofModel...), ofModel
}

// sharedSettings are the parts of a caption that hold for every member.
func (s Scene) sharedSettings(withModel bool) []string {
	parts := slices.Clone(s.Family[0].settings)
	for _, m := range s.Family {
		parts = slices.DeleteFunc(parts, func(part string) bool {
			return part == "" || !slices.Contains(m.settings, part) || !withModel && slices.Contains(m.ofModel, part)
		})
	}
	return append(parts, "varying "+s.Family[0].Name)
}
