package study

import (
	"errors"
	"fmt"
	"slices"

	"mfq/analysis/internal/question"
	"mfq/internal/textbook"
	"mfq/model"
)

func modelSetting() Setting {
	return Setting{Name: "model", Takes: "MODEL",
		Help: "NAME or NAME:key=value,...; what is left out comes from the trace, else from defaults. Or a textbook queue, as in M/M/3/10:lambda=30/h,mu=12/h",
		set: func(s *Scenario, text string) (err error) {
			if !textbook.IsNotation(text) {
				s.kendall = nil
				s.Model, err = model.Parse(text)
				return err
			}
			q, err := textbook.Parse(text)
			*s = WithKendall(*s, q)
			return err
		},
		unset: func(s *Scenario) { s.Model, s.kendall = model.Spec{}, nil },
		values: func(s Scenario) []string {
			if s.IsKendall() {
				return []string{Kendall(s).String()}
			}
			return textIf(s.Model.String() != model.Spec{}.String(), s.Model.String())
		}}
}

// IsKendall says whether the model is a whole queue in Kendall's notation. Its Result has a Course, and no traffic.
func (s Scenario) IsKendall() bool { return s.Model.Model == model.Kendall }

// Kendall is the queue that a scenario's notation describes.
func Kendall(s Scenario) textbook.Queue {
	if s.kendall == nil {
		q, _ := textbook.Parse(model.Kendall.Name) // a constant
		return q
	}
	return *s.kendall
}

func WithKendall(s Scenario, q textbook.Queue) Scenario {
	s.Model, s.kendall = model.Spec{Model: model.Kendall}, &q
	return s
}

// WithKendallParam sets one parameter of the notation from typed text.
func WithKendallParam(s Scenario, name, text string) (Scenario, error) {
	q, err := Kendall(s).With(name, text)
	if err != nil {
		return s, err
	}
	return WithKendall(s, q), nil
}

// kendallParams are those that --vary takes.
var kendallParams = []string{"lambda", "mu", "rho", "k", "K", "N", "ca", "cs", "patience", "balk", "batch", "urgent"}

// KendallQueue is the queue of a scenario in Kendall's notation, or the reason that its other settings do not suit one.
func KendallQueue(s Scenario) (textbook.Queue, error) {
	q := Kendall(s)
	if len(s.Traces) > 0 || s.Iface != "" {
		return q, fmt.Errorf("%s has arrivals of its own; leave out the trace, or set it beside --model gg", q.Name())
	}
	for _, setting := range analysisSettings {
		if setting.Values(s) != nil {
			if err := question.CheckForKendall(setting.Name, q.Name()); err != nil {
				return q, err
			}
		}
	}
	if s.Discipline != "fifo" {
		q.Discipline = s.Discipline
	}
	switch {
	case !slices.Contains(KendallDisciplines, s.Discipline) && s.Discipline != "":
		return q, fmt.Errorf("--discipline %s needs senders, and %s has none; choose fifo, priority, preempt or ps", s.Discipline, q.Name())
	case q.Urgent == 0 && (s.Discipline == "priority" || s.Discipline == "preempt"):
		return q, errors.New("--discipline " + s.Discipline + " needs a first class; add urgent=0.25 to the model")
	}
	return q, q.Check()
}

// KendallDisciplines are the orders of service of a textbook queue.
var KendallDisciplines = []string{"fifo", "priority", "preempt", "ps"}
