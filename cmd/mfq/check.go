package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"mfq/analysis"
	"mfq/views"
)

// An exitStatus is an answer that is no success. It has been printed already.
type exitStatus int

const exitTooSmall, exitCannotTell exitStatus = 3, 4

func (s exitStatus) Error() string { return fmt.Sprint("exit status ", int(s)) }

func (a *app) checkCommand() *cobra.Command {
	return a.command(&cobra.Command{
		Use:   "check TRACE... --rate RATE",
		Short: "Say whether a rate, or a number of servers, is enough",
		Long: `check prints the verdict alone. It exits with 0 if the rate is enough for the
target, 3 if it is too small, and 4 if the trace cannot tell.`,
		Example: `  mfq check sample:office --rate 1Gbit/s
  mfq check sample:lan --rate 100Mbit/s --delay 20ms --prob 1e-3 --format json`,
	}, analysisGroups[:len(analysisGroups)-1], a.check)
}

func (a *app) check(ctx context.Context) error {
	sc := a.scenario
	switch {
	case !a.hasTrace() && sc.Model.Model == nil:
		return errNoTrace
	case !sc.FixesRate() && !sc.IsKendall():
		return errors.New("check needs something to judge: give --rate, or --servers with --each or --service-col; mfq size finds the least that will do")
	}
	if err := a.prepare([]string{"text", "json"}); err != nil {
		return err
	}
	trace, err := a.read(ctx, sc)
	if err != nil {
		return err
	}
	r, err := analysis.Check(ctx, analysis.Request{Scenario: sc, Trace: trace, Wants: analysis.Wants{Verdict: true, Reaction: true, Directions: sc.ReadOptions().Direction == ""}})
	a.describe(analysed(r, trace))
	if err != nil {
		return failure(trace.Explain(err))
	}
	err = a.emit(map[string]func(io.Writer) error{
		"text": func(w io.Writer) error { return a.print(w, a.page().Check(r)) },
		"json": func(w io.Writer) error { return views.CheckJSON(w, r) },
	})
	switch enough := r.Verdict.Enough; {
	case err != nil:
		return err
	case !enough.OK():
		return exitCannotTell
	case !enough.Value:
		return exitTooSmall
	}
	return nil
}
