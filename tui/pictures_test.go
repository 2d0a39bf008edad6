package tui

import (
	"context"
	"image/color"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"
	"github.com/charmbracelet/x/vt"

	"mfq/model"
	"mfq/views/canvas"
)

// A stepped explorer finishes all that a key starts before it takes the next, so that a screen which stays the same is known to.
type stepped struct{ *explorer }

func startStepped(t *testing.T, width, height int, words ...string) stepped {
	e := newExplorer(context.Background(), Config{Scenario: scenario(t, words...), Theme: canvas.Theme{Colour: true}})
	e.width, e.height = width, height
	e.after = func(_ time.Duration, next continuation) tea.Cmd { return func() tea.Msg { return next } }
	s := stepped{e}
	s.finish(e.Init())
	return s
}

// finish is drive, but by way of Update.
func (s stepped) finish(cmd tea.Cmd) {
	if cmd == nil {
		return
	}
	switch msg := cmd().(type) {
	case tea.BatchMsg:
		for _, part := range slices.Backward(msg) {
			s.finish(part)
		}
	case continuation:
		_, next := s.Update(msg)
		s.finish(next)
	}
}

func (s stepped) write(keys string) {
	for _, key := range keys {
		s.finish(s.press(tea.KeyPressMsg{Code: key, Text: string(key)}))
	}
}

// modelCurves is what an emulated terminal shows of the model's colour inside the axes of a view's main plot, and its whole screen.
func (s stepped) modelCurves(t *testing.T, view string) (drawn, screen string) {
	t.Helper()
	s.write(view)
	clear(s.frames) // or axes that an earlier turn stretched would pass for a move
	terminal := vt.NewEmulator(s.width, s.height)
	if _, err := terminal.WriteString(strings.ReplaceAll(s.screen().Draw().Text, "\n", "\r\n")); err != nil {
		t.Fatal(err)
	}
	var ink color.Color // that of the model's entry in the legend
	axis := 0           // the column of the y axis
	for y := range s.height {
		var row []string
		for x := range s.width {
			row = append(row, terminal.CellAt(x, y).Content)
		}
		if axis == 0 {
			axis = max(0, slices.Index(row, "┤"))
		}
		for x := range s.width - len("model") {
			if cell := terminal.CellAt(x, y); ink == nil && x > 25 && cell.Content == "─" && modelKey.MatchString(strings.Join(row[x:], "")) {
				ink = cell.Style.Fg
			}
		}
		if axis == 0 {
			continue
		}
		if row[axis] == "└" {
			break
		}
		for x := axis + 1; x < s.width-1; x++ {
			if cell := terminal.CellAt(x, y); ink != nil && cell.Style.Fg == ink && strings.ContainsFunc(cell.Content, isBraille) {
				drawn += cell.Content
			} else {
				drawn += " "
			}
		}
		drawn += "\n"
	}
	return drawn, terminal.String()
}

// modelKey matches the model's entry in a legend.
var modelKey = regexp.MustCompile(`^─[■─ ] ?model`)

func TestEveryParameterMovesTheModelInEveryPicture(t *testing.T) {
	t.Parallel()
	pictures := [][2]string{{"5", "tails"}, {"3", "moments"}, {"4", "τ₀"}}
	const (
		scale  = "it multiplies the work's swings by one factor, which changes c(q) and no slope"
		shift  = "it adds a constant to Gaussian traffic, which centred moments take away"
		labels = "it only sorts the same arrivals into classes"
	)
	// These cannot move, and are checked not to.
	still := map[string]string{
		"cascade-pd mean τ₀": scale, "cascade-exp mean τ₀": scale, "cascade-gauss mean τ₀": scale, "cascade-beta mean τ₀": scale,
		"cascade-measured mean τ₀": scale, "onoff r τ₀": scale, "fgn sd τ₀": scale, "wig sd τ₀": scale,
		"fgn mean moments": shift, "fgn mean τ₀": shift, "wig mean moments": shift, "wig mean τ₀": shift,
		"gg urgent tails": labels, "gg urgent moments": labels, "gg urgent τ₀": labels,
	}
	for _, m := range model.Named() {
		t.Run(m.Name, func(t *testing.T) {
			t.Parallel()
			s := startStepped(t, 100, 30, "sample:lan", "--to", "2048slots", "--load", "0.7", "--runs", "1", "--model", "poisson")
			s.finish(s.openModel(m, m.Params[0].Name, ""))
			if m.Name == "hoo" { // packet and jitter act only where there are gaps between packets
				s.finish(s.reveal("gamma2", "0.8"))
			}
			home, before := s.scenario, map[string]string{}
			for _, picture := range pictures {
				drawn, screen := s.modelCurves(t, picture[0])
				if before[picture[1]] = drawn; strings.TrimSpace(drawn) == "" {
					t.Errorf("the model is not drawn in the %s:\n%s", picture[1], screen)
				}
			}
			for _, p := range m.Params {
				moved := map[string]bool{}
				for _, turn := range []string{"L", "H"} {
					if len(moved) == len(pictures) {
						break
					}
					s.finish(s.show(home))
					s.finish(s.reveal(p.Name, ""))
					s.write(turn)
					for _, picture := range pictures {
						if drawn, _ := s.modelCurves(t, picture[0]); drawn != before[picture[1]] && strings.TrimSpace(drawn) != "" {
							moved[picture[1]] = true
						}
					}
				}
				for _, picture := range pictures {
					switch reason := still[m.Name+" "+p.Name+" "+picture[1]]; {
					case !moved[picture[1]] && reason == "":
						t.Errorf("%s does not move the %s", p.Name, picture[1])
					case moved[picture[1]] && reason != "":
						t.Errorf("%s moves the %s, although %s", p.Name, picture[1], reason)
					}
				}
			}
		})
	}
}
