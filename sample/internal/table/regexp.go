package table

import (
	"bytes"
	"regexp"
	"strings"
	"sync"
)

// A lazyRegexp is compiled at its first use. Compiling them all would add milliseconds to every start.
type lazyRegexp struct {
	compiled func() *regexp.Regexp
	needed   string
}

func lazily(pattern string) *lazyRegexp {
	return &lazyRegexp{compiled: sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })}
}

// needing names some text that is in every match, so that other formats are turned away at once.
func (l *lazyRegexp) needing(text string) *lazyRegexp { return &lazyRegexp{l.compiled, text} }

func (l *lazyRegexp) FindAllStringIndex(s string, n int) [][]int {
	return l.compiled().FindAllStringIndex(s, n)
}

func (l *lazyRegexp) FindAllStringSubmatch(s string, n int) [][]string {
	return l.compiled().FindAllStringSubmatch(s, n)
}

func (l *lazyRegexp) FindString(s string) string { return l.compiled().FindString(s) }

func (l *lazyRegexp) FindStringIndex(s string) (loc []int) { return l.compiled().FindStringIndex(s) }

func (l *lazyRegexp) FindStringSubmatch(s string) []string { return l.compiled().FindStringSubmatch(s) }

func (l *lazyRegexp) Match(b []byte) bool {
	return bytes.Contains(b, []byte(l.needed)) && l.compiled().Match(b)
}

func (l *lazyRegexp) MatchString(s string) bool {
	return strings.Contains(s, l.needed) && l.compiled().MatchString(s)
}

func (l *lazyRegexp) ReplaceAll(src, repl []byte) []byte { return l.compiled().ReplaceAll(src, repl) }

func (l *lazyRegexp) ReplaceAllString(src, repl string) string {
	return l.compiled().ReplaceAllString(src, repl)
}
