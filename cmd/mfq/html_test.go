package main

import (
	"fmt"
	"html"
	"os"
	"regexp"
	"runtime"
	"strings"
	"testing"
)

func TestTextFromATraceStaysTextInHTML(t *testing.T) {
	t.Chdir(t.TempDir())
	name, column, sender := "<img src=x onerror=f()>.csv", "<u>bytes</u>", "</text></svg><script>f()</script>"
	if runtime.GOOS == "windows" {
		name = "a&amp;b.csv"
	}
	rows := "time," + column + ",client\n"
	for i := range 3000 {
		rows += fmt.Sprintf("%.2f,100,host%d\n", float64(i)/100, i%7)
		if i%500 == 250 {
			rows += strings.Repeat(fmt.Sprintf("%.2f,1500,%s\n", float64(i)/100, sender), 40)
		}
	}
	if err := os.WriteFile(name, []byte(rows), 0o600); err != nil {
		t.Fatal(err)
	}
	ours := regexp.MustCompile(`</?(!DOCTYPE|html|head|meta|title|style|body|details|summary|footer|h[12]|d[ltd]|p|pre|figure|figcaption|table|t[rhd]|svg|g|path|text|desc)\b[^<>]*>`)
	for command, shown := range map[string][]string{"report": {name, column}, "size": {name, column}, "bursts": {name, column, sender}} {
		page := string(output(t, command, name, "--value-col", column, "--by", "client", "--buffer", "20ms", "--format", "html"))
		text := ours.ReplaceAllString(page, "")
		if at := strings.IndexByte(text, '<'); at >= 0 {
			t.Errorf("%s has foreign markup: %.60s", command, text[at:])
		}
		if opened := strings.Count(page, "<svg"); opened == 0 || opened != strings.Count(page, "</svg>") {
			t.Errorf("%s has no figure, or one that ends early", command)
		}
		for _, want := range shown {
			if !strings.Contains(html.UnescapeString(text), want) {
				t.Errorf("%s does not show %q", command, want)
			}
		}
	}
}

func TestHTMLHasEveryWordAndNumberOfTheText(t *testing.T) {
	t.Setenv("LC_ALL", "C.UTF-8")
	t.Setenv("TERM", "xterm")
	tags := regexp.MustCompile(`<[^>]*>`)
	for _, command := range []string{"size sample:lan --buffer 20ms", "size sample:lan --vary buffer=5ms,20ms", "bursts sample:office --top 2"} {
		args := strings.Fields(command)
		page := html.UnescapeString(tags.ReplaceAllString(string(output(t, append(args, "--format", "html")...)), " "))
		for word := range strings.FieldsSeq(string(output(t, args...))) {
			if !strings.Contains(page, word) {
				t.Errorf("%s: the page lacks %q", command, word)
			}
		}
	}
}
