package tui

import (
	"context"
	"errors"
	"fmt"
	"slices"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
	"mfq/sample"
	"mfq/views"
)

// A family keeps the members of the scenario's --vary in step with it. As in the analyser,
// a Glance is let finish, and anything longer gives way to new input.
type family struct {
	engines analysis.Family
	drawn   []views.Member

	asked       question // by the last pass begun
	pass        *pass    // nil when none runs
	awaited     bool     // the screen waits for a quick pass, to move all curves in one frame
	provisional bool
}

// A question is what a pass depends on.
type question struct {
	command string
	trace   *sample.Series
}

// A pass works through all members at one effort.
type pass struct {
	effort analysis.Effort
	cancel context.CancelFunc
	done   int
}

func (f *family) badge() string {
	switch p := f.pass; {
	case p != nil && (p.effort > analysis.Glance || slices.ContainsFunc(f.drawn, views.Member.Awaited)):
		return fmt.Sprintf("member %d of %d", min(p.done+1, len(f.drawn)), len(f.drawn))
	case f.provisional:
		return "provisional"
	}
	return ""
}

// updateFamily starts the work that the scenario calls for, if it is not under way.
func (e *explorer) updateFamily() tea.Cmd {
	if e.scenario.Vary == "" || e.result == nil {
		e.dropFamily()
		return nil
	}
	members, err := e.scenario.Members()
	if err != nil {
		return e.failFamily(err)
	}
	if e.family == nil {
		e.family = &family{engines: analysis.Family{Lasting: true, Beside: &e.analyser.engine}}
	}
	f := e.family
	now := question{members[0].Scenario.Command(e.scenario.Vary, e.viewName()), e.source.series}
	switch {
	case now == f.asked:
		return nil
	case f.pass != nil && f.pass.effort == analysis.Glance && f.drawsLike(members):
		return nil
	case f.pass != nil && now.command == f.asked.command: // live input would never let a long pass end
		return nil
	case f.pass != nil:
		f.pass.cancel()
	}
	f.asked = now
	if !f.engines.Remembers(len(members)) {
		f.await(members)
		return e.startPass(members, analysis.Complete)
	}
	if !f.drawsLike(members) {
		f.await(members)
	}
	return e.startPass(members, analysis.Glance)
}

// drawsLike says whether the curves on show can stand in for these members' for a moment.
func (f *family) drawsLike(members []analysis.Member) bool {
	return len(f.drawn) == len(members) && f.drawn[0].Name == members[0].Name
}

func (f *family) await(members []analysis.Member) {
	f.drawn = nil
	for _, m := range members {
		f.drawn = append(f.drawn, views.AwaitedMember(m))
	}
}

func (e *explorer) startPass(members []analysis.Member, effort analysis.Effort) tea.Cmd {
	f := e.family
	ctx, cancel := context.WithCancel(e.ctx)
	p := &pass{effort: effort, cancel: cancel}
	f.pass, f.provisional = p, false
	f.awaited = effort == analysis.Glance && !slices.ContainsFunc(f.drawn, views.Member.Awaited)
	figures, wants := views.FamilyFigures(e.viewName(), e.scenario.Plot)
	base := analysis.Request{Scenario: e.scenario, Trace: e.source.series, Effort: effort, Wants: wants}

	// Each member is handed over as it finishes, and then the end of the pass.
	news := make(chan continuation, len(members)+1)
	next := func() tea.Msg { return <-news }
	ifCurrent := func(do continuation) continuation {
		return func() tea.Cmd {
			if e.family != f || f.pass != p {
				return nil
			}
			return do()
		}
	}
	work := func() {
		defer cancel()
		err := f.engines.Each(ctx, base, members, func(ctx context.Context, i int, engine *analysis.Engine, req analysis.Request) error {
			r, err := engine.Analyse(ctx, req)
			if err != nil && !errors.Is(err, analysis.ErrPending) {
				return err
			}
			member, provisional := views.AwaitedMember(members[i]), err != nil || r.Provisional
			if err == nil {
				member = views.NewMember(members[i], r, figures...)
			}
			news <- ifCurrent(func() tea.Cmd {
				f.drawn = slices.Clone(f.drawn) // an export may hold the old one
				f.drawn[i], f.provisional = member, f.provisional || provisional
				p.done++
				return next
			})
			return nil
		})
		news <- ifCurrent(func() tea.Cmd { return e.finishPass(members, err) })
	}
	return tea.Batch(func() tea.Msg {
		go work()
		return next()
	}, e.after(patience, ifCurrent(func() tea.Cmd {
		f.awaited = false
		return nil
	})))
}

func (e *explorer) finishPass(members []analysis.Member, err error) tea.Cmd {
	f := e.family
	effort, asked := f.pass.effort, f.asked
	f.pass, f.awaited = nil, false
	if err != nil {
		return e.failFamily(fmt.Errorf("--vary: %w", err))
	}
	f.provisional = f.provisional && effort == analysis.Glance
	if !f.provisional {
		return nil
	}
	return e.after(settleTime, func() tea.Cmd {
		if e.family != f || f.asked != asked || f.pass != nil {
			return nil
		}
		return e.startPass(members, analysis.Complete)
	})
}

func (e *explorer) dropFamily() {
	if e.family != nil && e.family.pass != nil {
		e.family.pass.cancel()
	}
	e.family = nil
}

// failFamily goes on with one curve.
func (e *explorer) failFamily(err error) tea.Cmd {
	e.scenario.Vary = ""
	e.dropFamily()
	return e.fail(err)
}

// finishedFamily draws one figure of each member in full, for an export.
func finishedFamily(ctx context.Context, base analysis.Request, figure string) ([]views.Member, error) {
	members, err := base.Scenario.Members()
	if err != nil {
		return nil, err
	}
	drawn := make([]views.Member, len(members))
	return drawn, new(analysis.Family).Each(ctx, base, members, func(ctx context.Context, i int, engine *analysis.Engine, req analysis.Request) error {
		r, err := engine.Analyse(ctx, req)
		if err == nil {
			drawn[i] = views.NewMember(members[i], r, figure)
		}
		return err
	})
}
