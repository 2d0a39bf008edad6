package tui

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"path/filepath"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
	"mfq/internal/headers"
	"mfq/sample"
	"mfq/views"
)

// An excerpt is the packets of the window or of a burst, copied out of the store.
type excerpt struct {
	headers.Excerpt
	name   string // "window" or "burst"
	filter string
}

// excerpts are those that e offers for a capture from a pipe. They are copied at once, since
// the store moves on while the user types a name.
func (e *explorer) excerpts() (all []excerpt) {
	r := e.result
	if r.Input == nil || r.Input.Arrivals == nil || r.Input.Arrivals.Headers == nil {
		return nil
	}
	trace := r.Input.Arrivals
	if rank := e.selectedBurst(); rank > 0 && !r.Bursts.Value.Moved && r.Bursts.Value.Trace != nil {
		burst := r.Bursts.Value.List[rank-1]
		reader := r.Bursts.Value.Trace.Reader()
		first := reader.At(burst.First).At
		last := reader.At(burst.First + burst.Records - 1).At
		all = append(all, excerpt{trace.Headers.Between(first, last+1), "burst", burst.Filter})
	}
	timeAt := func(slots float64) int64 { return trace.Origin + int64(math.Round(slots*float64(r.Units.Slot))) }
	from, to, _ := e.window()
	return append(all, excerpt{trace.Headers.Between(timeAt(from), timeAt(to)), "window", ""})
}

// offerPackets adds the excerpts to the dialog of exports.
func (e *explorer) offerPackets(d *dialog) {
	for _, x := range e.excerpts() {
		detail := fmt.Sprintf("the headers of the %s's %s, as a %s", x.name, analysis.Counted(int64(x.Len()), "packets"), x.Format())
		if x.Partial {
			detail = fmt.Sprintf("the headers of its last %s, as a %s", analysis.Counted(int64(x.Len()), "packets"), x.Format())
		}
		d.Items = append(d.Items, views.MenuItem{Label: x.name, Detail: detail, Value: x.name})
		others := d.choose
		d.choose = func(value string) tea.Cmd {
			if value != x.name {
				return others(value)
			}
			return e.askWhereToSave(x)
		}
	}
}

func storeSize() string {
	return "the latest " + analysis.Counted(headers.MostPackets, "packets")
}

func (e *explorer) askWhereToSave(x excerpt) tea.Cmd {
	switch {
	case x.Len() == 0 && x.Partial:
		return e.complain(fmt.Sprintf("The %s's packets have already left the store, which keeps %s.", x.name, storeSize()))
	case x.Len() == 0:
		return e.complain("The " + x.name + " has no packets to save.")
	}
	suggested := "mfq-" + x.name + "." + x.Format()
	e.ask("save as (Enter for "+suggested+"):", "", func(path string) (tea.Cmd, error) {
		path = cmp.Or(path, suggested)
		if filepath.Ext(path) == "" {
			path += "." + x.Format()
		}
		return e.savePackets(x, expandHome(path), false), nil
	})
	return nil
}

func (e *explorer) savePackets(x excerpt, path string, replace bool) tea.Cmd {
	return e.begin("exporting", func(*task) continuation {
		err := views.WriteFile(path, replace, x.Write)
		return func() tea.Cmd {
			switch {
			case errors.Is(err, fs.ErrExist):
				return e.askToReplace(path, func() tea.Cmd { return e.savePackets(x, path, true) })
			case err != nil:
				return e.fail(err)
			}
			return e.openPage(x.savedPage(path))
		}
	})
}

func (x excerpt) savedPage(path string) *views.Menu {
	page := &views.Menu{Title: "Saved the " + x.name, Page: true, Dialog: true}
	say := func(text string) { page.Intro = append(page.Intro, sample.Printable(text)) }
	say(fmt.Sprintf("Wrote %s to %s.", analysis.Counted(int64(x.Len()), "packets"), path))
	if x.Partial {
		say(fmt.Sprintf("The %s's older packets had already left the store, which keeps %s.", x.name, storeSize()))
	}
	say(fmt.Sprintf("Each has its time, its original length and up to its first %d bytes.", headers.Snaplen))
	if x.filter != "" {
		page.Items = []views.MenuItem{{Label: "Filter", Detail: x.filter}, {Detail: "(for Wireshark, on that file)"}}
	}
	return page
}
