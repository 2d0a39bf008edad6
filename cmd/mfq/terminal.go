package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/charmbracelet/colorprofile"
	"github.com/charmbracelet/x/ansi"
	"golang.org/x/term"

	"mfq/views"
	"mfq/views/canvas"
)

// size is the terminal behind w, if there is one.
func size(w io.Writer) (width, height int, ok bool) {
	file, ok := w.(*os.File)
	if !ok || !term.IsTerminal(int(file.Fd())) {
		return 0, 0, false
	}
	width, height, _ = term.GetSize(int(file.Fd()))
	return cmp.Or(width, views.MinWidth), cmp.Or(height, views.MinHeight), true
}

// readTogether says whether the reader of stdout has stderr before them too: on a
// terminal, directly or through a pipe such as a pager's, or with both sent to one place.
func readTogether(stdout, stderr io.Writer) bool {
	stat := func(w io.Writer) (info os.FileInfo) {
		if file, ok := w.(*os.File); ok {
			info, _ = file.Stat()
		}
		return info
	}
	out := stat(stdout)
	_, _, outShown := size(stdout)
	_, _, errShown := size(stderr)
	return outShown || out != nil && (os.SameFile(out, stat(stderr)) || errShown && out.Mode()&os.ModeNamedPipe != 0)
}

// lacksUnicode is true for a locale that is set to something other than UTF-8, and for
// terminals whose fonts have no braille or subscripts.
func lacksUnicode() bool {
	locale := strings.ToLower(cmp.Or(os.Getenv("LC_ALL"), os.Getenv("LC_CTYPE"), os.Getenv("LANG"), "utf-8"))
	name := os.Getenv("TERM")
	return !strings.Contains(locale, "utf") || name == "linux" || name == "dumb" || name == "ansi" ||
		len(name) > 2 && name[:2] == "vt" && name[2] <= '9'
}

// profile is the colours that standard output can show.
func (a *app) profile() colorprofile.Profile {
	_, _, isTerminal := size(a.stdout)
	switch name := os.Getenv("TERM"); {
	case !isTerminal || name == "dumb":
		return colorprofile.NoTTY
	case os.Getenv("NO_COLOR") != "" || strings.HasPrefix(name, "vt1") || strings.HasPrefix(name, "vt2"):
		return colorprofile.ASCII
	}
	// The palette has 256 colours, so there is no need to ask the terminal for more.
	return max(colorprofile.ASCII, colorprofile.Env(os.Environ()))
}

// theme follows the environment, unless --style asks for something else.
func (a *app) theme() canvas.Theme {
	profile, style := a.profile(), a.scenario.Style
	return canvas.Theme{Colour: profile > colorprofile.ASCII, Emphasis: profile > colorprofile.NoTTY,
		ASCII: style == "ascii" || style == "" && lacksUnicode()}
}

func (a *app) page() views.Page {
	width, _, isTerminal := size(a.stdout)
	if !isTerminal || a.output != "" {
		width = 100
	}
	page := views.Page{Width: max(60, min(width, 120)), Theme: a.theme()}
	if a.output != "" {
		page.Theme = canvas.Theme{ASCII: page.Theme.ASCII}
	}
	return page
}

func (a *app) print(w io.Writer, text string) error {
	if a.profile() == colorprofile.ANSI {
		w = &colorprofile.Writer{Forward: w, Profile: colorprofile.ANSI}
	}
	_, err := io.WriteString(w, text)
	return err
}

// note writes one line to standard error.
func (a *app) note(line string) {
	a.endProgress()
	a.notes = append(a.notes, strings.TrimPrefix(line, "mfq: "))
	fmt.Fprintln(a.stderr, a.theme().Spell(line))
}

func (a *app) warn(warnings []string) {
	for _, warning := range warnings {
		a.note("mfq: warning: " + warning)
	}
}

// A meter is a progress bar on standard error, under rows for the parts that are done.
type meter struct {
	waiting     []string // rows that are not shown yet
	rows, width int      // of what is shown
}

// progress shows a meter on a terminal, once the work has gone on for a while.
func (a *app) progress(label string) func(float64) {
	columns, _, isTerminal := size(a.stderr)
	width := max(0, min(30, columns-len(label)-7))
	next := time.Now().Add(300 * time.Millisecond)
	return func(done float64) {
		if !isTerminal || time.Now().Before(next) {
			return
		}
		if os.Getenv("TERM") != "dumb" { // which could not take the rows back
			for _, row := range a.meter.waiting {
				fmt.Fprintf(a.stderr, "\r%s\x1b[K\n", ansi.Truncate(a.theme().Spell(row), columns-1, ""))
				a.meter.rows++
			}
		}
		full := int(float64(width) * max(0, min(1, done)))
		line := fmt.Sprintf("%s %s%s %3.0f%%", label, strings.Repeat("━", full), strings.Repeat("─", width-full), 100*done)
		fmt.Fprint(a.stderr, "\r"+a.theme().Spell(line))
		next, a.meter.waiting, a.meter.width = time.Now().Add(50*time.Millisecond), nil, ansi.StringWidth(line)
	}
}

// endProgress erases the meter.
func (a *app) endProgress() {
	if a.meter.width > 0 {
		fmt.Fprint(a.stderr, "\r"+strings.Repeat(" ", a.meter.width)+"\r")
	}
	if a.meter.rows > 0 {
		fmt.Fprint(a.stderr, ansi.CursorUp(a.meter.rows)+ansi.EraseScreenBelow)
	}
	a.meter = meter{}
}
