package study

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/units"
	"mfq/internal/calendar"
	"mfq/model"
	"mfq/sample"
)

// A Setting is one field of the Scenario as text. Flags, lessons, typed values, the
// printed command line and the manual all go through this table.
type Setting struct {
	Name, Takes, Help string
	Group             Group
	Choices           []string // the values that it takes, if they are few
	Repeats           bool     // it may be given several times
	Bare              string   // if not empty, the flag takes no value and stands for this one

	set    func(s *Scenario, text string) error
	unset  func(s *Scenario) // needed only by one that has a rival
	values func(s Scenario) []string
}

// A Group is a family of settings; a command takes the groups that it uses.
type Group string

// The groups of settings.
const (
	InputGroup   Group = "Input"
	LiveGroup    Group = "Live input"
	QueueGroup   Group = "Queue and target"
	WhatIfGroup  Group = "What if"
	ModelGroup   Group = "Model"
	ScalingGroup Group = "Scaling"
	PlotGroup    Group = "Plots"
	FigureGroup  Group = "Figures to hand in"
	ScreenGroup  Group = "Explorer"
	CompareGroup Group = "Comparing"
	FamilyGroup  Group = "Families"
	SweepGroup   Group = "Sweeps"
)

// Values is the setting's text in s: nothing at its default, several if it repeats.
func (t Setting) Values(s Scenario) []string { return t.values(s) }

// Settings lists every setting, in the order of the manual.
var Settings = slices.Concat(analysisSettings, viewSettings)

// analysisSettings decide the numbers.
var analysisSettings = slices.Concat(
	group(InputGroup,
		duration("slot", "length of one slot: 4ms, 1s (default: chosen from the trace)", func(s *Scenario) *time.Duration { return &s.Input.Slot }),
		choice("kind", "what a row holds", []string{"events", "gaps", "series", "rate", "counter"}, func(s *Scenario) *string { return &s.Input.Kind }),
		word("time-col", "COLUMN", "the time column's name or 1-based number, or none", func(s *Scenario) *string { return &s.Input.TimeCol }),
		word("value-col", "COLUMN", "the value column's name or 1-based number, A+B to add columns, or none to count rows", func(s *Scenario) *string { return &s.Input.ValueCol }),
		word("service-col", "COLUMN", "a column of durations: each row is a request that keeps a server busy that long; COLUMN:ms states the unit",
			func(s *Scenario) *string { return &s.Input.ServiceCol }),
		word("time-unit", "UNIT", "unit of the time column: s, ms, us, ns, min, h, d", func(s *Scenario) *string { return &s.Input.TimeUnit }),
		word("unit", "WORD", "unit of work: bytes, bits, packets or any word", func(s *Scenario) *string { return &s.Input.Unit }),
		word("src", "ADDRESS", "only packets from this address or CIDR prefix", func(s *Scenario) *string { return &s.Input.Src }),
		word("dst", "ADDRESS", "only packets to this address or CIDR prefix", func(s *Scenario) *string { return &s.Input.Dst }),
		choice("direction", "only what was received or sent (default: the busier for a verdict, rx with --iface, and otherwise both)", []string{"rx", "tx", BothDirections}, func(s *Scenario) *string { return &s.Direction }),
		choice("tunnel", "the headers that a tunnelled packet counts by (default: the inner for its sender, the outer for its size except in ERSPAN)", []string{"outer", "inner"}, func(s *Scenario) *string { return &s.Input.Tunnel }),
		Setting{Name: "overhead", Takes: "BYTES", Help: "bytes to add to each packet, or ethernet for its preamble, checksum, gap and padding",
			set: func(s *Scenario, text string) error {
				s.Input.Overhead = text
				return sample.Options{Overhead: text}.Validate()
			},
			values: func(s Scenario) []string { return textIf(s.Input.Overhead != "", s.Input.Overhead) }},
		choice("sizes", "each packet's own size, or the mean size for all (default own)", []string{"own", "mean"}, func(s *Scenario) *string { return &s.Input.Sizes }),
		toggle("dedup", "count once each packet that a mirror port shows twice", func(s *Scenario) *bool { return &s.Input.Dedup }),
		choice("order", "place packets by their times, or as in the file where its clock steps back (default time)", []string{"time", "file"}, func(s *Scenario) *string { return &s.Input.Order }),
		repeated("where", "COLUMN=VALUE", "only rows that match, or packets that match a pattern", func(o *sample.Options) *[]string { return &o.Where }),
		list("by", "COLUMNS", "the columns of a table, or fields of a packet, that say who sent it (default: its addresses, protocol and ports)",
			func(s *Scenario) *[]string { return &s.Input.By }, func(name string) (string, error) { return name, nil }, func(name string) string { return name }),
		repeated("without", "PATTERN", "remove this traffic: src=192.0.2.0/24,protocol=tcp,dst_port=443", func(o *sample.Options) *[]string { return &o.Without }),
		repeated("pace", "PATTERN@RATE", "send this traffic through a shaper first: src=192.0.2.7@20Mbit/s", func(o *sample.Options) *[]string { return &o.Pace }),
		offset("from", "start at this offset or time: 30s, 100slots, 2026-11-01T09:30, 09:30, or -7d from the end", func(s *Scenario) (*time.Duration, *int, *string) {
			return &s.Input.From, &s.Input.FromSlot, &s.Input.FromClock
		}),
		offset("to", "stop at this offset or time, written as for --from", func(s *Scenario) (*time.Duration, *int, *string) {
			return &s.Input.To, &s.Input.ToSlot, &s.Input.ToClock
		}),
	),
	group(LiveGroup,
		word("iface", "NAME", "sample a Linux interface's counters instead of reading a trace", func(s *Scenario) *string { return &s.Iface }),
		duration("duration", "with --iface, how long to sample", func(s *Scenario) *time.Duration { return &s.Duration }),
	),
	group(QueueGroup,
		number("load", "mean rate over service rate (default 0.5)", 1e-6, 100, func(s *Scenario) *float64 { return &s.Load }),
		scalar("rate", "RATE", "service rate: 10Mbit/s, 100M, 1.5MB/s, 800/s, 800/slot", func(s *Scenario) *units.Rate { return &s.Rate }, units.ParseRate, units.Rate.String),
		scalar("delay", "TIME", "the wait to keep under: 20ms, 10slots (default 20ms for packets, 100ms for requests)", func(s *Scenario) *units.Buffer { return &s.Delay }, parseDelay, units.Buffer.String),
		scalar("limit", "SIZE", "what the queue holds, after which every wait and count is of that finite queue: 64kB, 50ms, 100packets", func(s *Scenario) *units.Buffer { return &s.Limit }, parseLimit, units.Buffer.String),
		whole("servers", "how many servers share the rate evenly (default 1)", 1, question.MaxServers, func(s *Scenario) *int { return &s.Servers }),
		scalar("each", "RATE", "the rate of one server, after which size finds how many", func(s *Scenario) *units.Rate { return &s.Each }, units.ParseRate, units.Rate.String),
		choice("discipline", "the order of service", Disciplines(), func(s *Scenario) *string { return &s.Discipline }),
		classSetting(),
		duration("patience", "the mean of an exponential time after which one who waits abandons, and so misses the target: 2min", func(s *Scenario) *time.Duration { return &s.Patience }),
		choice("senders", "whether packets come when they were captured, or senders slow down as TCP does (default replay)", []string{Replay, TCP}, func(s *Scenario) *string { return &s.Senders }),
		duration("rtt", "the round trip of flows that do not show theirs", func(s *Scenario) *time.Duration { return &s.RTT }),
		number("slowdown", "size so that transfers take at most this many times as long as in the trace, all but --prob (here 0.05), on a link that holds --limit (here 50ms)", 1.01, 1000,
			func(s *Scenario) *float64 { return &s.Slowdown }),
		list("buffer", "SIZE", "a backlog or delay to keep under or, with --loss or --slowdown, what the queue holds: 64kB, 20ms, 100packets; a comma list for report",
			func(s *Scenario) *[]units.Buffer { return &s.Buffers }, units.ParseBuffer, units.Buffer.String),
		probability("prob", "the share that may miss the delay, or find the queue above the buffer (default 1e-3)", func(s *Scenario) *float64 { return &s.Prob }),
		probability("loss", "the share that a queue of --limit may drop, or that may abandon, instead of --prob", func(s *Scenario) *float64 { return &s.Loss }),
		choice("per", "what --prob and --loss are shares of (default: both are given, arrivals first if the trace has them)", []string{question.PerArrival, question.PerSlot},
			func(s *Scenario) *string { return &s.Per }),
		choice("method", "how to size (default auto)", SizingMethods(), func(s *Scenario) *string { return &s.Method }),
	),
	group(WhatIfGroup,
		number("grow", "multiply the traffic by this factor", 1e-3, 1e3, func(s *Scenario) *float64 { return &s.Grow }),
		whole("copies", "let this many independent copies of the traffic share the link", 1, MaxCopies, func(s *Scenario) *int { return &s.Copies }),
		whole("shuffle", "shuffle the traffic in blocks of this many slots", 0, model.MaxSlots, func(s *Scenario) *int { return &s.Shuffle }),
	),
	group(ModelGroup,
		modelSetting(),
		whole("slots", "length of a simulated run (default: to match the trace, else 131072)", 1, model.MaxSlots, func(s *Scenario) *int { return &s.Slots }),
		whole("runs", "simulated runs to average (default 8, fewer if they are long)", 1, 64, func(s *Scenario) *int { return &s.Runs }),
		Setting{Name: "seed", Takes: "N", Help: "seed of the simulation (default 1)",
			set: func(s *Scenario, text string) (err error) {
				if s.Seed, err = strconv.ParseUint(text, 10, 64); err != nil {
					return fmt.Errorf("%q is not a seed; write a whole number from 0", text)
				}
				s.SeedSet = true
				return nil
			},
			values: func(s Scenario) []string { return textIf(s.SeedSet, strconv.FormatUint(s.Seed, 10)) }},
		choice("queue-at", "for hoo and mginf, sample the queue at every slot or at the starts of activity periods",
			[]string{"slots", "starts"}, func(s *Scenario) *string { return &s.QueueAt }),
	),
	group(ScalingGroup,
		span("scales", "the fit range in slots, for τ₀, H and the leaders: 1:4096", 1, func(s *Scenario) (*int, *int) { return &s.ScaleLo, &s.ScaleHi }),
		choice("moments", "moments of the work, or of its distance from the mean (default: whichever bounds the queue lower)",
			[]string{"raw", "centred"}, func(s *Scenario) *string { return &s.Moments }),
		scalar("cycle", "PERIOD", "the cycle to take out before H is estimated: auto, none, or a period such as 24h or 288slots (default auto: a day and a week, if the trace has them)",
			func(s *Scenario) *calendar.Choice { return &s.Cycle }, parseCycle, calendar.Choice.String),
	),
)

// viewSettings decide how the numbers are shown.
var viewSettings = slices.Concat(
	group(PlotGroup,
		choice("style", "how plots are drawn in a terminal", Styles, func(s *Scenario) *string { return &s.Style }),
		choice("axes", "axes of the tail plot", TailAxes, func(s *Scenario) *string { return &s.Axes }),
		list("curves", "LIST", "tail curves to draw: arrivals,replay,norros,simulated,steady,predicted,model.ctsq",
			func(s *Scenario) *[]string { return &s.Curves }, parseCurveKey, func(key string) string { return key }),
		zoomSetting(),
		whole("burst", "zoom to this burst, counting from the worst, and stack the rate by contributor", 1, 1000, func(s *Scenario) *int { return &s.Burst }),
	),
	group(FigureGroup,
		word("title", "TEXT", "the title of a figure that is printed or exported", func(s *Scenario) *string { return &s.Title }),
		list("omit", "LIST", "what to leave out: the tail plot's target, cursor or ratio strip, or the model beside a trace: target,cursor,ratio,model",
			func(s *Scenario) *[]string { return &s.Omit }, parseOmitted, func(part string) string { return part }),
	),
	group(ScreenGroup,
		choice("view", "the view to open on", Views, func(s *Scenario) *string { return &s.View }),
		word("plot", "FIGURE", "the one figure of that view to enlarge", func(s *Scenario) *string { return &s.Plot }),
	),
	group(CompareGroup, pinSetting(), holdSetting()),
	group(FamilyGroup, varySetting()),
	group(SweepGroup, choice("measure", "what plot sweep draws against the varied value (default delay, the mean)", Measures, func(s *Scenario) *string { return &s.Measure })),
)

func parseOmitted(part string) (string, error) {
	if !slices.Contains([]string{"target", "cursor", "ratio", "model"}, part) {
		return "", fmt.Errorf("%q cannot be left out; choose from target, cursor, ratio and model", part)
	}
	return part, nil
}

func parseCycle(text string) (calendar.Choice, error) {
	word := strings.ToLower(text)
	if word == "auto" || word == "none" {
		return calendar.Choice{None: word == "none"}, nil
	}
	if slots, unit, ok := units.SplitNumber(text); ok && slots > 0 && (unit == "slot" || unit == "slots") {
		return calendar.Choice{Slots: slots}, nil
	}
	period, err := units.ParseDuration(text)
	if err != nil || period <= 0 {
		return calendar.Choice{}, fmt.Errorf("%q is not a cycle; write auto, none, or a period such as 24h, 7d or 288slots", text)
	}
	return calendar.Choice{Period: period}, nil
}

func group(g Group, settings ...Setting) []Setting {
	for i := range settings {
		settings[i].Group = g
	}
	return settings
}
