package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// everySecondTen writes ten requests at once in each of 200 seconds. Each takes 0.9 s.
func everySecondTen(t *testing.T) string {
	t.Helper()
	text := "time_s,duration_s\n"
	for i := range 2000 {
		text += fmt.Sprintf("%d.001,0.9\n", i/10)
	}
	path := filepath.Join(t.TempDir(), "requests.csv")
	if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

// The last of ten that come together waits 9/R, so a wait of 100 ms takes 90 a second, or ten servers.
func TestCheckSaysYesOrNoFirstAndInItsStatus(t *testing.T) {
	path := everySecondTen(t)
	totals := filepath.Join(t.TempDir(), "totals.txt")
	if err := os.WriteFile(totals, []byte(strings.Repeat("5\n7\n", 200)), 0o644); err != nil {
		t.Fatal(err)
	}
	counted, timed := path+" --value-col none --delay 100ms --rate ", path+" --service-col duration_s --delay 100ms --servers "
	for _, c := range []struct {
		flags, first, enough string
		status               int
	}{
		{counted + "136/s", "136/s is enough, with 51% to spare", "true", 0},
		{counted + "70/s", "70/s is too small; add 29%.", "false", 3},
		{counted + "30/s", "30/s is too small, by a factor of 3.", "false", 3},
		{counted + "136/s --grow 2", "At 2 times the traffic, 136/s is too small; add 33%.", "false", 3},
		{timed + "12", "12 servers are enough, with 2 to spare", "true", 0},
		{totals + " --slot 5min --unit requests --rate 1/s", "This trace cannot tell whether 1/s is enough", "null", 4},
	} {
		for _, command := range []string{"check", "report"} {
			var stdout, stderr bytes.Buffer
			status := run(t.Context(), strings.Fields(command+" "+c.flags), &stdout, &stderr)
			if !strings.HasPrefix(stdout.String(), c.first) || command == "check" && status != c.status || command == "report" && status != 0 {
				t.Errorf("%s %s: status %d, want %d and %q first:\n%s%s", command, c.flags, status, c.status, c.first, &stdout, &stderr)
			}
		}
		var stdout, stderr bytes.Buffer
		if status := run(t.Context(), strings.Fields("check --format json "+c.flags), &stdout, &stderr); status != c.status || !strings.Contains(stdout.String(), `"enough":`+c.enough) {
			t.Errorf("%s in JSON: status %d:\n%s", c.flags, status, &stdout)
		}
	}
	var stdout, stderr bytes.Buffer
	if status := run(t.Context(), []string{"check", path}, &stdout, &stderr); status != exitBadUsage || !strings.Contains(stderr.String(), "give --rate") {
		t.Errorf("with no rate: status %d, %s", status, &stderr)
	}
}

func TestAReportIsBriefUnlessAskedForMore(t *testing.T) {
	const line, twoScreens = "report sample:office --to 20s --rate 20M", 2 * 48
	brief := string(output(t, strings.Fields(line)...))
	at := 0
	for _, part := range []string{"20 Mbit/s is ", "usual rates", "Trace rate", "Worst bursts", "without that cause", "Queue tail", "--full"} {
		next := strings.Index(brief[at:], part)
		if next < 0 {
			t.Fatalf("%q is missing, or out of order:\n%s", part, brief)
		}
		at += next
	}
	if lines := strings.Count(brief, "\n"); lines > twoScreens || strings.Contains(brief, "τ₀") || strings.Contains(brief, "norros") {
		t.Errorf("the report has %d lines, or speaks of formulas:\n%s", lines, brief)
	}
	for _, more := range []string{"--full", "--model mwm", "--moments raw"} {
		if full := string(output(t, strings.Fields(line+" "+more)...)); !strings.Contains(full, "τ₀") || !strings.Contains(full, "norros") {
			t.Errorf("%s gives no formulas or no scaling", more)
		}
	}
	page := string(output(t, strings.Fields(line+" --format html")...))
	answer, folded, _ := strings.Cut(page, "<details>")
	if !strings.Contains(answer, "<h1>What sample:office needs</h1>") || !strings.Contains(answer, "20 Mbit/s is ") || strings.Contains(answer, "<svg") ||
		!strings.Contains(folded, "norros") || strings.Count(page, "<details>") != strings.Count(page, "</details>") {
		t.Errorf("the page does not open with its answer, or fold its evidence:\n%s", answer)
	}
}

func TestSeveralFilesAreSaidToBeOneTrace(t *testing.T) {
	path := everySecondTen(t)
	if text := reportOf(t, "check --value-col none --rate 1000/s "+path+" "+path); !strings.Contains(text, "The 2 files are read as one trace") {
		t.Errorf("two files are joined without a word:\n%s", text)
	}
}
