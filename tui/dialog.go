package tui

import (
	"strings"

	"charm.land/bubbles/v2/textinput"
	tea "charm.land/bubbletea/v2"

	"mfq/views"
)

// A dialog is a menu or a page that has the keys until it closes.
type dialog struct {
	views.Menu
	items     func() []views.MenuItem // if set, keeps Items fresh
	choose    func(value string) tea.Cmd
	dismissed func() tea.Cmd
	stays     bool // open after a choice
}

func (d *dialog) menu() *views.Menu {
	if d.items != nil {
		d.Items = d.items()
		d.Selected = max(0, min(d.Selected, len(d.Items)-1))
	}
	return &d.Menu
}

func (e *explorer) openPage(page *views.Menu) tea.Cmd {
	e.dialog = &dialog{Menu: *page}
	return nil
}

// scroll moves through a menu if key is one that does, and says whether it was.
func scroll(m *views.Menu, key string) bool {
	lines, ok := map[string]int{"up": -1, "k": -1, "down": 1, "j": 1, "pgup": -10, "pgdown": 10}[key]
	m.Selected = max(0, m.Selected+lines)
	if !m.Page {
		m.Selected = max(0, min(m.Selected, len(m.Items)-1))
	}
	return ok
}

func (e *explorer) pressInDialog(key string) tea.Cmd {
	d := e.dialog
	switch menu := d.menu(); {
	case scroll(menu, key):
	case key == "C" && d.Page && e.viewName() == "trace":
		e.dialog = nil
		return withBursts(simply((*explorer).copyFilter))(e, 0)
	case (key == "enter" || key == "space") && d.choose != nil:
		if len(menu.Items) == 0 {
			return nil
		}
		if !d.stays {
			e.dialog = nil
		}
		return d.choose(menu.Items[menu.Selected].Value)
	case d.Page || key == "esc" || key == "q" || key == "c":
		e.dialog = nil
		if d.dismissed != nil {
			return d.dismissed()
		}
	}
	return nil
}

// A prompt is a line being typed.
type prompt struct {
	label   string
	input   textinput.Model
	accept  func(text string) (tea.Cmd, error)
	compare func() // if set, makes accept add a trace instead of replacing this one
	// tab, if set, is what the Tab key does.
	tab func()
	// oneKey takes the first key as the answer.
	oneKey bool
}

func (e *explorer) ask(label, text string, accept func(string) (tea.Cmd, error)) {
	e.prompt = &prompt{label: label, input: textinput.New(), accept: accept}
	e.prompt.input.CharLimit = 4096
	e.prompt.input.Focus()
	e.prompt.set(text)
}

func (p *prompt) set(text string) {
	p.input.SetValue(text)
	p.input.CursorEnd()
}

// edit drops the input's own command, which would only blink its cursor.
func (p *prompt) edit(msg tea.Msg) { p.input, _ = p.input.Update(msg) }

func (p *prompt) view() *views.Prompt {
	return &views.Prompt{Label: p.label, Text: p.input.Value(), Cursor: p.input.Position()}
}

func (e *explorer) pressInPrompt(msg tea.KeyPressMsg) tea.Cmd {
	p := e.prompt
	switch key := msg.String(); {
	case key == "esc":
		e.prompt, e.dialog = nil, nil
	case key == "enter" || p.oneKey:
		e.prompt = nil
		if p.oneKey {
			p.set(strings.ToLower(msg.Text))
		}
		cmd, err := p.accept(strings.TrimSpace(p.input.Value()))
		if err != nil {
			return e.fail(err)
		}
		return cmd
	case key == "tab" && p.tab != nil:
		p.tab()
	case e.dialog != nil && msg.Text == "" && scroll(e.dialog.menu(), key):
	default:
		p.edit(msg)
	}
	return nil
}
