package tools

import (
	"slices"
	"strings"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/lazy"
	"mfq/sample/internal/slots"
	"mfq/sample/internal/table"
)

// graphTools export the data behind a graph.
var graphTools = []tool{
	{
		name: "netdata", columns: []string{"time", "received|InOctets|sent|OutOctets"}, fits: isNetdata,
		hints: table.Hints{Time: "time", Values: []string{"received|InOctets", "sent|OutOctets"}, Kind: slots.Rate, Unit: "kbit/s", Mirrored: true},
	},
	{
		name: "netdata", columns: []string{"time", "reads|writes"}, fits: isNetdata,
		hints: table.Hints{Time: "time", Values: []string{"reads", "writes"}, Kind: slots.Rate, Unit: "KiB/s", Mirrored: true},
	},
	{name: "rrdtool fetch", lines: rrdtoolLines, adjust: valuesLike(rrdTraffic), hints: table.Hints{Time: "time", Kind: slots.Rate}},
	{name: "Cacti", fits: isCacti, adjust: valuesLike(cactiTraffic), hints: table.Hints{Kind: slots.Rate}},
	{name: "PRTG", fits: isPRTG, adjust: adjustPRTG, hints: table.Hints{TimeUnit: cell.Day}},
	{name: "Grafana CSV", columns: []string{"Series", "Time", "Value"},
		hints: table.Hints{Time: "Time", Values: []string{"Value"}, Series: []string{"Series"}}},
	{name: "Grafana CSV", fits: isGrafanaByColumns, hints: table.Hints{Time: "Time"}, adjust: func(h *table.Hints, l *table.Layout, opt table.Options) {
		for _, c := range l.Columns[1:] {
			h.Values = append(h.Values, c.Name)
		}
		if strings.HasPrefix(h.Values[0], "{") { // rate() drops the metric's name
			h.Kind = slots.Rate
		}
	}},
}

// RRDExport advises on the rows of rrdtool xport.
var RRDExport = tool{adjust: valuesLike(rrdTraffic), hints: table.Hints{Time: "time", Kind: slots.Rate}}.advise

// isNetdata goes by what a user's own table of these names would not do: draw the
// second direction below the axis, or list fractions newest first. One direction alone
// has to be newest first.
func isNetdata(l *table.Layout) bool {
	numbers := l.Where(func(c *table.Column) bool { return c.Shape == cell.NumberShape && c != l.Named("time") })
	isPair := l.Has("received|InOctets", "sent|OutOctets") || l.Has("reads", "writes")
	isAlone := len(l.Columns) == 2 && len(numbers) == 1 && l.Columns[0].Name == "time"
	if !isAlone && (!isPair || len(numbers) != 2) || len(l.Rows) < 2 || numbers[0].Suffix != "" {
		return false
	}
	isNewestFirst := l.Rows[0].Cell(0) > l.Rows[1].Cell(0) && l.Rows[0].Cell(0) > l.Rows[len(l.Rows)-1].Cell(0)
	return slices.ContainsFunc(numbers, (*table.Column).IsMirrored) && (isPair || isNewestFirst) || isNewestFirst && !numbers[0].IsWhole()
}

var (
	rrdRow       = lazy.Compile(`(?i)^ *\d{9,10}:( +(-?\d[.,]\d+e[-+]\d+|-?nan\S*|-?inf))+\s*$`)
	rrdTraffic   = lazy.Compile(`(?i)^(traffic_(in|out)|ds[01]|[rt]x|in|out|(if)?(hc)?(in|out)_?octets)$`)
	cactiTraffic = lazy.Compile(`(?i)^(inbound|outbound|traffic[ _](in|out)|in|out):?$`)
)

func rrdtoolLines(lines []string) (table.Dialect, bool) {
	top := table.SampleOf(lines)
	if len(top) < 2 || !table.Mostly(top[1:], rrdRow.MatchString) {
		return table.Dialect{}, false
	}
	names := append([]string{"time"}, strings.Fields(top[0])...)
	if rrdRow.MatchString(top[0]) {
		names = append(names[:1], make([]string, len(names)-2)...)
	}
	respell := strings.NewReplacer(":", "", ",", ".", "(ind)", "")
	return table.Dialect{Names: names, Extract: func(line string, cells []string) []string {
		if line == top[0] && !rrdRow.MatchString(line) {
			return nil
		}
		return table.SplitAtSpaces(respell.Replace(line), cells)
	}}, true
}

func isCacti(l *table.Layout) bool {
	return slices.ContainsFunc(l.Titles, func(line string) bool {
		return strings.Contains(line, "Vertical Label") || strings.Contains(line, "Host ID")
	})
}

// isPRTG holds in any language: each column is followed by its raw twin.
func isPRTG(l *table.Layout) bool {
	return len(l.Columns) >= 4 && l.Columns[1].Name == l.Columns[0].Name+"(RAW)" && l.Columns[1].Shape == cell.NumberShape
}

// adjustPRTG finds the channels whose formatted twins are in bytes, or else in bits a
// second. Raw volumes are bytes, and raw speeds are bytes a second.
func adjustPRTG(h *table.Hints, l *table.Layout, opt table.Options) {
	h.Time = l.Columns[1].Name
	var volumes, speeds []string
	for _, c := range l.Columns {
		u, _ := cell.ParseUnit(c.Suffix)
		switch raw := c.Name + "(RAW)"; {
		case !cell.IsData(u.Word) || !l.Has(raw):
		case u.Per == 0:
			volumes = append(volumes, raw)
		default:
			speeds = append(speeds, raw)
		}
	}
	h.Values, h.Kind, h.Unit = volumes, slots.Series, "B"
	asked, _ := l.Find("", opt.ValueCol)
	if len(volumes) == 0 || asked != nil && slices.Contains(speeds, asked.Name) {
		h.Values, h.Kind, h.Unit = speeds, slots.Rate, "B/s"
	}
	switch {
	case len(h.Values) == 0:
		h.Kind, h.Unit = slots.Unknown, ""
	case len(h.Values) == 3 && asked == nil: // the total comes before its two directions
		h.Values = h.Values[1:]
	}
}

// isGrafanaByColumns recognises series joined by time: all have a unit of one kind
// in their cells, or are named by Prometheus labels.
func isGrafanaByColumns(l *table.Layout) bool {
	if len(l.Columns) < 2 || !strings.EqualFold(l.Columns[0].Name, "Time") {
		return false
	}
	if metric, _, labelled := strings.Cut(l.Columns[1].Name, "{"); labelled {
		return !slices.ContainsFunc(l.Columns[2:], func(c *table.Column) bool { return !strings.HasPrefix(c.Name, metric+"{") })
	}
	first, isUnit := cell.ParseUnit(l.Columns[1].Suffix)
	return isUnit && len(l.Columns) > 2 && !slices.ContainsFunc(l.Columns[2:], func(c *table.Column) bool {
		u, _ := cell.ParseUnit(c.Suffix)
		return c.Shape != cell.BlankShape && (u.Word != first.Word || u.Per != first.Per)
	})
}
