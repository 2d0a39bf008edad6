package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// TestFieldReports runs faults of the kinds that people report. Either the JSON has the values
// given, or a warning or a refusal says what the case expects.
func TestFieldReports(t *testing.T) {
	folder := filepath.Join(os.Getenv("MFQ_TESTDATA"), "field", "reports")
	cases, err := os.ReadFile(filepath.Join(folder, "expected.tsv"))
	if err != nil {
		t.Skip("MFQ_TESTDATA has no field reports")
	}
	t.Chdir(folder)
	for _, line := range strings.Split(strings.TrimSpace(string(cases)), "\n")[1:] {
		cells := strings.Split(line, "\t")
		name := cells[0] + ": " + cells[1]
		t.Run(name, func(t *testing.T) {
			var stdout, stderr bytes.Buffer
			run(t.Context(), strings.Fields(cells[1]+" "+cells[0]+" --format json"), &stdout, &stderr)
			if err := checkFieldCase(stdout.Bytes(), stderr.String(), cells[2], cells[3]); err != nil {
				t.Errorf("%v\n%s%s", err, &stderr, cells[4])
			}
		})
	}
}

func checkFieldCase(stdout []byte, stderr, values, orSays string) error {
	var said struct{ Warnings []string }
	if json.Unmarshal(stdout, &said) != nil {
		said.Warnings = []string{stderr}
	}
	if orSays != "" && slices.ContainsFunc(said.Warnings, regexp.MustCompile("(?i)"+orSays).MatchString) {
		return nil
	}
	if values == "" {
		return fmt.Errorf("nothing says %s", orSays)
	}
	var wanted map[string]json.RawMessage
	err := json.Unmarshal([]byte(values), &wanted)
	for path, want := range wanted {
		got := jsonAt(stdout, path)
		a, notNumber := strconv.ParseFloat(got, 64)
		b, _ := strconv.ParseFloat(string(want), 64)
		if got != string(want) && (notNumber != nil || math.Abs(a-b) > 0.02*math.Abs(b)) {
			err = errors.Join(err, fmt.Errorf("%s is %q, want %s", path, got, want))
		}
	}
	return err
}

// jsonAt follows keys and indexes that are joined by points. It returns "" where they lead nowhere.
func jsonAt(value json.RawMessage, path string) string {
	for key := range strings.SplitSeq(path, ".") {
		var members map[string]json.RawMessage
		var items []json.RawMessage
		index, _ := strconv.Atoi(key)
		switch {
		case json.Unmarshal(value, &members) == nil:
			value = members[key]
		case json.Unmarshal(value, &items) == nil && index < len(items):
			value = items[index]
		default:
			return ""
		}
	}
	return string(value)
}

// TestFieldFilters gives the worst burst's filter to tshark, and counts the packets that it shows.
func TestFieldFilters(t *testing.T) {
	folder := filepath.Join(os.Getenv("MFQ_TESTDATA"), "field", "filters")
	cases, err := os.ReadFile(filepath.Join(folder, "expected.tsv"))
	if _, noTshark := exec.LookPath("tshark"); err != nil || noTshark != nil {
		t.Skip("needs tshark, and the field filters in MFQ_TESTDATA")
	}
	t.Chdir(folder)
	for _, line := range strings.Split(strings.TrimSpace(string(cases)), "\n")[1:] {
		cells := strings.Split(line, "\t")
		var stdout, stderr bytes.Buffer
		run(t.Context(), []string{"bursts", cells[0], "--rate", "1Mbit/s", "--format", "json"}, &stdout, &stderr)
		var filter string
		if err := json.Unmarshal([]byte(jsonAt(stdout.Bytes(), "bursts.0.filter")), &filter); err != nil {
			t.Fatalf("%s: %v\n%s", cells[0], err, &stderr)
		}
		shown, err := exec.Command("tshark", "-n", "-r", cells[1], "-Y", filter).Output()
		if got := strconv.Itoa(bytes.Count(shown, []byte("\n"))); err != nil || got != cells[2] {
			t.Errorf("%s: %s shows %s packets (%v), want %s", cells[0], filter, got, err, cells[2])
		}
	}
}

func TestARefusalCarriesTheWarnings(t *testing.T) {
	path := filepath.Join(t.TempDir(), "late.csv")
	if err := os.WriteFile(path, []byte("time,bytes\n0,900\n0.31,800\n0.17,700\n0.93,600\n1.7,500\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, command := range []string{"size --rate 8bit/s", "size --rate 8bit/s --format json", "size --vary rate=8bit/s,9bit/s", "bursts --without src=192.0.2.1", "report --rate 5packets/s"} {
		var stdout, stderr bytes.Buffer
		code := run(t.Context(), append(strings.Fields(command), path), &stdout, &stderr)
		if code != exitBadInput || !regexp.MustCompile(`\nmfq: warning: 1 \w+ out of time order`).Match(stderr.Bytes()) {
			t.Errorf("%s: exit %d, %s", command, code, &stderr)
		}
	}
}

func TestDedupIsABareFlag(t *testing.T) {
	var stdout, stderr bytes.Buffer
	run(t.Context(), strings.Fields("report --dedup sample:office --format json"), &stdout, &stderr)
	if got := jsonAt(stdout.Bytes(), "command"); got != `"mfq report sample:office --dedup"` {
		t.Errorf("the command is %s; %s", got, &stderr)
	}
	if code := run(t.Context(), strings.Fields("plot trace sample:office --pin dedup"), &stdout, &stderr); code != 0 {
		t.Errorf("--pin dedup: %s", &stderr)
	}
}
