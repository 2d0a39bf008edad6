package quantity

import (
	"fmt"
	"strings"
	"time"
)

// A Rate is a service rate as the user wrote it. The zero Rate is unset.
type Rate struct {
	text    string
	work    Work
	seconds float64 // the time that work is per; 0 for one slot
	bare    bool    // no "per" was written
}

// ParseRate reads 10Mbit/s, 100M (bits a second), 1.5MB/s, 800/s, 800/slot, 1200r/m or 3000iops.
func ParseRate(text string) (Rate, error) {
	v, rest, ok := SplitNumber(text)
	top, per, hasPer := strings.Cut(spellOut(strings.ReplaceAll(rest, " ", "")), "/")
	if per == "m" { // as nginx has it; on its own, m could as well be milli or mega
		per = "min"
	}
	w, isWork := ParseWork(v, top)
	seconds, isTime := SecondsIn(per)
	if !ok || v == 0 || !isWork || hasPer && !isTime && per != "slot" {
		return Rate{}, fmt.Errorf("%q is not a rate above zero; write 10Mbit/s, 100M, 1.5MB/s, 800/s, 30/min or 800/slot", text)
	}
	return Rate{text: strings.ReplaceAll(text, " ", ""), work: w, seconds: seconds, bare: !hasPer}, nil
}

// shortRates are the abbreviations that only a rate has.
var shortRates = map[string]string{"r/s": "requests/s", "r/m": "requests/min", "rps": "requests/s", "qps": "queries/s",
	"tps": "transactions/s", "fps": "frames/s", "iops": "operations/s"}

// spellOut writes the likes of krps and Mbps with a slash.
func spellOut(suffix string) string {
	for prefix, rest := range prefixCuts(suffix) {
		if long, ok := shortRates[strings.ToLower(rest)]; ok {
			return prefix + long
		}
	}
	if stem, found := strings.CutSuffix(suffix, "ps"); found {
		if _, _, known := knownUnit(stem); known {
			return stem + "/s"
		}
	}
	return suffix
}

func (r Rate) String() string { return r.text }

// IsSet says whether a rate was given.
func (r Rate) IsSet() bool { return r.text != "" }

// PerSlot converts the rate to work per slot.
func PerSlot(r Rate, unit string, slot time.Duration) (float64, error) {
	if r.bare && (slot > 0 || r.work.Unit != "" || BitsEach(unit) > 0) {
		r.seconds = 1
		if r.work.Unit == "" && BitsEach(unit) > 0 {
			r.work.Unit = "bits"
		}
	}
	v, err := r.work.In(unit)
	switch {
	case err != nil:
		return 0, fmt.Errorf("rate %s: %w", r, err)
	case r.seconds == 0:
		return v, nil
	case slot == 0:
		return 0, fmt.Errorf("rate %s: %s, or give a rate such as 800/slot", r, NoClock)
	}
	return v * slot.Seconds() / r.seconds, nil
}

// IsPerSlot says whether r was given per slot, so that a new slot would change it.
func IsPerSlot(r Rate) bool { return r.IsSet() && r.seconds == 0 && !r.bare }

// LacksUnit says whether r is so many a second, with no word for what they are.
func LacksUnit(r Rate) bool {
	return r.seconds > 0 && r.work.Unit == "" && strings.Contains(r.text, "/")
}
