package canvas

import (
	"slices"
	"testing"
)

func TestTextIsMadeSafeAndClipped(t *testing.T) {
	for _, c := range []struct {
		text, want string
		theme      Theme
	}{
		{"a\x1b]0;x\x07\u202eb", "a]0;xb", Theme{}},
		{"日本語のファイル", "日本語の…", Theme{}},
		{"τ₀ ≤ 日", "tau0 <= ?", Theme{ASCII: true}},
		{"a long line of text", "a long ...", Theme{ASCII: true}},
	} {
		canvas := New(10, 1, c.theme)
		canvas.Text(0, 0, c.text, Plain)
		if canvas.String() != c.want {
			t.Errorf("%q is drawn as %q, want %q", c.text, canvas.String(), c.want)
		}
	}
}

func TestDrawingOverHalfAWideCharacterKeepsTheColumns(t *testing.T) {
	c := New(6, 1, Theme{})
	c.Text(0, 0, "日本語", Plain)
	c.Set(1, 0, 'x', Plain)
	c.Set(4, 0, 'y', Plain)
	if got := c.String(); got != " x本y " {
		t.Errorf("got %q", got)
	}
}

func TestColourFollowsTheTheme(t *testing.T) {
	for theme, want := range map[Theme]string{
		{}: "ab", {Emphasis: true}: "a\x1b[1mb\x1b[m", {Colour: true, Emphasis: true}: "\x1b[38;5;33ma\x1b[m\x1b[1mb\x1b[m",
		{Colour: true, Light: true}: "\x1b[38;5;26ma\x1b[mb",
	} {
		c := New(4, 1, theme)
		c.Text(c.Text(0, 0, "a", Blue), 0, "b", Strong)
		if c.String() != want {
			t.Errorf("%+v gives %q", theme, c.String())
		}
	}
}

func TestWrap(t *testing.T) {
	if got := (Theme{}).Wrap("pass --prob or 1e-3", 7); !slices.Equal(got, []string{"pass", "--prob", "or 1e-3"}) {
		t.Errorf("got %q", got)
	}
	if got := (Theme{}).Wrap("one two three abcdefghijkl", 8); !slices.Equal(got, []string{"one two", "three", "abcdefgh", "ijkl"}) {
		t.Errorf("got %q", got)
	}
}
