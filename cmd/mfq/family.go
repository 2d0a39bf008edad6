package main

import (
	"context"
	"errors"
	"io"
	"slices"
	"strings"
	"sync"

	"mfq/analysis"
	"mfq/sample"
	"mfq/views"
)

// members lists the family that --vary asks for.
func (a *app) members() ([]analysis.Member, error) {
	members, err := a.scenario.Members()
	if err != nil {
		return nil, err
	}
	for i := range members {
		members[i].Scenario = members[i].Scenario.OrExample()
	}
	if a.scenario.Overruled() {
		a.note("mfq: --vary sets " + a.scenario.Varied() + ", so the single value that was also given is not used")
	}
	return members, nil
}

// An analyser answers one member's request.
type analyser func(*analysis.Engine, context.Context, analysis.Request) (*analysis.Result, error)

func sizeAlone(_ *analysis.Engine, ctx context.Context, req analysis.Request) (*analysis.Result, error) {
	return analysis.Size(ctx, req)
}

// runFamily hands each member's result to keep, which takes what it needs and lets the
// traffic go. It then prints the warnings: once if all members have them, else by member.
func (a *app) runFamily(ctx context.Context, members []analysis.Member, wants analysis.Wants, analyse analyser, keep func(int, *analysis.Result)) error {
	base := analysis.Request{Scenario: members[max(0, slices.IndexFunc(members, readsPipe))].Scenario, Effort: analysis.Final, Wants: wants}
	var err error
	if base.Trace, err = a.read(ctx, base.Scenario); err != nil {
		return err
	}
	notes := make([][]string, len(members))
	var finishing sync.Mutex
	done, progress := 0.0, a.progress("comparing")
	err = new(analysis.Family).Each(ctx, base, members, func(ctx context.Context, i int, e *analysis.Engine, req analysis.Request) error {
		r, err := analyse(e, ctx, req)
		if err != nil {
			return err
		}
		if req.Trace != nil {
			notes[i] = []string{r.Input.Name + ": " + r.Input.How}
		}
		for _, warning := range r.Warnings {
			notes[i] = append(notes[i], "warning: "+warning)
		}
		keep(i, r)
		finishing.Lock()
		defer finishing.Unlock()
		done++
		progress(done / float64(len(members)))
		return nil
	})
	if err != nil {
		return failure(err)
	}
	said := map[string]bool{}
	for _, note := range slices.Concat(notes...) {
		var values []string
		for i, m := range members {
			if slices.Contains(notes[i], note) {
				values = append(values, m.Value)
			}
		}
		whose := ""
		if count := len(values); count < len(members) && !strings.HasPrefix(note, values[0]+": ") {
			if count > 6 {
				values = []string{values[0], "…", values[count-1]}
			}
			whose = " (" + sample.Printable(members[0].Name+"="+strings.Join(values, ",")) + ")"
		}
		if !said[note] {
			a.note("mfq: " + note + whose)
		}
		said[note] = true
	}
	return nil
}

// tabulate prints a family with one row a member.
func (a *app) tabulate(ctx context.Context, command string, wants analysis.Wants, analyse analyser, row func(analysis.Member, *analysis.Result) views.Run) error {
	members, err := a.members()
	if err != nil {
		return err
	}
	runs := make([]views.Run, len(members))
	if err := a.runFamily(ctx, members, wants, analyse, func(i int, r *analysis.Result) { runs[i] = row(members[i], r) }); err != nil {
		return err
	}
	return a.emit(map[string]func(io.Writer) error{
		"text": func(w io.Writer) error { return a.print(w, a.page().Runs(runs)) },
		"json": func(w io.Writer) error { return views.RunsJSON(w, runs) },
		"csv":  func(w io.Writer) error { return views.RunsCSV(w, runs) },
		"html": func(w io.Writer) error {
			web := a.webPage(command)
			web.Page().Runs(runs)
			return web.Write(w)
		},
	})
}

func readsPipe(m analysis.Member) bool { return slices.Contains(m.Scenario.Traces, "-") }

// usualLoad is where a sweep finds the buffer if no rate is given.
const usualLoad = 0.5

const sweepSummary = "one --measure against the values of --vary"

// figureWants is what the analysis must supply for a figure or a sweep.
func (a *app) figureWants(name string) (analysis.Wants, error) {
	switch sc := a.scenario; {
	case name == views.Sweep && sc.Vary == "":
		return analysis.Wants{}, errors.New("a sweep needs --vary, such as --vary load=0.1:0.9:9")
	case name == views.Sweep && sc.Pin != nil:
		return analysis.Wants{}, errors.New("a sweep has no --pin; add that value to --vary")
	case name == views.Sweep && sc.Curves != nil:
		return analysis.Wants{}, errors.New("a sweep has no --curves; choose what it draws with --measure, and add a model with --model")
	case name == views.Sweep && sc.Measure == "buffer" && (sc.Buffers != nil || sc.Delay.String()+sc.Limit.String() != "" || slices.Contains([]string{"buffer", "delay", "limit"}, sc.Varied())):
		return analysis.Wants{}, errors.New("--measure buffer finds the buffer, so it cannot be given too")
	case name == views.Sweep:
		return analysis.Wants{Table: true, Cursor: true}, nil
	case sc.Measure != "":
		return analysis.Wants{}, errors.New("--measure goes with 'mfq plot sweep'")
	}
	return views.FigureWants(name)
}

// familyScene draws each member's figure.
func (a *app) familyScene(ctx context.Context, figure string, wants analysis.Wants) (views.Scene, error) {
	sc := a.scenario
	var scene views.Scene
	members, err := a.members()
	if err != nil {
		return scene, err
	}
	analyse := analyser((*analysis.Engine).Analyse)
	if sc.Measure == "buffer" {
		analyse = sizeAlone
		for i := range members {
			if m := &members[i].Scenario; !m.FixesRate() {
				m.Load = usualLoad
			}
		}
	}
	scene.Family = make([]views.Member, len(members))
	err = a.runFamily(ctx, members, wants, analyse, func(i int, r *analysis.Result) {
		if figure == views.Sweep {
			scene.Family[i] = views.NewSweepMember(members[i], r, sc.Measure)
		} else {
			scene.Family[i] = views.NewMember(members[i], r, figure)
		}
		if i == 0 {
			whole := *r
			whole.Scenario, scene.Result = sc, &whole
		}
	})
	return scene, err
}
