package station

import (
	"cmp"
	"math"
	"slices"
	"testing"
)

// A fate is what a plain simulation did with an arrival. Times are in slots. Its work is
// queued whole until start, and then drains evenly until end, which is start if it is dropped.
type fate struct {
	at, size, wait, start, end float64
	class                      uint8
	sender                     uint32
	dropped                    bool
}

type fates []fate

func (all fates) where(test func(fate) bool) fates {
	return slices.DeleteFunc(slices.Clone(all), func(f fate) bool { return !test(f) })
}

func (all fates) served() fates   { return all.where(func(f fate) bool { return !f.dropped }) }
func (all fates) targeted() fates { return all.where(func(f fate) bool { return f.class == 0 }) }

func (all fates) work() (sum float64) {
	for _, f := range all {
		sum += f.size
	}
	return sum
}

func (all fates) waits() (sorted []float64) {
	for _, f := range all.served() {
		sorted = append(sorted, f.wait)
	}
	slices.Sort(sorted)
	return sorted
}

func (all fates) late(delay float64) int {
	return len(all.served().where(func(f fate) bool { return f.wait > delay }))
}

func (all fates) drops() int { return len(all) - len(all.served()) }

func (all fates) share(count int) float64 { return float64(count) / float64(max(1, len(all))) }

func (all fates) missed(delay float64) float64 { return all.share(all.late(delay) + all.drops()) }

func (all fates) backlog(now float64) (work float64) {
	for _, f := range all {
		switch {
		case f.at > now || f.end <= now:
		case f.start >= now:
			work += f.size
		default:
			work += f.size * (f.end - now) / (f.end - f.start)
		}
	}
	return work
}

// periods are those of one line, the worst first.
func (all fates) periods() (periods []BusyPeriod) {
	for i, f := range all {
		if f.dropped && f.end == f.at {
			continue
		}
		if all[:i].backlog(f.at) == 0 {
			periods = append(periods, BusyPeriod{Start: f.at, First: i})
		}
		p := &periods[len(periods)-1]
		p.Records = i + 1 - p.First
		if backlog := all[:i+1].backlog(f.at); backlog > p.Backlog {
			p.Peak, p.Backlog, p.BuildUp = f.at, backlog, p.Records
		}
		if !f.dropped {
			p.End, p.Wait, p.Work = max(p.End, f.end), max(p.Wait, f.wait), p.Work+f.size
		}
	}
	slices.SortStableFunc(periods, func(a, b BusyPeriod) int { return cmp.Compare(b.Backlog, a.Backlog) })
	return periods
}

// checkWaits holds a station's Outcome, Tail and Trials to the fates of its own queue, and to those with another buffer.
func checkWaits(t *testing.T, s Station, service float64, limit *Limit, simulate func(Buffer) fates) {
	t.Helper()
	own, o := simulate(limit.At(service)), serve(t, s, service)
	near(t, "the count", float64(o.Count()), float64(len(own.served())))
	all := o.Overflows(limit.At(service))[0]
	near(t, "the share dropped", all.Lost, own.share(own.drops()))
	near(t, "the work dropped", all.DroppedWork, own.work()-own.served().work())

	first := own.targeted()
	waits := first.waits()
	for _, b := range []Buffer{{Size: 2000.5}, {Size: 9000.5}} {
		late, other := first.late(b.Size/service), simulate(b).targeted()
		got := Targeted(o).Overflows(b)[0]
		near(t, "the number late", float64(got.Late), float64(late))
		near(t, "the share lost", got.Lost, other.share(other.drops()))
		near(t, "the share late", Targeted(o).Late(b), first.served().share(late))
		near(t, "a trial of lateness", NewTrials(s, Question{}).Share(service, b.Size), first.missed(b.Size/service))
		near(t, "a trial of loss", NewTrials(s, Question{Loss: true}).Share(service, b.Size), other.share(other.drops()))

		levels, share, err := Tail(t.Context(), s, service, b, 0.1, 0)
		if err != nil {
			t.Fatal(err)
		}
		near(t, "the tail's share", share, first.served().share(late))
		if n := len(waits); n > 0 {
			near(t, "the tail's 90%", levels[0]/service, waits[n-1-n/10])
			near(t, "the tail's longest", levels[1]/service, waits[n-1])
			near(t, "the median wait", Targeted(o).Waits(1).Median, waits[n-1-n/2])
		}
	}
}

// checkBacklog holds Worst and Profile to the fates of one line.
func checkBacklog(t *testing.T, o Outcome, all fates) {
	t.Helper()
	want := all.periods()
	got := o.Worst(3)
	if len(got) != min(3, len(want)) {
		t.Fatalf("%d of %d busy periods", len(got), len(want))
	}
	for i, p := range got {
		near(t, "a peak's backlog", p.Backlog, want[i].Backlog)
		at := slices.IndexFunc(want, func(w BusyPeriod) bool { return w.First == p.First }) // some backlogs may tie
		if at < 0 {
			t.Fatalf("no period starts as %+v does", p)
		}
		w := want[at]
		near(t, "its own backlog", p.Backlog, w.Backlog)
		near(t, "a period's start", p.Start, w.Start)
		near(t, "a period's peak", p.Peak, w.Peak)
		near(t, "a period's end", p.End, w.End)
		near(t, "a period's wait", p.Wait, w.Wait)
		near(t, "a period's work", p.Work, w.Work)
		beyond := all[p.First+min(p.Records, w.Records) : p.First+p.Records]
		if p.BuildUp != w.BuildUp || p.Records < w.Records || len(beyond.served()) > 0 {
			t.Errorf("got %+v, want %+v", p, w)
		}
	}
	var edges []float64
	for at := -0.75; at < all[len(all)-1].at+3; at += 1.5 {
		edges = append(edges, at)
	}
	for column, highest := range o.Profile(edges) {
		want := all.backlog(edges[column])
		for _, f := range all.where(func(f fate) bool { return edges[column] <= f.at && f.at < edges[column+1] }) {
			want = max(want, all.backlog(f.at))
		}
		if math.Abs(highest-want) > 1e-5 {
			t.Errorf("column %d reaches %g, want %g", column, highest, want)
		}
	}
}
