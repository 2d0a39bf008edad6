package knobs

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/units"
	"mfq/internal/discipline"
	"mfq/internal/notation"
	"mfq/model"
)

// serversKnob steps by one server, or by about a fiftieth of many.
func serversKnob(s study.Scenario, servers int, meaning string) Knob {
	return Knob{Name: "servers", Label: "servers", Text: strconv.Itoa(servers), Meaning: meaning, Position: -1, Enter: entering(s, "servers"),
		Turn: func(steps int) study.Scenario {
			return study.With(s, "servers", strconv.Itoa(max(1, servers+steps*max(1, servers/50))))
		}}
}

// wholeServerKnobs stand in for the load and the rate, where capacity comes in whole servers.
func wholeServerKnobs(s study.Scenario, r *study.Result) []Knob {
	fixed := s
	fixed.Load, fixed.Rate = 0, units.Rate{}
	fixed.Servers = cmp.Or(s.Servers, r.Station.Servers)
	each := r.Station.Each
	if perSlot, err := units.PerSlot(s.Each, r.Units); s.Each.IsSet() && err == nil {
		each = perSlot
	}
	factor, unit := r.Units.RateScale()
	speed := paramKnob(model.Param{Name: "each", Min: 1e-12, Max: 1e18, Step: 0.023, Log: true, Meaning: "the rate of one server"}, each*factor, r.Units.Rate(each),
		func(v float64) study.Scenario { return study.With(fixed, "each", units.Typed(notation.SI(v, unit))) })
	speed.Enter = entering(fixed, "each")
	return []Knob{serversKnob(fixed, fixed.Servers, "how many take work from one line"), speed}
}

// stationKnobs change the kind of queue, where there are single arrivals to serve.
func stationKnobs(s study.Scenario, r *study.Result) (knobs []Knob) {
	if r.Subject().Noun == "" {
		return nil
	}
	current := discipline.Named(s.Discipline)
	if !study.Given(s).CountsServers() && !current.Separate {
		knobs = append(knobs, serversKnob(s, max(1, s.Servers), "how many share the rate evenly, and take work from one line"))
	}
	knobs = append(knobs, choiceKnob(s, "discipline", "order", current.Name, current.Summary, allowed(s, r, "discipline", study.Disciplines())))
	if study.QuestionOf(r).Traffic.HasSenders {
		knobs = append(knobs, classKnob(s, r.Input.Arrivals.Flows.Fields()))
	}
	if s.Patience > 0 {
		knobs = append(knobs, patienceKnob(s))
	}
	return knobs
}

func patienceKnob(s study.Scenario) Knob {
	p := model.Param{Name: "patience", Min: 1e-6, Max: 1e6, Step: 0.1, Log: true, Meaning: "the mean time after which one who waits abandons; type a time, or none"}
	k := paramKnob(p, s.Patience.Seconds(), notation.Flag(s.Patience), func(seconds float64) study.Scenario {
		return study.With(s, "patience", units.Exact(seconds)+"s")
	})
	k.Enter = func(text string) (study.Scenario, error) {
		if text != "none" && text != off {
			return entering(s, "patience")(text)
		}
		patient := s
		patient.Patience = 0
		return patient, nil
	}
	return k
}

// classKnob types the first class.
func classKnob(s study.Scenario, fields []string) Knob {
	k := Knob{Name: "class", Label: "class 1", Text: "none", Position: -1, Turn: func(int) study.Scenario { return s },
		Meaning: "Enter takes FIELD=VALUE, or off: traffic with its own curve, which priority serves first. Fields: " + strings.Join(fields, ", "),
		Enter: func(text string) (study.Scenario, error) {
			changed := s
			changed.Classes = replaced(append(slices.Clip(s.Classes), "")[:max(1, len(s.Classes))], 0, text)
			if changed.Classes == nil && discipline.Named(s.Discipline).ByClass() {
				changed.Discipline = ""
			}
			return changed, nil
		}}
	if len(s.Classes) > 0 {
		k.Text = cmp.Or(inBrief(s.Classes[0]), question.RestClass)
	}
	return k
}

// sendersKnobs choose between the replay and the model of TCP, where some of the traffic reacts.
func sendersKnobs(s study.Scenario, r *study.Result) []Knob {
	if r.Reaction == nil {
		return nil
	}
	current := map[bool]string{false: study.Replay, true: study.TCP}[s.ModelsSenders()]
	set := func(text string) (study.Scenario, error) {
		changed := s
		changed.Slowdown, changed.Method, changed.Per = 0, "", ""
		return entering(changed, "senders")(text)
	}
	return []Knob{optionalKnob("senders", current, "replay sends packets as captured; tcp slows down as CUBIC does, in a finite queue", []string{study.Replay, study.TCP},
		func(text string) (study.Scenario, error) { return set(cmp.Or(text, study.Replay)) })}
}
