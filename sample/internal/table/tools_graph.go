package table

import (
	"slices"
	"strings"

	"mfq/sample/internal/slots"
)

// graphTools export the data behind a graph.
var graphTools = []tool{
	{
		name: "netdata", columns: []string{"time", "received|InOctets|sent|OutOctets"}, fits: isNetdata,
		time: "time", values: []string{"received|InOctets", "sent|OutOctets"}, kind: slots.Rate, unit: "kbit/s", mirrored: true,
	},
	{
		name: "netdata", columns: []string{"time", "reads|writes"}, fits: isNetdata,
		time: "time", values: []string{"reads", "writes"}, kind: slots.Rate, unit: "KiB/s", mirrored: true,
	},
	{name: "rrdtool fetch", lines: rrdtoolLines, time: "time", kind: slots.Rate, adjust: func(t *tool, p *plan) {
		if p.opt.ValueCol == "" {
			t.values = p.namesLike(rrdTraffic, true)
		}
	}},
	{name: "Cacti", fits: isCacti, kind: slots.Rate, adjust: func(t *tool, p *plan) {
		if p.opt.ValueCol == "" {
			t.values = p.namesLike(cactiTraffic, true)
		}
	}},
	{name: "PRTG", fits: isPRTG, timeUnit: day, adjust: adjustPRTG},
	{name: "Grafana CSV", columns: []string{"Series", "Time", "Value"}, time: "Time", values: []string{"Value"}, series: []string{"Series"}},
	{name: "Grafana CSV", fits: isGrafanaByColumns, time: "Time", adjust: func(t *tool, p *plan) {
		for _, c := range p.columns[1:] {
			t.values = append(t.values, c.name)
		}
		if strings.HasPrefix(t.values[0], "{") { // rate() drops the metric's name
			t.kind = slots.Rate
		}
	}},
}

// isNetdata goes by what a user's own table of these names would not do: draw the
// second direction below the axis, or list fractions newest first. One direction alone
// has to be newest first.
func isNetdata(l *layout) bool {
	numbers := l.where(func(c *column) bool { return c.shape == numberShape && c != l.named("time") })
	isPair := l.has("received|InOctets", "sent|OutOctets") || l.has("reads", "writes")
	isAlone := len(l.columns) == 2 && len(numbers) == 1 && l.columns[0].name == "time"
	if !isAlone && (!isPair || len(numbers) != 2) || len(l.rows) < 2 || numbers[0].suffix != "" {
		return false
	}
	isNewestFirst := l.rows[0].cell(0) > l.rows[1].cell(0) && l.rows[0].cell(0) > l.rows[len(l.rows)-1].cell(0)
	return slices.ContainsFunc(numbers, (*column).isMirrored) && (isPair || isNewestFirst) || isNewestFirst && !numbers[0].isWhole()
}

var (
	rrdRow       = lazily(`(?i)^ *\d{9,10}:( +(-?\d[.,]\d+e[-+]\d+|-?nan\S*|-?inf))+\s*$`)
	rrdTraffic   = lazily(`(?i)^(traffic_(in|out)|ds[01]|[rt]x|in|out|(if)?(hc)?(in|out)_?octets)$`)
	cactiTraffic = lazily(`(?i)^(inbound|outbound|traffic[ _](in|out)|in|out):?$`)
)

func rrdtoolLines(lines []string) (dialect, bool) {
	top := sampleOf(lines)
	if len(top) < 2 || !mostly(top[1:], rrdRow.MatchString) {
		return dialect{}, false
	}
	names := append([]string{"time"}, strings.Fields(top[0])...)
	if rrdRow.MatchString(top[0]) {
		names = append(names[:1], make([]string, len(names)-2)...)
	}
	respell := strings.NewReplacer(":", "", ",", ".", "(ind)", "")
	return dialect{names: names, extract: func(line string, cells []string) []string {
		if line == top[0] && !rrdRow.MatchString(line) {
			return nil
		}
		return splitAtSpaces(respell.Replace(line), cells)
	}}, true
}

func isCacti(l *layout) bool {
	return slices.ContainsFunc(l.titles, func(line string) bool {
		return strings.Contains(line, "Vertical Label") || strings.Contains(line, "Host ID")
	})
}

// isPRTG holds in any language: each column is followed by its raw twin.
func isPRTG(l *layout) bool {
	return len(l.columns) >= 4 && l.columns[1].name == l.columns[0].name+"(RAW)" && l.columns[1].shape == numberShape
}

// adjustPRTG finds the channels whose formatted twins are in bytes, or else in bits a
// second. Raw volumes are bytes, and raw speeds are bytes a second.
func adjustPRTG(t *tool, p *plan) {
	t.time = p.columns[1].name
	var volumes, speeds []string
	for _, c := range p.columns {
		u, _ := parseUnit(c.suffix)
		switch raw := c.name + "(RAW)"; {
		case !isData(u.word) || !p.has(raw):
		case u.per == 0:
			volumes = append(volumes, raw)
		default:
			speeds = append(speeds, raw)
		}
	}
	t.values, t.kind, t.unit = volumes, slots.Series, "B"
	asked, _ := p.find("", p.opt.ValueCol)
	if len(volumes) == 0 || asked != nil && slices.Contains(speeds, asked.name) {
		t.values, t.kind, t.unit = speeds, slots.Rate, "B/s"
	}
	switch {
	case len(t.values) == 0:
		t.kind, t.unit = slots.Unknown, ""
	case len(t.values) == 3 && asked == nil: // the total comes before its two directions
		t.values = t.values[1:]
	}
}

// isGrafanaByColumns recognises series joined by time: all have a unit of one kind
// in their cells, or are named by Prometheus labels.
func isGrafanaByColumns(l *layout) bool {
	if len(l.columns) < 2 || !strings.EqualFold(l.columns[0].name, "Time") {
		return false
	}
	if metric, _, labelled := strings.Cut(l.columns[1].name, "{"); labelled {
		return !slices.ContainsFunc(l.columns[2:], func(c *column) bool { return !strings.HasPrefix(c.name, metric+"{") })
	}
	first, isUnit := parseUnit(l.columns[1].suffix)
	return isUnit && len(l.columns) > 2 && !slices.ContainsFunc(l.columns[2:], func(c *column) bool {
		u, _ := parseUnit(c.suffix)
		return c.shape != blankShape && (u.word != first.word || u.per != first.per)
	})
}
