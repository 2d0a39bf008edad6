package tools

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"
	"time"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/lazy"
	"mfq/sample/internal/slots"
	"mfq/sample/internal/table"
)

// loadTools are load generators and servers.
var loadTools = []tool{
	{name: "iperf", lines: iperfLines,
		hints: table.Hints{Time: "start", TimeUnit: time.Second, End: "end", Values: []string{"bytes"}, Kind: slots.Series,
			Series: []string{"direction"}}},
	{name: "HAProxy log", lines: haproxyLines, hints: table.Hints{Time: "time", Values: []string{"bytes"}, Kind: slots.Events,
		Service: table.Service{Column: "duration", Unit: time.Millisecond}}},
	{name: "Squid log", lines: squidLines, hints: table.Hints{Time: "time", Values: []string{"bytes"}, Kind: slots.Events,
		Service: table.Service{Column: "duration", Unit: time.Millisecond, AtEnd: true}}},
	{name: "W3C log", columns: []string{"time", "sc-bytes"}, adjust: findTimeTaken, hints: table.Hints{Values: []string{"sc-bytes"}, Kind: slots.Events}},
	{name: "W3C log", columns: []string{"time", "cs-uri-stem|cs-method", "sc-status"}, adjust: findTimeTaken,
		hints: table.Hints{Values: []string{table.NoColumn}, Unit: "requests", Note: "no sizes without the field sc-bytes"}},
	{name: "hey CSV", columns: []string{"response-time", "status-code", "offset"},
		hints: table.Hints{Time: "offset", TimeUnit: time.Second, Values: []string{table.NoColumn}, Unit: "requests",
			Service: table.Service{Column: "response-time", Unit: time.Second}}},
	{name: "k6 CSV", columns: []string{"metric_name", "timestamp", "metric_value"}, fits: hasK6Tags, adjust: pickK6Metric,
		hints: table.Hints{Time: "timestamp", Values: []string{"metric_value"}, Kind: slots.Events}},
	{name: "k6 JSON", columns: []string{"metric", "type", "data.time", "data.value"}, adjust: pickK6Metric,
		hints: table.Hints{Time: "data.time", Values: []string{"data.value"}, Kind: slots.Events, Where: []string{"type=Point"}}},
	{name: "Locust history", columns: []string{"Timestamp", "Name", "Total Request Count"},
		hints: table.Hints{Time: "Timestamp", Values: []string{"Total Request Count"}, Kind: slots.Counter, Unit: "requests",
			Where: []string{"Name=Aggregated"}}, adjust: func(h *table.Hints, l *table.Layout, opt table.Options) {
			if opt.WhereValue("Name") != "" {
				h.Series = []string{"Type"}
			}
		}},
	{columns: []string{"Name", "Request Count", "Median Response Time"},
		hints: table.Hints{Refusal: errors.New("this is Locust's summary, which has no times; read the file whose name ends in _stats_history.csv")}},
	{name: "JMeter results", columns: []string{"timeStamp", "elapsed", "label"}, adjust: asJMeter},
	{name: "JMeter results", fits: isBareJMeter, adjust: asJMeter},
	{name: "fio log", fits: isFioLog, adjust: asFioLog, hints: table.Hints{Time: "time", TimeUnit: time.Millisecond}},
}

func hasK6Tags(l *table.Layout) bool {
	return l.Has("extra_tags") || firstHeld(l, "metric_name", "http_reqs", "vus", "iterations") != ""
}

// pickK6Metric adds up a counter's values. Of a metric that is no amount, it counts the samples.
func pickK6Metric(h *table.Hints, l *table.Layout, opt table.Options) {
	column := l.Named("metric_name|metric").Name
	metric := strings.ToLower(opt.WhereValue(column))
	timed := cmp.Or(metric, firstHeld(l, column, "http_req_duration", "grpc_req_duration", "iteration_duration"))
	if strings.HasSuffix(timed, "duration") || timed == "http_req_waiting" {
		h.Service = table.Service{Column: h.Values[0], Unit: time.Millisecond, AtEnd: metric != "" || opt.ServiceCol != ""}
	}
	if metric == "" {
		metric = cmp.Or(firstHeld(l, column, "http_reqs", "grpc_req_duration", "ws_msgs_sent", "iterations"), "http_reqs")
		if opt.ServiceCol != "" {
			metric = cmp.Or(timed, "http_req_duration")
		}
		h.Where, h.Note = append(slices.Clip(h.Where), column+"="+metric), "only "+metric+" (--where "+column+"=data_received picks bytes)"
	}
	switch {
	case strings.HasSuffix(metric, "data_sent") || strings.HasSuffix(metric, "data_received"):
		h.Unit = "bytes"
	case metric == "http_reqs":
		h.Unit = "requests"
	case strings.Contains(metric, "_req_"):
		h.Values, h.Unit = []string{table.NoColumn}, "requests"
	case strings.HasSuffix(metric, "duration"):
		h.Values = []string{table.NoColumn}
	default:
		h.Unit = "events"
	}
}

// isBareJMeter knows results that were saved without their header by the column of successes.
func isBareJMeter(l *table.Layout) bool {
	const success = 7
	if l.Header != nil || len(l.Columns) < 10 || cell.EpochUnit(l.Columns[0].Median()) != time.Millisecond {
		return false
	}
	return !slices.ContainsFunc(l.Rows, func(r table.Row) bool { return r.Cell(success) != "true" && r.Cell(success) != "false" })
}

var subResultLabel = lazy.Compile(`^(.+)-\d+$`)

// asJMeter leaves out the rows whose bytes other rows hold too: a transaction's
// total, and the redirects and embedded resources of a page.
func asJMeter(h *table.Hints, l *table.Layout, opt table.Options) {
	if l.Header == nil && !l.Has("label") {
		h.Names = []string{"timeStamp", "elapsed", "label", "responseCode", "responseMessage", "threadName", "dataType", "success", "failureMessage", "bytes"}
		if l.Columns[8].Shape == cell.NumberShape {
			h.Names = slices.Delete(h.Names, 8, 9)
		}
		l.SetNames(h.Names)
	}
	h.Time, h.Values, h.Kind, h.Unit = "timeStamp", []string{"bytes", "sentBytes"}, slots.Events, "bytes"
	h.Service = table.Service{Column: "elapsed|Latency", Unit: time.Millisecond}
	if !l.Has("bytes|sentBytes") {
		h.Values, h.Unit = []string{table.NoColumn}, "requests"
	}
	if opt.WhereValue("label") != "" {
		return
	}
	label, message, pages := l.Named("label"), l.Named("responseMessage"), map[string]bool{}
	isTransaction := func(cell string) bool { return strings.HasPrefix(cell, "Number of samples in transaction") }
	for _, r := range l.Rows {
		if message == nil || !isTransaction(r.Cell(message.Index)) {
			pages[r.Cell(label.Index)] = true
		}
	}
	isSubResult := func(cell string) bool {
		m := subResultLabel.FindStringSubmatch(cell)
		return m != nil && pages[m[1]] && pages[m[1]+"-0"]
	}
	h.Duplicates = []table.Duplicate{
		{What: "the totals of transactions", Column: "responseMessage", Matches: isTransaction},
		{What: "sub-results", Column: "label", Matches: isSubResult},
	}
}

// isFioLog looks for the time, a value, a direction (read, write or trim) and a block size.
func isFioLog(l *table.Layout) bool {
	const trim, sector = 2, 512
	if l.Header != nil || len(l.Columns) < 4 || len(l.Columns) > 8 || l.Separator == 0 || l.Separator == table.Spaces {
		return false
	}
	direction := fioDirection(l)
	for _, c := range l.Columns[:direction+2] {
		if len(c.Numbers) == 0 || !c.IsWhole() || slices.Min(c.Numbers) < 0 {
			return false
		}
	}
	sizes := l.Columns[direction+1].Numbers
	// Saved again with another separator, only a log of averages is distinct enough.
	isDistinct := strings.Count(l.Preview[len(l.Preview)-1], ", ") >= 3 || len(l.Columns) >= 5 && slices.Max(sizes) == 0 && l.Columns[0].Numbers[0] >= 100
	return isDistinct && slices.Max(l.Columns[direction].Numbers) <= trim && cell.EpochUnit(l.Columns[0].Median()) != time.Second &&
		!slices.ContainsFunc(sizes, func(size float64) bool { return int64(size)%sector != 0 })
}

// fioDirection finds that column, which comes after each window's maximum if that is logged too.
func fioDirection(l *table.Layout) int {
	if len(l.Columns) >= 6 && l.Columns[2].Median() >= max(l.Columns[1].Median(), 3) && l.Columns[4].Median() == 0 {
		return 3
	}
	return 2
}

var fioLogName = lazy.Compile(`_(bw|iops|[cs]?lat)\b`)

// asFioLog reads a log of single I/Os by their sizes, whatever it measures. Logs of
// averages all look alike, so only the name that fio gave the file tells them apart.
func asFioLog(h *table.Hints, l *table.Layout, opt table.Options) {
	h.Names = slices.Delete([]string{"time", "value", "maximum", "direction", "size"}, fioDirection(l), 3)
	if !holdsFioAverages(l) {
		h.Values, h.Kind, h.Unit = []string{"size"}, slots.Events, "bytes"
		return
	}
	h.Values, h.Kind, h.Unit, h.Series = []string{"value"}, slots.Rate, "KiB/s", []string{"direction"}
	switch measure := fioLogName.Compiled().FindString(opt.FileName); {
	case strings.HasSuffix(measure, "lat") && opt.ValueCol == "":
		h.Refusal = errors.New("this is fio's log of mean latencies, which are not traffic; read the _bw or _iops log")
	case measure == "_iops" || opt.Unit != "" && !cell.IsData(opt.Unit):
		h.Unit = "requests/s"
	case measure == "":
		h.Warning = "taken as fio's bandwidth log, in KiB/s; for its IOPS log, pass --unit requests"
	}
}

// holdsFioAverages goes by a block size of 0 or, as older versions give one, by a slow and steady step.
func holdsFioAverages(l *table.Layout) bool {
	const shortestWindow = 100 // ms
	steps := table.Steps(l.Columns[0].Numbers)
	steps.Numbers = slices.DeleteFunc(steps.Numbers, func(step float64) bool { return step <= 2 }) // the other direction of the same window
	window := steps.Median()
	steady := len(slices.DeleteFunc(steps.Numbers, func(step float64) bool { return math.Abs(step-window) > window/5 }))
	isSlow := window >= shortestWindow && steady > 1 && steady*3 > len(l.Rows)
	return slices.Max(l.Columns[fioDirection(l)+1].Numbers) == 0 || isSlow && slices.Max(l.Columns[1].Numbers) > 1
}
