package table

import (
	"regexp"
	"sync"
)

// A lazyRegexp is compiled at its first use. Compiling them all would add milliseconds to every start.
type lazyRegexp struct{ compiled func() *regexp.Regexp }

func lazily(pattern string) *lazyRegexp {
	return &lazyRegexp{sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(pattern) })}
}

func (l *lazyRegexp) FindAllStringIndex(s string, n int) [][]int {
	return l.compiled().FindAllStringIndex(s, n)
}

func (l *lazyRegexp) FindAllStringSubmatch(s string, n int) [][]string {
	return l.compiled().FindAllStringSubmatch(s, n)
}

func (l *lazyRegexp) FindString(s string) string { return l.compiled().FindString(s) }

func (l *lazyRegexp) FindStringIndex(s string) (loc []int) { return l.compiled().FindStringIndex(s) }

func (l *lazyRegexp) FindStringSubmatch(s string) []string { return l.compiled().FindStringSubmatch(s) }

func (l *lazyRegexp) Match(b []byte) bool { return l.compiled().Match(b) }

func (l *lazyRegexp) MatchString(s string) bool { return l.compiled().MatchString(s) }

func (l *lazyRegexp) ReplaceAll(src, repl []byte) []byte { return l.compiled().ReplaceAll(src, repl) }

func (l *lazyRegexp) ReplaceAllString(src, repl string) string {
	return l.compiled().ReplaceAllString(src, repl)
}
