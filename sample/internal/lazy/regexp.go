// Package lazy puts off compiling regular expressions.
package lazy

import (
	"bytes"
	"regexp"
	"strings"
	"sync"
)

// A Regexp is compiled at its first use. Compiling them all would add milliseconds to every start.
type Regexp struct {
	Compiled func() *regexp.Regexp
	needed   string
}

func Compile(pattern string) *Regexp {
	return &Regexp{Compiled: sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })}
}

// Needing names some text that is in every match, so that other formats are turned away at once.
func (l *Regexp) Needing(text string) *Regexp { return &Regexp{l.Compiled, text} }

func (l *Regexp) FindStringSubmatch(s string) []string { return l.Compiled().FindStringSubmatch(s) }

func (l *Regexp) Match(b []byte) bool {
	return bytes.Contains(b, []byte(l.needed)) && l.Compiled().Match(b)
}

func (l *Regexp) MatchString(s string) bool {
	return strings.Contains(s, l.needed) && l.Compiled().MatchString(s)
}
