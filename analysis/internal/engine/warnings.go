package engine

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"mfq/analysis/internal/study"
	"mfq/internal/arrivals"
	"mfq/internal/notation"
	"mfq/internal/station"
	"mfq/sample"
)

// shortSlots is the length below which no figure deserves trust.
const shortSlots = 256

const tooShort = "too short to trust"

// defects says why a trace cannot be analysed in full.
func (t *traffic) defects() []string {
	var defects []string
	switch {
	case t.Peak == 0 && t.Least == 0:
		defects = append(defects, "every slot is zero, so there is no traffic to queue; check --value-col and any filter")
	case t.Mean <= 0:
		defects = append(defects, "the mean work is not above zero, so there is no load to queue")
	case t.Variance == 0 && len(t.series.Values) > 1:
		defects = append(defects, "the traffic is constant: it has no bursts, and no queue builds at any load below 1")
	}
	if n := len(t.series.Values); n < shortSlots {
		defects = append(defects, fmt.Sprintf(tooShort+": scaling and tails need thousands of slots, not %d%s", n, finerSlot(t.series)))
	}
	return defects
}

// finerSlot suggests a finer slot, if the source has one to give.
func finerSlot(s *sample.Series) string {
	if s.Step < s.Slot && (s.Arrivals == nil || s.Arrivals.Tick < s.Slot) {
		return "; try a finer --slot"
	}
	return ""
}

func overload(r *study.Result, subject *traffic) []string {
	if r.Load < 1 || r.Station.Separate() || r.Station.Reacts {
		return nil
	}
	return []string{fmt.Sprintf("the load is %s: at 1 or more the queue grows without end; serve faster than the mean, %s",
		notation.Number(r.Load), r.Units.Rate(subject.expected))}
}

// addWarnings puts the doubts about the answer before those about H and the model.
func addWarnings(j *job, r *study.Result, all sources) {
	s, subject := r.Subject(), all.subject
	defects := subject.defects()
	if r.Target.Noun != "" && r.Target.PerArrival || r.Coarse != nil { // the answer does not rest on the number of slots
		defects = slices.DeleteFunc(defects, func(defect string) bool { return strings.HasPrefix(defect, tooShort) })
	}
	r.Doubts = slices.Concat(defects, overload(r, subject), subject.series.Warnings, emptyClasses(r))
	reaction := reactionDoubts(j, r, all.sized)
	r.Doubts = append(r.Doubts, reaction...)
	if leadsWithReplay := r.Reaction == nil || !r.Reaction.Leads || r.Target.Slowdown > 0; r.Coarse == nil && leadsWithReplay {
		r.Doubts = slices.Concat(r.Doubts, leadDoubts(r, all.sized), directionFault(r))
	}
	warnings := slices.Concat(subject.defects(), overload(r, subject), subject.series.Warnings, emptyClasses(r), r.NeedDoubts, reaction, r.Assumed, directionFault(r))
	if q := s.Queue; r.Trace != nil && subject.packets == nil && q.OK() && q.Value.Mean < r.Service && subject.Variance > 0 && !slices.Contains(warnings, unseenBursts(r)) {
		warnings = append(warnings, "the slot is longer than the mean delay, which hides short queues"+finerSlot(subject.series))
	}
	if s.Diagnosis.OK() {
		warnings = append(warnings, s.Diagnosis.Value.Warnings...)
	}
	if err := s.Measured.Err; err != nil && !errors.Is(err, study.ErrPending) && r.Scenario.ScaleHi > 0 {
		warnings = append(warnings, err.Error())
	}
	if r.ModelErr != nil && !errors.Is(r.ModelErr, study.ErrPending) && subject.Mean > 0 {
		warnings = append(warnings, "no model: "+r.ModelErr.Error())
	}
	r.Doubts, r.Warnings = guessFirst(r.Doubts, subject), guessFirst(warnings, subject)
}

// guessFirst moves what was guessed in reading a table to the front, since all else rests on it.
func guessFirst(warnings []string, t *traffic) []string {
	warnings = withoutFalseDrift(warnings, t)
	if columns := t.series.Columns; columns != nil {
		if i := slices.Index(warnings, columns.Doubt); i > 0 {
			return slices.Concat(warnings[i:i+1], warnings[:i], warnings[i+1:])
		}
	}
	return warnings
}

func unseenBursts(r *study.Result) string {
	return fmt.Sprintf("the delay is shorter than the slot of %s, inside which bursts are unseen, so the true need may be far higher", r.Units.Time(1))
}

// directionFault says why a direction has no answer, if the user can mend that.
func directionFault(r *study.Result) []string {
	for _, need := range r.Needs.Directions {
		if errors.Is(need.Err, arrivals.ErrNoRoom) {
			return []string{"the directions could not be sized alone: " + need.Err.Error()}
		}
	}
	return nil
}

// leadDoubts are the reasons to doubt the answer that is given first.
func leadDoubts(r *study.Result, sized *traffic) (doubts []string) {
	if !r.Lead().OK() {
		return nil
	}
	lead := r.Lead().Value
	if r.Target.Slowdown > 0 {
		return lead.Warnings
	}
	delay := station.Delay(lead.Buffer, lead.Service) * r.Units.Slot.Seconds()
	if r.Target.PerArrival && delay > 0 && !r.Target.Counted {
		doubts = sized.packets.clockWarning(delay)
	}
	if lead.AtLeast != "" && lead.Method == study.Simulated {
		doubts = append(doubts, lead.AtLeast+"; --slots lengthens a model's run")
	} else if lead.AtLeast != "" {
		doubts = append(doubts, lead.AtLeast)
	}
	switch exact := sized.packets != nil && r.Target.PerArrival; {
	case exact && !isReplay(r.Scenario.Method):
		doubts = append(doubts, fmt.Sprintf("%s works on slots, not on single %s, so its share is of the work", r.Scenario.Method, sized.packets.read.Noun))
	case !exact && delay < 0.999*r.Units.Slot.Seconds():
		doubts = append(doubts, unseenBursts(r))
	}
	if r.Target.Prob > 0.5 {
		doubts = append(doubts, fmt.Sprintf("the target allows a share of %s to overflow; for the opposite, pass --prob %.3g", notation.Percent(r.Target.Prob), 1-r.Target.Prob))
	}
	doubts = withoutRepeats(doubts, lead.Warnings)
	if r.Target.LeadsMeasured { // it claims no probability
		return slices.DeleteFunc(doubts, isOnRarity)
	}
	return doubts
}

func isOnRarity(doubt string) bool { return strings.Contains(doubt, " is rarer than ") }

// needDoubts are the reasons to doubt any of the answers, those of the leading one first.
func needDoubts(r *study.Result, sized *traffic) []string {
	if !r.Lead().OK() {
		return nil
	}
	perSlot, asked := r.Needs.PerSlot.Value, r.Needs.Asked.Value
	var others []string
	if reason := cmp.Or(asked.AtLeast, perSlot.AtLeast, r.Needs.PerArrival.Value.AtLeast); reason != "" && r.Lead().Value.AtLeast == "" {
		others = []string{reason}
	}
	others = slices.Concat(others, asked.Warnings, perSlot.Warnings)
	if sized.packets != nil && r.Needs.PerSlot.OK() && r.Scenario.Per == "" && r.Units.Slot > 0 && perSlot.Buffer < 0.999*perSlot.Service {
		others = append(others, fmt.Sprintf("the answer for a share of time is from slots, and the delay is shorter than the slot of %s", r.Units.Time(1)))
	}
	return withoutFalseDrift(withoutRepeats(leadDoubts(r, sized), others), sized)
}

// withoutFalseDrift drops the doubt that the trace drifts, where time that was not captured explains it.
func withoutFalseDrift(doubts []string, t *traffic) []string {
	if !slices.ContainsFunc(t.series.Warnings, func(warning string) bool { return strings.Contains(warning, " lies between the files ") }) {
		return doubts
	}
	return slices.DeleteFunc(slices.Clone(doubts), func(doubt string) bool { return strings.HasPrefix(doubt, "the trace drifts") })
}

// withoutRepeats adds more doubts. The answers for arrivals and for slots can draw one conclusion from two counts.
func withoutRepeats(doubts, more []string) []string {
	for _, doubt := range more {
		conclusion := doubt[max(0, strings.LastIndex(doubt, ": ")):]
		if !slices.ContainsFunc(doubts, func(said string) bool { return strings.HasSuffix(said, conclusion) }) {
			doubts = append(doubts, doubt)
		}
	}
	return doubts
}

func emptyClasses(r *study.Result) (warnings []string) {
	if a := r.Subject().Arrivals; a.OK() {
		for i, class := range a.Value.Classes {
			if class.Count == 0 && r.Station.Classes[i] != study.RestClass {
				warnings = append(warnings, fmt.Sprintf("no %s are in the class %s; check its pattern, and the classes before it", r.Target.Noun, r.Station.Classes[i]))
			}
		}
	}
	return warnings
}

// reactionDoubts bear on what is said of transfers or, if nothing is, on a replay of traffic that reacts.
func reactionDoubts(j *job, r *study.Result, t *traffic) (doubts []string) {
	x := r.Reaction
	switch {
	case x == nil:
		return nil
	case r.Station.Reacts && r.Scenario.FixesRate():
		return withoutRepeats(slices.Clone(r.NeedDoubts), t.transferDoubts(j, r.Service, x.Prob))[len(r.NeedDoubts):]
	case r.Station.Reacts || r.Target.Slowdown > 0 || j.Wants.Slowdowns:
		return nil
	case x.Leads:
		return x.Need.Value.Warnings
	case x.Share > mostReacts && !x.Need.OK() && (!j.Wants.Reaction || r.Station.ByArrival):
		return []string{notation.Percent(x.Share) + " of the bytes are TCP or QUIC, which would slow down at a queue where a replay does not; --slowdown 1.5 sizes for that, and --senders tcp models it"}
	}
	return nil
}
