package tools

import (
	"math"
	"slices"
	"strings"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/lazy"
	"mfq/sample/internal/slots"
	"mfq/sample/internal/table"
)

// hostTools report on one machine's interfaces.
var hostTools = []tool{
	sysstat("sar", sarLines),
	sysstat("sadf", sadfLines),
	sysstat("sadf", sadfPlainLines),
	sysstat("sysstat", nil),
	dstat("dool", writesDoolBits, "bit/s", "bit/s", ""),
	dstat("dool", showsDoolBits, "B/s", "B/s", "dool's screen is rounded, and was taken to be in bits; read the CSV from --output to be sure"),
	dstat("pcp-dstat", isPCPFile, "B/s", "KiB/s", ""),
	dstat("dstat", func([]string) bool { return true }, "B/s", "B/s", ""),
	{name: "ifstat", lines: ifstatLines, adjust: adjustIfstat, hints: table.Hints{Time: "time", Kind: slots.Rate}},
	// Its timestamps are whole seconds and its step is often shorter, so the amounts are
	// read rather than the rates.
	bwmNG(slots.Series, bwmNGRates),
	bwmNG(slots.Series, bwmNGRates+" bits_out/s bits_in/s bits_total/s bits_in bits_out"), // version 0.6.3
	bwmNG(slots.Counter, "time iface_name bytes_out bytes_in bytes_total packets_out packets_in packets_total errors_out errors_in"),
}

const bwmNGRates = `time iface_name bytes_out/s bytes_in/s bytes_total/s bytes_in bytes_out packets_out/s
	packets_in/s packets_total/s packets_in packets_out errors_out/s errors_in/s errors_in errors_out`

// bwmNG describes one of bwm-ng's CSV layouts. Each has no header of its own, and
// starts with the time, the interface, and bytes out, in and in all.
func bwmNG(kind slots.Kind, columns string) tool {
	names := strings.Fields(columns)
	return tool{
		name: "bwm-ng",
		hints: table.Hints{Names: names, Values: []string{"bytes_in", "bytes_out"}, Kind: kind, Unit: "B", Series: []string{"iface_name"},
			Without: []string{"iface_name=total"}},
		fits: func(l *table.Layout) bool {
			numbers := l.Where(func(c *table.Column) bool { return c.Shape == cell.NumberShape })
			if len(numbers) != len(names)-1 || len(l.Columns) < len(names) || l.Columns[1].Shape != cell.TextShape || cell.EpochUnit(l.Columns[0].Median()) == 0 ||
				l.Header != nil && !l.Has("iface_name") || kind == slots.Counter && strings.Contains(l.Rows[0].Cell(2), ".") {
				return false
			}
			return table.Mostly(l.Rows, func(r table.Row) bool {
				out, in, both := l.Columns[2].AmountIn(r), l.Columns[3].AmountIn(r), l.Columns[4].AmountIn(r)
				return math.Abs(out+in-both) < 1
			})
		},
	}
}

var ifstatHeading = lazy.Compile(`^\s*(HH:MM:SS)?(?:\s+(KB/s|Kbps) in\s+(?:KB/s|Kbps) out)+\s*$`)

// ifstatLines reads ifstat, whose K is 1024 for bits as well as bytes.
func ifstatLines(lines []string) (table.Dialect, bool) {
	top := table.SampleOf(lines[:min(len(lines), 8)])
	at := slices.IndexFunc(top, func(line string) bool { return ifstatHeading.MatchString(" " + line) })
	if at < 1 {
		return table.Dialect{}, false
	}
	heading, interfaces := ifstatHeading.FindStringSubmatch(" "+top[at]), strings.Fields(top[at-1])
	unit := map[string]string{"KB/s": "KiB/s", "Kbps": "Kibit/s"}[heading[2]]
	var names []string
	if heading[1] != "" {
		names, interfaces = []string{"time"}, interfaces[1:]
	}
	for _, name := range interfaces {
		names = append(names, name+" in ["+unit+"]", name+" out ["+unit+"]")
	}
	return table.Dialect{Names: names, AnyMark: true, Extract: func(line string, cells []string) []string {
		if line == top[at] || line == top[at-1] {
			return nil
		}
		return table.SplitAtSpaces(line, cells)
	}}, len(names) > 1
}

func adjustIfstat(h *table.Hints, l *table.Layout, opt table.Options) {
	h.Values = namesLike(l, lazy.Compile(`^Total |^time$`), false)
	mayOutrunClock(h, l, opt)
}
