package plot

import (
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"mfq/views/canvas"
)

// A legendEntry is a name, and what paints its sample; nil for a curve that is absent.
type legendEntry struct {
	name   string
	sample func(page draw.Canvas, box vg.Rectangle)
}

// pictureLegend names the curves, their bands and the dashes. Nothing is written on a picture's curves.
func (f Figure) pictureLegend() (entries []legendEntry) {
	for _, c := range f.legend() {
		entry := legendEntry{name: c.Name}
		if c.Absent == "" {
			entry.sample = c.paintSample
		}
		entries = append(entries, entry)
	}
	entries = append(entries, f.bandEntries()...)
	if f.tentative() {
		dashes := Curve{Role: Remark, Ink: canvas.Muted, Tentative: 1}
		entries = append(entries, legendEntry{"little evidence", dashes.paintSample})
	}
	return entries
}

// bandEntries has one entry for each kind of band, in grey if several curves have it.
func (f Figure) bandEntries() (entries []legendEntry) {
	for _, c := range f.layers() {
		if low, _ := f.band(c); low == nil {
			continue
		}
		name := "shaded: " + c.bandName()
		if at := slices.IndexFunc(entries, func(e legendEntry) bool { return e.name == name }); at >= 0 {
			entries[at].sample = shade(canvas.Muted)
		} else {
			entries = append(entries, legendEntry{name, shade(c.Ink)})
		}
	}
	return entries
}

func shade(ink canvas.Ink) func(draw.Canvas, vg.Rectangle) {
	colour := ink.OnPaper()
	colour.A = bandAlpha
	return func(page draw.Canvas, box vg.Rectangle) {
		page.SetColor(colour)
		page.Fill(box.Path())
	}
}

func (c Curve) paintSample(page draw.Canvas, box vg.Rectangle) {
	middle := box.Min.Add(box.Max).Scale(0.5)
	line := lineStyle(c, c.Role == Remark && c.Tentative > 0)
	if c.Shape == Area {
		line.Width = 7
	}
	if c.Shape == Stacked {
		paintLayer(page, c, box)
	} else if c.Shape != Points {
		page.StrokeLine2(line, box.Min.X, middle.Y, box.Max.X, middle.Y)
	}
	paintMarker(page, c, middle)
}

// paintLegend flows the legend under the caption, where it can hide no curve, and
// returns the height that it ends at.
func (f Figure) paintLegend(page draw.Canvas) vg.Length {
	const sampleWidth, lineHeight = 22, 16
	style := lettering(11, canvas.Plain)
	style.YAlign = text.YCenter
	at := vg.Point{X: page.Min.X, Y: page.Max.Y - lineHeight}
	for _, entry := range f.pictureLegend() {
		name := fitText(style, entry.name, page.Size().X-sampleWidth-5)
		if at.X > page.Min.X && at.X+sampleWidth+5+style.Width(name) > page.Max.X {
			at = vg.Point{X: page.Min.X, Y: at.Y - lineHeight}
		}
		if entry.sample != nil {
			entry.sample(page, vg.Rectangle{Min: vg.Point{X: at.X, Y: at.Y - 5}, Max: vg.Point{X: at.X + sampleWidth, Y: at.Y + 5}})
			at.X += sampleWidth + 5
		}
		page.FillText(style, at, name)
		at.X += style.Width(name) + 16
	}
	return at.Y
}
