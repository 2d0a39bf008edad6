package study

import (
	"fmt"
	"regexp"
	"strings"

	"mfq/sample"
)

// Command is the shell command that reproduces the scenario, after the given words.
func (s Scenario) Command(words ...string) string {
	for _, path := range s.Traces {
		if len(path) > 1 && path[0] == '-' {
			path = "./" + path
		}
		words = append(words, path)
	}
	for _, setting := range Settings {
		for _, value := range setting.Values(s) {
			words = append(words, "--"+setting.Name)
			if setting.Bare == "" {
				words = append(words, value)
			}
		}
	}
	quoted := make([]string, len(words))
	for i, word := range words {
		quoted[i] = shellQuote(word)
	}
	return strings.Join(quoted, " ")
}

var plainWord = regexp.MustCompile(`^[A-Za-z0-9_@%+:,./-][A-Za-z0-9_@%+=:,./-]*$`)

// shellQuote keeps a word one word, and keeps control characters off the terminal.
func shellQuote(word string) string {
	if plainWord.MatchString(word) {
		return word
	}
	if sample.Printable(word) == word {
		return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	var escaped strings.Builder
	for _, b := range []byte(word) {
		if b < ' ' || b > '~' || strings.IndexByte(`'\!`, b) >= 0 {
			fmt.Fprintf(&escaped, `\%03o`, b)
		} else {
			escaped.WriteByte(b)
		}
	}
	return "$'" + escaped.String() + "'"
}
