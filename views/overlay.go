package views

import (
	"cmp"
	"slices"
	"strings"

	"mfq/views/canvas"
	"mfq/views/internal/wording"
	"mfq/views/plot"
)

// An overlay is another scenario in a figure: a pin, or one member of a family.
type overlay struct {
	look   plot.Curve   // its ink and marker, and its entry in the legend
	curves []plot.Curve // as its own figure has them
	// label goes before the name of each curve. Without one, the look's name stands for them all.
	label            string
	listed, labelled bool // in the legend, and at the end of its first line
}

func (o overlay) drawOn(f *plot.Figure) {
	for k, c := range o.curves {
		c = inLook(c, o.look, k)
		c.Unlabelled = k > 0 || !o.labelled
		if c.Series = cmp.Or(c.Series, c.Name); o.label != "" {
			c.Series = o.label + ": " + c.Series
		} else if k == 0 {
			c.Series = o.look.Series
		}
		switch {
		case o.label != "" && c.Unlabelled:
			c.Name, c.ShortName = o.label+": "+c.Name, ""
		case o.label != "":
			c.Name, c.ShortName = o.label+": "+c.Name, o.label
		case k == 0:
			c.Name, c.ShortName = o.look.Name, o.look.ShortName
		}
		f.Curves = append(f.Curves, c)
	}
	if o.listed && f.Legend != nil {
		f.Legend = append(f.Legend, o.look)
	}
}

// inLook gives the kth of an overlay's curves its look. A faint one keeps only its line; in any
// other, the curves after the first are dotted.
func inLook(c, look plot.Curve, k int) plot.Curve {
	c.Ink, c.Reference, c.Base, c.Low, c.High = look.Ink, false, nil, nil, nil
	if c.Shape == plot.Area {
		c.Shape = plot.Envelope
	}
	switch {
	case look.Faint:
		return plot.Curve{Ink: c.Ink, Faint: true, Shape: c.Shape, X: c.X, Y: c.Y, Tentative: c.Tentative}
	case c.Shape == plot.Points:
	case k == 0:
		c.Marker = look.Marker
	case k == 1:
		c.Marker = secondMarker(look.Marker)
	default:
		c.Marker = rune('1' + k)
	}
	if k > 0 && c.Shape == plot.Line {
		c.Shape = plot.Dotted
		for len(c.Y) > 0 && c.Y[len(c.Y)-1] == 0 { // a dotted line would plunge to it
			c.X, c.Y, c.Tentative = c.X[:len(c.Y)-1], c.Y[:len(c.Y)-1], max(0, c.Tentative-1)
		}
	}
	return c
}

// pinOverlay has the lines of the pinned result, on the axes of f, which it may widen.
func (s Scene) pinOverlay(p panel, f *plot.Figure) overlay {
	if s.Pinned == nil || p.figure == nil || p.unpinned || f.Empty != "" || s.Pinned.Units.Work != s.Units.Work || !p.ofCourse && !s.Pinned.HasTraffic() {
		return overlay{}
	}
	old := p.figure(Scene{Result: s.Pinned, small: s.small, inLesson: s.inLesson, imposed: &[2]plot.Axis{f.X, f.Y}})
	if p.pinned != nil {
		old.Curves = p.pinned(s, f, old)
	}
	omit(&old, s.Scenario.Omit, false, s.hasTrace())
	lines := slices.DeleteFunc(old.Curves, func(c plot.Curve) bool { return len(c.Y) == 0 || c.Shape == plot.Dotted || c.Shape == plot.Points })
	if len(lines) == 0 {
		return overlay{}
	}
	look := plot.Curve{Name: "pinned: " + wording.Differences(s.Result, s.Pinned), ShortName: "pinned", Ink: canvas.Muted, Faint: true, Shape: lines[0].Shape}
	if wording.CuredSince(s.Result, s.Pinned) != nil {
		look.ShortName = "before the cure"
	} else if brief := strings.Replace(look.Name, " at "+s.Pinned.Units.Rate(s.Pinned.Service), "", 1); len(brief) <= 44 {
		look.ShortName = brief
	}
	return overlay{look: through(look, lines[0].X, lines[0].Y), curves: lines, listed: true}
}

// memberOverlay has the curves of the ith member's figure that are not of a shared kind. If the
// members' kinds are mixed, its entry in the legend names its own.
func (s Scene) memberOverlay(i int, own plot.Figure, shared map[string]bool, mixed bool) overlay {
	m, look := s.Family[i], memberLook(i, len(s.Family))
	look.Name, look.Absent = m.label, own.Empty
	if m.Awaited() {
		look.Name += " …"
	} else if mixed && own.Curves != nil {
		look.Name += ": " + own.Curves[0].Name
	}
	look.ShortName = look.Name
	if i > 0 {
		look.ShortName = strings.TrimPrefix(look.Name, m.Name+" ")
	}
	curves := slices.DeleteFunc(slices.Clone(own.Curves), func(c plot.Curve) bool { return shared[kindOf(c)] || own.Empty != "" })
	if len(curves) == 1 {
		look.Absent = curves[0].Absent
	}
	return overlay{look: look, curves: curves, label: m.label, listed: look.Marker != 0, labelled: len(s.Family) <= mostListed}
}
