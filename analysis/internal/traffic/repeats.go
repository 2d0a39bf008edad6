package traffic

import (
	"os"
	"slices"

	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/internal/senders"
	"mfq/sample"
)

// Repeats counts TCP's retransmissions. The fast reader keeps no sequence numbers, so a file is read
// again for them if it is small or, with trouble in sight, of middling size. Otherwise the count is zero.
func (t *Source) Repeats(j *stage.Job, troubled bool) senders.Repeats {
	const small, middling = 250_000, 4_000_000
	p := t.Packets
	if p == nil || t.Simulated || !p.Read.Captured || p.Read.Source == nil || j.Question.Traffic.Reacting == 0 {
		return senders.Repeats{}
	}
	source := p.Read.Source
	if source.Headers == nil && (source.Len() > middling || source.Len() > small && !troubled) {
		return senders.Repeats{}
	}
	return t.repeats.Get(j, study.Complete, stage.Once{}, func() (senders.Repeats, error) {
		if source.Headers != nil {
			return senders.CountRepeats(p.Read)
		}
		if paths := j.Scenario.Traces; len(paths) == 0 || slices.ContainsFunc(paths, readsOnce) {
			return senders.Repeats{}, nil
		}
		options := j.Scenario.ReadOptions()
		options.Segments = true
		series, err := sample.Load(j.Ctx, j.Scenario.Traces, options, func(int64, int64) {})
		if err != nil || series.Arrivals == nil {
			return senders.Repeats{}, err
		}
		return senders.CountRepeats(series.Arrivals)
	}).Value
}

// readsOnce says whether a path is a pipe, or anything else but a plain file.
func readsOnce(path string) bool {
	info, err := os.Stat(path)
	return path == "-" || err != nil || !info.Mode().IsRegular()
}
