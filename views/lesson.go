package views

import (
	"fmt"

	"mfq/analysis/lesson"
	"mfq/views/canvas"
)

// A LessonPage is the place that a learner has reached.
type LessonPage struct {
	Lesson    *lesson.Lesson
	Index     int
	Explained bool
}

// Step is the current step.
func (p *LessonPage) Step() lesson.Step { return p.Lesson.Steps[p.Index] }

func (f *Frame) drawLesson(c canvas.Canvas, s Screen) {
	page, r := s.Lesson, s.Scene.Result
	step := page.Step()
	statements := []statement{
		{label: "Ask", long: lesson.Fill(step.Ask, r), ink: canvas.Strong, wraps: true},
		{label: "Try", long: lesson.Fill(step.Try, r), wraps: true},
	}
	next := " n explains "
	if page.Explained {
		why := statement{label: "Why", long: lesson.Fill(step.Explain, r), wraps: true}
		if statements, next = []statement{statements[0], why}, " n goes on "; c.H < 30 {
			statements = statements[1:]
		}
	}
	rows := 0
	for _, st := range statements {
		rows += len(c.Wrap(st.long, c.W-3-labelWidth))
	}
	box, rest := c.CutTop(min(max(rows+2, 6), c.H-readableHeight+2))
	inner := box.Box(fmt.Sprintf("%s · %d/%d", page.Lesson.Title, page.Index+1, len(page.Lesson.Steps)))
	drawStatements(inner.Sub(1, 0, inner.W-1, inner.H), statements, true)
	box.Right(box.W-2, box.H-1, next, canvas.Accent)
	f.drawView(rest, s.Scene, step.Scenario.ViewName(), s.Scenario.Plot, false)
}
