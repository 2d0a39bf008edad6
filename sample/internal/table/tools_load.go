package table

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"
	"time"

	"mfq/sample/internal/slots"
)

// loadTools are load generators, servers and simulators.
var loadTools = append([]tool{
	{name: "iperf", lines: iperfLines, time: "start", timeUnit: time.Second, end: "end", values: []string{"bytes"}, kind: slots.Series, series: []string{"direction"}},
	{name: "HAProxy log", lines: haproxyLines, time: "time", values: []string{"bytes"}, kind: slots.Events},
	{name: "Squid log", lines: squidLines, time: "time", values: []string{"bytes"}, kind: slots.Events},
	{name: "W3C log", columns: []string{"time", "sc-bytes"}, values: []string{"sc-bytes"}, kind: slots.Events},
	{name: "hey CSV", columns: []string{"response-time", "status-code", "offset"},
		time: "offset", timeUnit: time.Second, values: []string{noColumn}, unit: "requests"},
	{name: "k6 CSV", columns: []string{"metric_name", "timestamp", "metric_value"}, fits: hasK6Tags,
		time: "timestamp", values: []string{"metric_value"}, kind: slots.Events, adjust: pickK6Metric},
	{name: "k6 JSON", columns: []string{"metric", "type", "data.time", "data.value"},
		time: "data.time", values: []string{"data.value"}, kind: slots.Events, where: []string{"type=Point"}, adjust: pickK6Metric},
	{name: "Locust history", columns: []string{"Timestamp", "Name", "Total Request Count"},
		time: "Timestamp", values: []string{"Total Request Count"}, kind: slots.Counter, unit: "requests", where: []string{"Name=Aggregated"},
		adjust: func(t *tool, p *plan) {
			if p.opt.whereValue("Name") != "" {
				t.series = []string{"Type"}
			}
		}},
	{columns: []string{"Name", "Request Count", "Median Response Time"},
		refusal: errors.New("this is Locust's summary, which has no times; read the file whose name ends in _stats_history.csv")},
	{name: "JMeter results", columns: []string{"timeStamp", "elapsed", "label"}, adjust: asJMeter},
	{name: "JMeter results", fits: isBareJMeter, adjust: asJMeter},
	{name: "fio log", fits: isFioLog, time: "time", timeUnit: time.Millisecond, adjust: asFioLog},
}, simulators...)

func hasK6Tags(l *layout) bool {
	return l.has("extra_tags") || l.firstHeld("metric_name", "http_reqs", "vus", "iterations") != ""
}

// pickK6Metric adds up a counter's values. Of a metric that is no amount, it counts the samples.
func pickK6Metric(t *tool, p *plan) {
	column := p.named("metric_name|metric").name
	metric := strings.ToLower(p.opt.whereValue(column))
	if metric == "" {
		metric = cmp.Or(p.firstHeld(column, "http_reqs", "grpc_req_duration", "ws_msgs_sent", "iterations"), "http_reqs")
		t.where, t.note = append(slices.Clip(t.where), column+"="+metric), "only "+metric+" (--where "+column+"=data_received picks bytes)"
	}
	switch {
	case strings.HasSuffix(metric, "data_sent") || strings.HasSuffix(metric, "data_received"):
		t.unit = "bytes"
	case metric == "http_reqs":
		t.unit = "requests"
	case strings.Contains(metric, "_req_"):
		t.values, t.unit = []string{noColumn}, "requests"
	case strings.HasSuffix(metric, "duration"):
		t.values = []string{noColumn}
	default:
		t.unit = "events"
	}
}

// isBareJMeter knows results that were saved without their header by the column of successes.
func isBareJMeter(l *layout) bool {
	const success = 7
	if l.header != nil || len(l.columns) < 10 || epochUnit(l.columns[0].median()) != time.Millisecond {
		return false
	}
	return !slices.ContainsFunc(l.rows, func(r row) bool { return r.cell(success) != "true" && r.cell(success) != "false" })
}

var subResultLabel = lazily(`^(.+)-\d+$`)

// asJMeter leaves out the rows whose bytes other rows hold too: a transaction's
// total, and the redirects and embedded resources of a page.
func asJMeter(t *tool, p *plan) {
	if p.header == nil && !p.has("label") {
		names := []string{"timeStamp", "elapsed", "label", "responseCode", "responseMessage", "threadName", "dataType", "success", "failureMessage", "bytes"}
		if p.columns[8].shape == numberShape {
			names = slices.Delete(names, 8, 9)
		}
		p.setNames(names)
	}
	t.time, t.values, t.kind, t.unit = "timeStamp", []string{"bytes", "sentBytes"}, slots.Events, "bytes"
	if !p.has("bytes|sentBytes") {
		t.values, t.unit = []string{noColumn}, "requests"
	}
	if p.opt.whereValue("label") != "" {
		return
	}
	leaveOut := func(c *column, what string, repeats func(cell string) bool) {
		if c == nil || !slices.ContainsFunc(p.rows, func(r row) bool { return !repeats(r.cell(c.index)) }) {
			return
		}
		p.filters = append(p.filters, filter{column: c, passes: func(cell string) bool { return !repeats(cell) }})
		if slices.ContainsFunc(p.rows, func(r row) bool { return repeats(r.cell(c.index)) }) {
			p.notes = append(p.notes, "without "+what)
		}
	}
	label, message, pages := p.named("label"), p.named("responseMessage"), map[string]bool{}
	isTransaction := func(cell string) bool { return strings.HasPrefix(cell, "Number of samples in transaction") }
	for _, r := range p.rows {
		if message == nil || !isTransaction(r.cell(message.index)) {
			pages[r.cell(label.index)] = true
		}
	}
	leaveOut(message, "the totals of transactions", isTransaction)
	leaveOut(label, "sub-results", func(cell string) bool {
		m := subResultLabel.FindStringSubmatch(cell)
		return m != nil && pages[m[1]] && pages[m[1]+"-0"]
	})
}

// isFioLog looks for the time, a value, a direction (read, write or trim) and a block size.
func isFioLog(l *layout) bool {
	const trim, sector = 2, 512
	if l.header != nil || len(l.columns) < 4 || len(l.columns) > 8 || l.separator == 0 || l.separator == spaces {
		return false
	}
	direction := fioDirection(l)
	for _, c := range l.columns[:direction+2] {
		if len(c.numbers) == 0 || !c.isWhole() || slices.Min(c.numbers) < 0 {
			return false
		}
	}
	sizes := l.columns[direction+1].numbers
	// Saved again with another separator, only a log of averages is distinct enough.
	isDistinct := strings.Count(l.preview[len(l.preview)-1], ", ") >= 3 || len(l.columns) >= 5 && slices.Max(sizes) == 0 && l.columns[0].numbers[0] >= 100
	return isDistinct && slices.Max(l.columns[direction].numbers) <= trim && epochUnit(l.columns[0].median()) != time.Second &&
		!slices.ContainsFunc(sizes, func(size float64) bool { return int64(size)%sector != 0 })
}

// fioDirection finds that column, which comes after each window's maximum if that is logged too.
func fioDirection(l *layout) int {
	if len(l.columns) >= 6 && l.columns[2].median() >= max(l.columns[1].median(), 3) && l.columns[4].median() == 0 {
		return 3
	}
	return 2
}

var fioLogName = lazily(`_(bw|iops|[cs]?lat)\b`)

// asFioLog reads a log of single I/Os by their sizes, whatever it measures. Logs of
// averages all look alike, so only the name that fio gave the file tells them apart.
func asFioLog(t *tool, p *plan) {
	p.setNames(slices.Delete([]string{"time", "value", "maximum", "direction", "size"}, fioDirection(p.layout), 3))
	if !holdsFioAverages(p.layout) {
		t.values, t.kind, t.unit = []string{"size"}, slots.Events, "bytes"
		return
	}
	t.values, t.kind, t.unit, t.series = []string{"value"}, slots.Rate, "KiB/s", []string{"direction"}
	switch measure := fioLogName.FindString(p.opt.FileName); {
	case strings.HasSuffix(measure, "lat") && p.opt.ValueCol == "":
		t.refusal = errors.New("this is fio's log of mean latencies, which are not traffic; read the _bw or _iops log")
	case measure == "_iops" || p.opt.Unit != "" && !isData(p.opt.Unit):
		t.unit = "requests/s"
	case measure == "":
		p.warnings = append(p.warnings, "taken as fio's bandwidth log, in KiB/s; for its IOPS log, pass --unit requests")
	}
}

// holdsFioAverages goes by a block size of 0 or, as older versions give one, by a slow and steady step.
func holdsFioAverages(l *layout) bool {
	const shortestWindow = 100 // ms
	times := slices.Compact(slices.Clone(l.columns[0].numbers))
	var steps column
	for i := 1; i < len(times); i++ {
		if step := times[i] - times[i-1]; step > 2 { // less is the other direction of the same window
			steps.numbers = append(steps.numbers, step)
		}
	}
	window := steps.median()
	steady := len(slices.DeleteFunc(steps.numbers, func(step float64) bool { return math.Abs(step-window) > window/5 }))
	isSlow := window >= shortestWindow && steady > 1 && steady*3 > len(l.rows)
	return slices.Max(l.named("size").numbers) == 0 || isSlow && slices.Max(l.columns[1].numbers) > 1
}
