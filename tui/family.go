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

// A family keeps the members of the scenario's --vary in step with it.
type family struct {
	scheduler
	engines analysis.Family
	drawn   []views.Member

	// The command and the trace are those of the latest job.
	command string
	trace   *sample.Series

	done        int // members, in this pass
	provisional bool
}

func (f *family) badge() string {
	switch {
	case f.busy() && (f.pass.effort > analysis.Glance || slices.ContainsFunc(f.drawn, views.Member.Awaited)):
		return fmt.Sprintf("member %d of %d", min(f.done+1, len(f.drawn)), len(f.drawn))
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
	f, command := e.family, members[0].Scenario.Command(e.scenario.Vary, e.viewName())
	if command == f.command && (f.trace == e.source.series || f.busy()) { // live input would never let a long pass end
		return nil
	}
	f.command, f.trace = command, e.source.series
	j := job{effort: analysis.Glance, parts: len(members), prepare: func(effort analysis.Effort) work { return e.prepareFamily(members, effort) }}
	if !f.engines.Remembers(len(members)) {
		j.effort = analysis.Complete
	}
	// For a moment, the curves on show can stand in for those of like members.
	if j.effort > analysis.Glance || len(f.drawn) != len(members) || f.drawn[0].Name != members[0].Name {
		f.stop()
		f.drawn = nil
		for _, m := range members {
			f.drawn = append(f.drawn, views.AwaitedMember(m))
		}
	}
	j.awaited = !slices.ContainsFunc(f.drawn, views.Member.Awaited)
	return e.schedule(&f.scheduler, j)
}

// prepareFamily hands over each member as it finishes.
func (e *explorer) prepareFamily(members []analysis.Member, effort analysis.Effort) work {
	f := e.family
	f.done, f.provisional = 0, false
	figures, wants := views.FamilyFigures(e.viewName(), e.scenario.Plot)
	base := analysis.Request{Scenario: e.scenario, Trace: e.source.series, Effort: effort, Wants: wants}
	return func(ctx context.Context, report func(func())) func(bool) tea.Cmd {
		err := f.engines.Each(ctx, base, members, func(ctx context.Context, i int, engine *analysis.Engine, req analysis.Request) error {
			r, err := engine.Analyse(ctx, req)
			if err != nil && !errors.Is(err, analysis.ErrPending) {
				return err
			}
			member, provisional := views.AwaitedMember(members[i]), err != nil || r.Provisional
			if err == nil {
				member = views.NewMember(members[i], r, figures...)
			}
			report(func() {
				f.drawn = slices.Clone(f.drawn) // an export may hold the old one
				f.drawn[i], f.provisional = member, f.provisional || provisional && effort == analysis.Glance
				f.done++
			})
			return nil
		})
		return func(current bool) tea.Cmd {
			switch {
			case current && err != nil:
				return e.failFamily(fmt.Errorf("--vary: %w", err))
			case current && f.provisional:
				return e.refine(&f.scheduler, effort, analysis.Complete)
			}
			return nil
		}
	}
}

func (e *explorer) dropFamily() {
	if e.family != nil {
		e.family.stop()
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
