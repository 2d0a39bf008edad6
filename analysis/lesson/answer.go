package lesson

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"mfq/analysis"
	"mfq/analysis/internal/units"
)

// A kind is how one sort of number is written and read. Rates and times are held per slot, or in a textbook queue's own unit.
type kind struct {
	write func(r *analysis.Result, v float64) string
	read  func(r *analysis.Result, text string) (float64, error)
}

var (
	plain       = kind{func(_ *analysis.Result, v float64) string { return analysis.Number(v) }, readNumber}
	probability = kind{func(_ *analysis.Result, v float64) string { return analysis.Probability(v) }, readProbability}
	rate        = kind{func(r *analysis.Result, v float64) string { return r.Units.Rate(v) }, readRate}
	duration    = kind{func(r *analysis.Result, v float64) string { return r.Units.Time(v) }, readDuration}
)

func readNumber(_ *analysis.Result, text string) (float64, error) {
	v, rest, ok := units.SplitNumber(text)
	factor, isSuffix := map[string]float64{"": 1, "x": 1, "times": 1, "%": 0.01, "k": 1e3, "M": 1e6, "G": 1e9}[rest]
	if !ok || !isSuffix {
		return 0, fmt.Errorf("%q is not a number; write 0.25, 25%% or 2.5e-1", text)
	}
	return v * factor, nil
}

func readProbability(r *analysis.Result, text string) (float64, error) {
	v, err := readNumber(r, text)
	if v > 1 {
		return 0, fmt.Errorf("a probability is at most 1; for a percentage, write %s%%", strings.TrimSuffix(text, "%"))
	}
	return v, err
}

func readRate(r *analysis.Result, text string) (float64, error) {
	u := r.Units
	if _, rest, ok := units.SplitNumber(text); ok && rest == "" && u.Slot > 0 && u.WorkSymbol() != "" {
		return 0, fmt.Errorf("give the rate a unit, as in %sMbit/s", text)
	}
	parsed, err := units.ParseRate(text)
	if err != nil {
		return 0, err
	}
	return units.PerSlot(parsed, u)
}

func readDuration(r *analysis.Result, text string) (float64, error) {
	u := r.Units
	v, rest, ok := units.SplitNumber(text)
	switch {
	case ok && (rest == "slot" || rest == "slots" || rest == "" && u.Slot == 0):
		return v, nil
	case u.Slot == 0:
		return 0, fmt.Errorf("%q is not a number of slots; write it like 2.5, as this traffic has no clock", text)
	case ok && rest == "":
		return 0, fmt.Errorf("give the time a unit, as in %sms", text)
	}
	d, err := units.ParseDuration(text)
	return d.Seconds() / u.Slot.Seconds(), err
}

// A Question asks for a number, which the result of the step's experiment holds.
type Question struct {
	name, argument string
	// The tolerance is a share of the value or else a factor.
	share, factor float64
	hint          string
}

var answerLine = regexp.MustCompile(`^` + placeholder.String() + `(?:\s+within\s+(?:([\d.]+)\s*%|a factor of ([\d.]+)))?$`)

func parseQuestion(text string) (*Question, error) {
	parts := answerLine.FindStringSubmatch(text)
	if parts == nil {
		return nil, errors.New("write the answer as {delay} within 10%, or {p:replay} within a factor of 2")
	}
	if err := checkPlaceholders(text); err != nil {
		return nil, err
	}
	if asked, _ := named(parts[1]); asked.value == nil {
		return nil, fmt.Errorf("{%s} is shown as words, so it cannot be an answer", parts[1])
	}
	q := &Question{name: parts[1], argument: parts[2], share: 0.1}
	if parts[3]+parts[4] != "" {
		percent, _ := strconv.ParseFloat(parts[3], 64)
		q.share = percent / 100
		q.factor, _ = strconv.ParseFloat(parts[4], 64)
	}
	if q.share == 0 && q.factor <= 1 {
		return nil, errors.New("a tolerance is above 0%, or a factor above 1")
	}
	return q, nil
}

// Tolerance says in words how close an answer must be.
func (q *Question) Tolerance() string {
	if q.factor > 0 {
		return "within a factor of " + analysis.Number(q.factor)
	}
	return "within " + analysis.Number(100*q.share) + "%"
}

// Answer writes the right answer, given the result of the step's After.
func (q *Question) Answer(after *analysis.Result) string {
	return quantityIn(after, q.name, q.argument).text(after, q.argument)
}

// Check marks what a learner typed, given the result of the step's After. The reply to a wrong
// answer says which way it is out, and does not give the value away.
func (q *Question) Check(typed string, after *analysis.Result) (right bool, reply string) {
	asked := quantityIn(after, q.name, q.argument)
	want := asked.value(after, q.argument)
	if math.IsNaN(want) {
		return false, "mfq has no value for this step's answer. An empty answer goes on."
	}
	got, err := asked.kind.read(after, typed)
	if err != nil {
		return false, err.Error()
	}
	near := func(v float64) bool {
		return math.Abs(v-want) <= q.share*want*(1+1e-9) || max(v, want) <= q.factor*min(v, want)
	}
	read := asked.kind.write(after, got)
	if near(got) || read == q.Answer(after) {
		return true, fmt.Sprintf("right: it is %s, and you said %s", q.Answer(after), read)
	}
	side := "high"
	if got < want {
		side = "low"
	}
	if max(got, want) > 3*max(1, q.factor)*min(got, want) {
		side = "far too " + side
	} else {
		side = "too " + side
	}
	advice := Fill(q.hint, after)
	if q.name != "p" && (near(got*1000) || near(got/1000)) {
		advice = "Check the unit's prefix."
	} else if after.Units.WorkSymbol() != "" && (q.name == "capacity" || q.name == "mean") && (near(got*8) || near(got/8)) {
		advice = "Check bits against bytes."
	} else if after.Course != nil && after.Course.Queue.Unit != "" && (near(got*60) || near(got/60)) {
		advice = "Check the unit of time."
	}
	return false, strings.TrimSpace(fmt.Sprintf("%s is %s. %s", read, side, advice))
}
