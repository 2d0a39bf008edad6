package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"mfq/analysis"
	"mfq/analysis/lesson"
	"mfq/views"
)

func (a *app) learnCommand() *cobra.Command {
	var list bool
	cmd := &cobra.Command{
		Use:   "learn [LESSON]",
		Short: "Follow a guided experiment",
		Long: `LESSON is a built-in lesson's name or number, or a file of your own. Without a
terminal the lesson is printed, with its plots and numbers worked out.`,
		Example: "  mfq learn --list\n  mfq learn poisson\n  mfq learn my-class.lesson",
		Args:    cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if len(args) == 0 && !list && a.hasScreen() {
				a.scenario.View = "learn"
				return a.explore(cmd.Context(), nil)
			}
			if len(args) == 0 || list {
				lessons, err := lesson.BuiltIn()
				return failure(errors.Join(err, a.print(a.stdout, a.page().Lessons(lessons))))
			}
			l, err := lesson.Open(args[0])
			if err == nil {
				err = views.CheckLesson(l)
			}
			if err != nil {
				return failure(err)
			}
			if a.hasScreen() {
				return a.explore(cmd.Context(), l)
			}
			return failure(a.printLesson(cmd.Context(), l))
		},
	}
	cmd.Flags().BoolVar(&list, "list", false, "list the built-in lessons")
	cmd.Flags().Var(settingFlag{analysis.Setting{Name: "style", Takes: "NAME"}, &a.scenario}, "style", "braille, line or ascii plots")
	a.addMouse(cmd)
	return cmd
}

func (a *app) printLesson(ctx context.Context, l *lesson.Lesson) error {
	for i, step := range l.Steps {
		wants := views.Wants(step.Scenario.ViewName())
		var results [2]*analysis.Result
		for k, sc := range []analysis.Scenario{step.Scenario, step.After} {
			sc.Style = a.scenario.Style
			var err error
			if results[k], err = a.analyse(ctx, sc, wants); err != nil {
				return fmt.Errorf("the step at line %d: %w", step.Line, err)
			}
		}
		if err := a.print(a.stdout, a.page().LessonStep(views.LessonPage{Lesson: l, Index: i}, results[0], results[1])+"\n"); err != nil {
			return err
		}
	}
	return nil
}
