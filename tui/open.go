package tui

import (
	"os"
	"path/filepath"
	"slices"
	"strings"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
	"mfq/internal/notation"
	"mfq/model"
	"mfq/sample"
	"mfq/views"
	"mfq/views/canvas"
)

const (
	separator = string(filepath.Separator)
	// No path holds a NUL, so one joins the paths of an entry, and alone it runs the model with no trace.
	joiner, noTrace = "\x00", "\x00"
	maxEntries      = 2000
)

// browse opens the file panel. What is typed is a path, whose last part filters the list.
func (e *explorer) browse(start string, comparing bool) tea.Cmd {
	title := "Open: type a path, or * for several files; Tab completes"
	if comparing {
		title = "Compare with: type a path; Tab completes"
	}
	choose := func(path string) tea.Cmd {
		if info, err := os.Stat(path); err == nil && info.IsDir() {
			return e.browse(strings.TrimPrefix(strings.TrimSuffix(filepath.Clean(path), separator)+separator, "."+separator), comparing)
		}
		if comparing {
			return e.compareWith(path)
		}
		return e.open(path)
	}
	list := func(typed string) (found []entry) {
		for _, item := range entries(expandHome(typed)) {
			found = append(found, entry{item, func() tea.Cmd { return choose(item.Value) }})
		}
		return found
	}
	e.openList(title, "open:", start, list, func(typed string) tea.Cmd { return choose(expandHome(typed)) })
	p, d := e.prompt, e.dialog
	if !comparing {
		p.compare = func() { comparing = true }
	}
	p.tab = func() {
		if menu := d.menu(); len(menu.Items) > 0 && !strings.Contains(menu.Items[menu.Selected].Value, joiner) {
			p.set(menu.Items[menu.Selected].Value)
		}
	}
	return nil
}

func expandHome(path string) string {
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(path, "~/") {
		return home + path[1:]
	}
	return path
}

// matches takes a part of the name in any letter case, or a pattern such as day-*.pcap.
func matches(name, filter string) bool {
	whole, _ := filepath.Match(filter, name) // a bad pattern is plain text
	return whole || strings.Contains(strings.ToLower(name), strings.ToLower(filter))
}

// entries lists the examples, folders and files that match, an exact match first.
// After a pattern, one entry stands for all of its files.
func entries(typed string) (items []views.MenuItem) {
	folder, filter := filepath.Split(typed)
	add := func(name, ending string, item views.MenuItem) {
		item.Label = sample.Printable(name) + ending
		if name == filter {
			items = slices.Insert(items, 0, item)
		} else if matches(name, filter) && len(items) < maxEntries {
			items = append(items, item)
		}
	}
	if folder == "" {
		for _, example := range sample.Examples() {
			add("sample:"+example.Name, "", views.MenuItem{Detail: "synthetic: " + example.Summary, Value: "sample:" + example.Name, Ink: canvas.Green})
		}
		add("no trace", "", views.MenuItem{Detail: "run the model alone", Value: noTrace, Ink: canvas.Green})
	}
	add("..", separator, views.MenuItem{Value: folder + ".." + separator, Ink: canvas.Accent})
	var paths []string
	isPattern := strings.ContainsAny(filter, "*?[")
	files, _ := os.ReadDir(filepath.Clean(folder)) // an unreadable folder lists nothing, and Enter says why
	for _, file := range files {
		name := file.Name()
		if name[0] == '.' && !strings.HasPrefix(filter, ".") || !matches(name, filter) || len(items) >= maxEntries && name != filter && !isPattern {
			continue
		}
		if info, err := os.Stat(folder + name); err == nil && info.IsDir() {
			add(name, separator, views.MenuItem{Value: folder + name + separator, Ink: canvas.Accent})
		} else if err == nil {
			add(name, "", views.MenuItem{Detail: analysis.SI(float64(info.Size()), "B"), Value: folder + name})
			paths = append(paths, folder+name)
		}
	}
	if isPattern && len(paths) > 1 && !slices.Contains(paths, typed) {
		items = slices.Insert(items, 0, views.MenuItem{Label: "all " + notation.Counted(int64(len(paths)), "files"), Detail: "joined into one trace",
			Value: strings.Join(paths, joiner), Ink: canvas.Green})
	}
	return items
}

// open starts afresh on another trace. The queue and the target carry over, and the
// model is fitted anew.
func (e *explorer) open(path string) tea.Cmd {
	sc := e.opening.without(e.scenario)
	sc.Traces, sc.Input, sc.Iface, sc.Direction, sc.Duration = nil, sample.Options{}, "", "", 0
	sc.ScaleLo, sc.ScaleHi, sc.ZoomFrom, sc.ZoomTo, sc.Slots, sc.Cycle.Slots = 0, 0, 0, 0, 0, 0
	sc.ZoomStart, sc.ZoomEnd, sc.Burst = 0, 0, 0
	sc.Grow, sc.Copies, sc.Shuffle = 0, 0, 0
	sc.Model, sc.Vary = sc.Model.Unset(), ""
	if sc.IsKendall() {
		sc = analysis.Scenario{Style: sc.Style}
	}
	if sc.Model.Model == model.Measured { // the next trace chooses, as an example opens on the papers' model
		sc.Model = model.Spec{}
	}
	if sc.View == "learn" {
		e.course.page, sc.View, sc.Plot = nil, "", ""
		e.scenario.View, e.scenario.Plot = "", ""
	}
	e.history = append(e.history, e.scenario)
	if path == noTrace {
		sc = withoutUnits(sc)
		sc.Model = sc.Spec()
		e.home = sc
		clear(e.remembered)
		return e.show(sc)
	}
	for name := range strings.SplitSeq(path, joiner) {
		if name == "-" { // a file of that name
			name = "." + separator + name
		}
		sc.Traces = append(sc.Traces, name)
	}
	return e.load(sc)
}

// onFirstExample opens an example beside the model that made it, so that the curves agree until a knob is turned.
func onFirstExample(sc analysis.Scenario) analysis.Scenario {
	sc.Traces = []string{"sample:bursty"}
	sc.Model, _ = model.Parse("cascade-pd:p=0.3,d=0.25,levels=14") // a constant
	return sc
}
