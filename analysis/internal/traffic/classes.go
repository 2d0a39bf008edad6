package traffic

import (
	"fmt"
	"slices"
	"strings"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/internal/arrivals"
	"mfq/internal/discipline"
	"mfq/internal/station"
)

// Settings are those of the job's queue, with its classes and senders.
func (p *Packets) Settings(j *stage.Job) (station.Settings, error) {
	s := p.settings.Get(j, study.Glance, j.Queue, func() (station.Settings, error) { return p.newSettings(j) })
	return s.Value, s.Err
}

// newSettings gives the job's queue its classes and senders. The question has checked that the trace shows them.
func (p *Packets) newSettings(j *stage.Job) (s station.Settings, err error) {
	k, trace := j.Queue, p.Read
	s = station.Settings{Servers: k.Servers, Each: k.Each, Discipline: k.Discipline, Patience: k.Patience, Limit: k.Holds()}
	if trace.ClassNames != nil {
		s.Classes, s.Senders = len(trace.ClassNames), len(trace.ClassNames)
		for class := range trace.ClassNames {
			s.ClassOf, s.SenderOf = append(s.ClassOf, uint8(class)), append(s.SenderOf, uint32(class))
		}
		return s, nil
	}
	if discipline.Named(k.Discipline).BySender {
		s.SenderOf, s.Senders = trace.Flows.Senders()
	}
	if k.Classes != "" {
		s.ClassOf, s.Classes, err = classify(strings.Split(k.Classes, "\n"), trace)
	}
	if err != nil {
		return s, err
	}
	return p.withSenders(j, s)
}

// classify gives each tag the first class whose pattern it matches.
func classify(patterns []string, trace *arrivals.Trace) (classOf []uint8, count int, err error) {
	if !slices.Contains(patterns, question.RestClass) {
		patterns = append(patterns, question.RestClass)
	}
	classOf = slices.Repeat([]uint8{uint8(slices.Index(patterns, question.RestClass))}, trace.Flows.Len())
	for class, pattern := range slices.Backward(patterns) {
		if pattern == question.RestClass {
			continue
		}
		matches, err := trace.Flows.Select(pattern)
		if err != nil {
			return nil, 0, fmt.Errorf("--class %s: %w", pattern, err)
		}
		for tag := range classOf {
			if matches(uint32(tag)) {
				classOf[tag] = uint8(class)
			}
		}
	}
	return classOf, len(patterns), nil
}

// ClassCounts is the number of arrivals in each class, or of them all if there are no classes.
// It fails if a class's pattern cannot be read.
func (p *Packets) ClassCounts(j *stage.Job) study.Outcome[[]int] {
	return p.classCounts.Get(j, study.Glance, j.Queue.Classes, func() (counts []int, err error) {
		s, err := p.newSettings(j.In(question.Queue{Classes: j.Queue.Classes}))
		if err != nil || s.ClassOf == nil {
			return []int{p.count()}, err
		}
		for class := range s.Classes {
			counts = append(counts, p.WhatIf.Copies*arrivals.Count(p.Read, func(tag uint32) bool { return int(s.ClassOf[tag]) == class }))
		}
		return counts, nil
	})
}

// SendersAt lists the senders with the deepest buckets, and what a buffer would refuse. It is nil unless each has a queue of its own.
func (p *Packets) SendersAt(j *stage.Job, service float64, buffer station.Buffer) (senders *station.Senders, names []string, err error) {
	const listed = 10
	s, err := p.getStation(j)
	if err == nil {
		senders, err = station.SendersAt(j.Ctx, s, service, buffer, listed)
	}
	for i := 0; senders != nil && i < len(senders.Deepest); i++ {
		if tag := senders.Deepest[i].Tag; p.Read.Flows != nil {
			names = append(names, p.Read.Flows.SenderWords(tag))
		} else {
			names = append(names, p.Read.ClassNames[tag])
		}
	}
	return senders, names, err
}
