package views

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"mfq/analysis"
	"mfq/analysis/lesson"
	"mfq/views/canvas"
	"mfq/views/internal/document"
)

// A LessonPage is the place that a learner has reached.
type LessonPage struct {
	Lesson    *lesson.Lesson
	Index     int
	Explained bool
	// Start is the step's first result, which the question goes on quoting; nil until there is one.
	Start *analysis.Result
	// Reply is what was said to the last wrong answer.
	Reply string
}

// Step is the current step.
func (p *LessonPage) Step() lesson.Step { return p.Lesson.Steps[p.Index] }

func (f *Frame) drawLesson(c canvas.Canvas, s Screen) {
	page, r := s.Lesson, s.Scene.Result
	step := page.Step()
	statements := document.Statements{
		{Label: "Ask", Long: lesson.Fill(step.Ask, cmp.Or(page.Start, r)), Ink: canvas.Strong, Wraps: true},
		{Label: "Try", Long: lesson.Fill(step.Try, cmp.Or(page.Start, r)), Wraps: true},
	}
	next := " n explains "
	if step.Question != nil {
		next = " n answers "
	}
	if page.Reply != "" {
		reply := document.Statement{Label: "Hint", Long: page.Reply, Ink: canvas.Accent, Wraps: true}
		if c.H < 30 {
			statements = statements[:1]
		}
		statements = append(statements, reply)
	}
	if page.Explained {
		why := document.Statement{Label: "Why", Long: lesson.Fill(step.Explain, r), Wraps: true}
		statements, next = document.Statements{statements[0], why}, " n goes on "
		if c.H < 30 {
			statements = statements[1:]
		}
	}
	rows := statements.Height(c.Theme, c.W-3)
	box, rest := c.CutTop(min(max(rows+2, 6), c.H-readableHeight+2))
	inner := box.Box(fmt.Sprintf("%s · %d/%d", page.Lesson.Title, page.Index+1, len(page.Lesson.Steps)))
	statements.Draw(inner.Sub(1, 0, inner.W-1, inner.H), true)
	box.Right(box.W-2, box.H-1, next, canvas.Accent)
	// A step's ends of axes are for the axes that it uses.
	switch axes := r.Scenario.Axes; {
	case axes == step.After.Axes && (page.Explained || axes != step.Scenario.Axes):
		s.Scene.Hold = step.After.Hold
	case axes == step.Scenario.Axes:
		s.Scene.Hold = step.Scenario.Hold
	}
	s.Scene.inLesson = true
	f.drawView(rest, s.Scene, step.Scenario.ViewName(), s.Scenario.Plot, false)
}

// discusses says whether a formula belongs on the screen: a lesson has only those that it draws.
func (s Scene) discusses(key string) bool {
	return !s.inLesson || slices.Contains(s.ShownCurves(), key)
}

// CheckLesson says whether each step's view has the plot that the step names.
func CheckLesson(l *lesson.Lesson) error {
	for _, step := range l.Steps {
		for _, plot := range []string{step.Scenario.Plot, step.After.Plot} {
			if err := CheckPlot(step.Scenario.ViewName(), plot); err != nil {
				return fmt.Errorf("%s, the step at line %d: %w", l.Name, step.Line, err)
			}
		}
	}
	return nil
}

// Lessons lists lessons in the order of a course, each with the number and the name that open it.
func (p Page) Lessons(lessons []*lesson.Lesson) string {
	var out strings.Builder
	for _, topic := range lesson.ByTopic(lessons) {
		fmt.Fprintln(&out, topic.Title)
		for _, l := range topic.Lessons {
			fmt.Fprintf(&out, "  %-13s %2d  %s: %s\n", l.Name, cmp.Or(l.Number, slices.Index(lessons, l)+1), l.Title, l.Summary)
		}
		fmt.Fprintln(&out)
	}
	out.WriteString("Take them from the top. Open one by its name or its number, as in mfq learn queue.\n")
	return p.Theme.Spell(out.String())
}

// handoutFigure is the figure that a handout has for the start or the end of a step.
func handoutFigure(step lesson.Step, shown analysis.Scenario) string {
	figure := MainFigure(step.Scenario.ViewName(), shown.Plot)
	p, _ := findPanel(figure)
	switch {
	case shown.IsKendall() && !p.ofCourse:
		return "states"
	case step.Scenario.ViewName() == "watch" && shown.Curves == nil: // paper cannot play it
		return "trace"
	}
	return figure
}

// unsizedFigures draw on no sizing or diagnosis.
var unsizedFigures = []string{"tails", "trace", "queue", "scaling", "states", "waits"}

// HandoutWants is what LessonStep needs of both of a step's results.
func HandoutWants(step lesson.Step) analysis.Wants {
	wants := step.Wants()
	wants.Spare = true
	for _, shown := range []analysis.Scenario{step.Scenario, step.After} {
		figure := handoutFigure(step, shown)
		p, _ := findPanel(figure)
		wants = wants.And(p.wants)
		wants.Need = wants.Need || !slices.Contains(unsizedFigures, figure)
		wants.Steady = wants.Steady || figure == "tails" && judgesAFormula(shown)
	}
	return wants
}

// judgesAFormula says whether the tail plot may note how near a formula is to a model's steady state.
func judgesAFormula(sc analysis.Scenario) bool {
	return len(sc.Traces) == 0 && !sc.Spec().Takes("ca") && !slices.Equal(sc.Curves, []string{analysis.Simulated})
}

// LessonStep is a step as a handout: the question, and the figure and explanation that trying it
// leads to. With a nil after, it has the starting figure and room for the answer.
func (p Page) LessonStep(at LessonPage, before, after *analysis.Result) string {
	step := at.Step()
	opening := document.Statements{{Label: fmt.Sprintf("%d/%d", at.Index+1, len(at.Lesson.Steps)), Long: at.Lesson.Title, Ink: canvas.Strong},
		{Label: "Ask", Long: lesson.Fill(step.Ask, before)}, {Label: "Try", Long: lesson.Fill(step.Try, before)}}
	scene, shown, answer, why := Scene{Result: before}, step.Scenario, strings.Repeat("_", 16), strings.Repeat("_", 60)
	if after != nil {
		scene.Result, shown, why = after, step.After, lesson.Fill(step.Explain, after)
		if step.Pin {
			scene.Pinned = before
		}
	}
	scene.Hold = shown.Hold
	closing := document.Statements{{Label: "Why", Long: why}}
	if q := step.Question; q != nil {
		if after != nil {
			answer = cmp.Or(q.Answer(after), "…")
		}
		closing = slices.Insert(closing, 0, document.Statement{Label: "Answer", Long: answer + ", " + q.Tolerance()})
	}
	return p.styled(before.Scenario).print(opening, scene.figureBlock(handoutFigure(step, shown), 20), closing)
}
