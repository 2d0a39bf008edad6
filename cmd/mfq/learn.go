package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"mfq/analysis"
	"mfq/analysis/lesson"
	"mfq/sample"
	"mfq/views"
)

func (a *app) learnCommand() *cobra.Command {
	var list, answers, noAnswers bool
	cmd := &cobra.Command{
		Use:   "learn [LESSON]",
		Short: "Follow a guided experiment",
		Long: `LESSON is a built-in lesson's name or number, or a file of your own. Without a
terminal the lesson is printed, with its plots and numbers worked out.`,
		Example: "  mfq learn --list\n  mfq learn poisson\n  mfq learn my-class.lesson\n  mfq learn sizing --seed 7 --no-answers",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			printed, seeded := answers || noAnswers || a.format != "" || a.output != "", a.scenario.SeedSet
			if answers && noAnswers {
				return errors.New("give --answers or --no-answers, not both")
			}
			if (list || len(args) == 0) && printed || seeded && (list || len(args) == 0 && !a.hasScreen()) {
				return errors.New("--answers, --no-answers, --seed, --format and -o are for one lesson, as in mfq learn sizing --seed 7")
			}
			if len(args) == 0 && !list && a.hasScreen() {
				a.scenario.View = "learn"
				return a.explore(cmd.Context(), nil)
			}
			if len(args) == 0 || list {
				lessons, err := lesson.BuiltIn()
				return failure(errors.Join(err, a.print(a.stdout, a.page().Lessons(lessons))))
			}
			l, err := lesson.Open(args[0])
			if err == nil && seeded {
				if !l.Varies() {
					a.note("mfq: this lesson draws and simulates nothing, so it is the same for every --seed")
				}
				l, err = l.Seeded(a.scenario.Seed)
			}
			if err == nil {
				err = views.CheckLesson(l)
			}
			if err != nil {
				return failure(err)
			}
			if !printed && a.hasScreen() {
				return a.explore(cmd.Context(), l)
			}
			if err := a.prepare([]string{"text", "html"}); err != nil {
				return err
			}
			return a.emit(map[string]func(io.Writer) error{
				"text": func(w io.Writer) error { return a.printLesson(cmd.Context(), w, a.page(), l, !noAnswers) },
				"html": func(w io.Writer) error { return a.writeHandout(cmd.Context(), w, args[0], l, !noAnswers) },
			})
		},
	}
	cmd.Flags().BoolVar(&list, "list", false, "list the built-in lessons")
	cmd.Flags().BoolVar(&answers, "answers", false, "print the lesson as a handout, with its answers")
	cmd.Flags().BoolVar(&noAnswers, "no-answers", false, "print it with the questions only")
	cmd.Flags().Var(settingFlag{analysis.Setting{Name: "seed", Takes: "N"}, a}, "seed", "give each student other numbers")
	cmd.Flags().Var(settingFlag{analysis.Setting{Name: "style", Takes: "NAME"}, a}, "style", "braille, line or ascii plots")
	a.addMouse(cmd)
	a.addOutput(cmd, "text or html")
	return cmd
}

// writeHandout writes a lesson as a web page. Its command has the seed.
func (a *app) writeHandout(ctx context.Context, w io.Writer, name string, l *lesson.Lesson, withAnswers bool) error {
	flag := "--no-answers"
	if withAnswers {
		flag = "--answers"
	}
	web := views.WebPage{Title: l.Title, Command: a.scenario.Command("mfq", "learn", name, flag)}
	if err := a.printLesson(ctx, io.Discard, web.Page(), l, withAnswers); err != nil {
		return err
	}
	return web.Write(w)
}

func (a *app) printLesson(ctx context.Context, w io.Writer, page views.Page, l *lesson.Lesson, withAnswers bool) error {
	if a.scenario.SeedSet {
		if err := a.print(w, fmt.Sprintf("These numbers are for --seed %d.\n\n", a.scenario.Seed)); err != nil {
			return err
		}
	}
	var solver lessonSolver
	for i, step := range l.Steps {
		wants := views.HandoutWants(step)
		var results [2]*analysis.Result
		for k, sc := range []analysis.Scenario{step.Scenario, step.After} {
			if k == 1 && !withAnswers {
				break
			}
			sc.Style = a.scenario.Style
			var err error
			if results[k], err = solver.analyse(ctx, a, sc, wants); err != nil {
				return fmt.Errorf("the step at line %d: %w", step.Line, err)
			}
		}
		if err := a.print(w, page.LessonStep(views.LessonPage{Lesson: l, Index: i}, results[0], results[1])+"\n"); err != nil {
			return err
		}
	}
	return nil
}

// A lessonSolver does not read or work out again what one scene shares with the last.
type lessonSolver struct {
	engine  analysis.Engine
	trace   *sample.Series
	readFor analysis.Scenario
}

func (s *lessonSolver) analyse(ctx context.Context, a *app, sc analysis.Scenario, wants analysis.Wants) (*analysis.Result, error) {
	if !slices.Equal(sc.Traces, s.readFor.Traces) || !sc.ReadOptions().Equal(s.readFor.ReadOptions()) {
		trace, err := a.read(ctx, sc)
		if err != nil {
			return nil, err
		}
		s.trace, s.readFor = trace, sc
	}
	r, err := s.engine.Analyse(ctx, analysis.Request{Scenario: sc, Trace: s.trace, Effort: analysis.Final, Wants: wants})
	return r, failure(s.trace.Explain(err))
}
