package quantity

import (
	"iter"
	"regexp"
	"slices"
	"strings"
)

var (
	prefixes = map[string]float64{"": 1, "k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9, "T": 1e12, "P": 1e15,
		"Ki": 1 << 10, "Mi": 1 << 20, "Gi": 1 << 30,
		"m": 1e6, "g": 1e9, "t": 1e12, "mi": 1 << 20, "gi": 1 << 30} // as in tc, 10mbit and 1gbps mean mega and giga
	symbols = map[string]string{"B": "bytes", "b": "bits", "p": "packets", "pkt": "packets", "pkts": "packets",
		"req": "requests", "reqs": "requests", "msg": "messages", "msgs": "messages", "op": "operations", "ops": "operations"}

	// measures say how much work there is, or how long it waits, and never how many arrive.
	measures = strings.Fields("bytes bits tokens sectors cycles units slots")
	// requests are one thing under several names.
	requests = strings.Fields("requests operations queries transactions")
	// things arrive one by one. Other plurals do too, but only these take a prefix, and are never taken for a slip.
	things = slices.Concat(requests, strings.Fields("packets arrivals events places customers jobs tasks calls messages frames cells "+
		"items orders users clients people patients tickets rows lines hits connections sessions flows reads writes"))
	// strangers are measures that cannot be read.
	strangers = strings.Fields("months years ticks octets gigs megs percents millis micros nanos mtus bdps rtts")
)

// prefixCuts gives each way to cut a prefix from a suffix, the empty one first.
func prefixCuts(suffix string) iter.Seq2[string, string] {
	return func(yield func(prefix, rest string) bool) {
		for cut := range min(2, len(suffix)) + 1 {
			if prefixes[suffix[:cut]] > 0 && !yield(suffix[:cut], suffix[cut:]) {
				return
			}
		}
	}
}

// knownUnit reads a suffix that means the same on any trace. The unit is empty for a prefix alone.
func knownUnit(suffix string) (factor float64, unit string, ok bool) {
	for prefix, rest := range prefixCuts(suffix) {
		if unit = knownWord(rest); unit != "" || rest == "" && (prefix == "" || prefix == "k" || prefix != strings.ToLower(prefix)) {
			return prefixes[prefix], unit, true
		}
	}
	return 0, "", false
}

// knownWord is the usual plural of a word, or "" if it is not known.
func knownWord(word string) string {
	for _, plural := range slices.Concat(measures, things) {
		if isFormOf(word, plural) {
			return plural
		}
	}
	return symbols[word]
}

// isFormOf says whether a word is a plural or its singular. Letter case counts only in what is as short as a symbol.
func isFormOf(word, plural string) bool {
	if len(plural) > 3 {
		word, plural = strings.ToLower(word), strings.ToLower(plural)
	}
	return word != "" && slices.Contains([]string{word, word + "s", strings.TrimSuffix(word, "y") + "ies"}, plural) ||
		strings.HasSuffix(word, "h") && word+"es" == plural
}

var (
	// A k may be a prefix, so a word that starts with one is not plain.
	plainPlural = regexp.MustCompile(`^[a-jl-z][a-z]{2,}s$`)
	hasMeasure  = regexp.MustCompile(`byt|bit|^.?sec|secs|second|^(milli|micro|nano|mega|giga)`)
)

// isThing says whether a unit is a word for things that arrive, and no slip for a measure or for the trace's own unit.
func isThing(unit, own string) bool {
	if knownWord(unit) != "" {
		return slices.Contains(things, unit)
	}
	if !plainPlural.MatchString(unit) || !strings.ContainsAny(unit, "aeiouy") || hasMeasure.MatchString(unit) {
		return false
	}
	meant := slices.Concat(measures, strangers, []string{own})
	for word := range timeWords {
		meant = append(meant, word, word+"s")
	}
	return !slices.ContainsFunc(meant, func(word string) bool {
		return isSlip(unit, word) || prefixes[unit[:1]] > 0 && isSlip(unit[1:], word)
	})
}

// isSlip says whether two words differ at most in one letter, or in the order of two.
func isSlip(a, b string) bool {
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for a != "" && b != "" && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return len(a) <= 1 && len(b) <= 1 || len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
}
