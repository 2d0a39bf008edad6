package question

import (
	"strconv"
	"strings"

	"mfq/analysis/internal/units"
)

// A refusal blames only the flags that were given. These find them.

func (g Given) rateFlag() string {
	if g.Load > 0 {
		return "--load"
	}
	return "--rate"
}

func (g Given) eachFlag() string {
	if g.Each.IsSet() {
		return "--each"
	}
	return "--service-col"
}

func (g Given) timingFlag() string {
	if g.Slowdown > 0 {
		return "--slowdown"
	}
	return "--senders tcp"
}

func (g Given) serverFlags() (flags []string) {
	if g.Servers > 1 {
		flags = append(flags, "--servers "+strconv.Itoa(g.Servers))
	}
	if g.CountsServers() {
		flags = append(flags, g.eachFlag())
	}
	return flags
}

// arrivalFlags are those given that only single arrivals can answer.
func (q *Question) arrivalFlags() []string {
	g := q.Given
	flags := g.serverFlags()
	if q.Queue.Discipline != "" {
		flags = append(flags, "--discipline "+g.Discipline)
	}
	if g.Classes != nil {
		flags = append(flags, "--class")
	}
	if g.Patience > 0 {
		flags = append(flags, "--patience")
	}
	if q.Given.TimesTransfers() {
		flags = append(flags, g.timingFlag())
	}
	for _, b := range g.buffers() {
		if units.IsCounted(b.Buffer, q.Traffic.Units) {
			flags = append(flags, "--"+b.flag+" "+b.String())
		}
	}
	return flags
}

// queueFlags are those given that make the queue other than the one that slots and formulas describe.
func (q *Question) queueFlags() []string {
	flags := q.arrivalFlags()
	if limit := q.Given.Limit; isSet(limit) && !units.IsCounted(limit, q.Traffic.Units) {
		flags = append(flags, "--limit "+limit.String())
	}
	if flags == nil {
		return []string{"the model's urgent class"}
	}
	return flags
}

// subject starts a sentence with some flags, and the verb that agrees with them.
func subject(flags []string, singular, plural string) string {
	if len(flags) == 1 {
		return flags[0] + " " + singular
	}
	return strings.Join(flags, " and ") + " " + plural
}

// inKilobits is the first buffer that was given in kb or mb, with its flag.
func (q *Question) inKilobits() string {
	for _, b := range q.Given.buffers() {
		if text := b.String(); strings.HasSuffix(text, "kb") || strings.HasSuffix(text, "Kb") || strings.HasSuffix(text, "mb") {
			return "--" + b.flag + " " + text
		}
	}
	return ""
}
