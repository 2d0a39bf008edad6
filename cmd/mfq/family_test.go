package main

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

func decode[T map[string]json.RawMessage | familyJSON | figureJSON](t *testing.T, args ...string) (document T) {
	t.Helper()
	if err := json.Unmarshal(output(t, append(args, "--format", "json")...), &document); err != nil {
		t.Fatal(err)
	}
	return document
}

type familyJSON struct {
	Format int
	Vary   string
	Runs   []map[string]json.RawMessage
}

type figureJSON struct {
	Command string
	Curves  []struct {
		Name string
		X, Y []float64
	}
}

func TestEachMemberEqualsItsOwnCommand(t *testing.T) {
	t.Chdir(exampleFiles(t, ""))
	if err := os.WriteFile("a,b.txt", []byte(strings.Repeat("1\n9\n2\n30\n4\n", 60)), 0o644); err != nil {
		t.Fatal(err)
	}
	const short = " --slots 1024 --runs 2"
	for _, c := range []struct{ command, vary, alone string }{
		{"report capture.pcap" + short, "load=0.3:0.9:4", "--load 0.3|--load 0.5|--load 0.7|--load 0.9"},
		{"report capture.pcap" + short, "slot=1ms:4ms:3:log", "--slot 1ms|--slot 2ms|--slot 4ms"},
		{"report capture.pcap" + short, "copies=1:5:3", "--copies 1|--copies 3|--copies 5"},
		{"report capture.pcap" + short, "shuffle=,8,2", "|--shuffle 8|--shuffle 2"},
		{"report capture.pcap" + short, "scales=1:8,2:32,4:64", "--scales 1:8|--scales 2:32|--scales 4:64"},
		{"report capture.pcap" + short, `buffer="1ms,2ms",5kB,3ms`, "--buffer 1ms,2ms|--buffer 5kB|--buffer 3ms"},
		{"report log.csv --value-col bytes" + short, "where=status=200,status=300", "--where status=200|--where status=300"},
		{"report capture.pcap" + short, "model=mwm:H=0.7,sd=500,fgn,cascade-pd:p=0.6,d=0.2", "--model mwm:H=0.7,sd=500|--model fgn|--model cascade-pd:p=0.6,d=0.2"},
		{"report capture.pcap --model mwm" + short, "H=0.6,0.7,0.8", "--model mwm:H=0.6|--model mwm:H=0.7|--model mwm:H=0.8"},
		{"report --model fgn:H=0.6" + short, "rate=10/slot,12/slot,20/slot", "--rate 10/slot|--rate 12/slot|--rate 20/slot"},
		{"report --model cascade-pd" + short, "seed=1,2,3", "--seed 1|--seed 2|--seed 3"},
		{"report" + short, `trace=capture.pcap,"a,b.txt"`, "capture.pcap|a,b.txt"},
		{"size capture.pcap", "rate=9000k:20M:2", "--rate 9M|--rate 20M"},
		{"size capture.pcap --buffer 5ms", "prob=0.1,0.01", "--prob 0.1|--prob 0.01"},
		{"size capture.pcap --load 0.5", "overhead=,ethernet", "|--overhead ethernet"},
	} {
		t.Run(c.vary, func(t *testing.T) {
			family, alone := decode[familyJSON](t, append(strings.Fields(c.command), "--vary", c.vary)...), strings.Split(c.alone, "|")
			if name, _, _ := strings.Cut(c.vary, "="); family.Format != 1 || family.Vary != name || len(family.Runs) != len(alone) {
				t.Fatalf("format %d, vary %q, %d runs", family.Format, family.Vary, len(family.Runs))
			}
			for i, run := range family.Runs {
				command := c.command
				if strings.HasPrefix(alone[i], "--model") {
					command = strings.Replace(command, "--model mwm", "", 1)
				}
				want := decode[map[string]json.RawMessage](t, strings.Fields(command+" "+alone[i])...)
				want["value"] = run["value"]
				if run["value"] == nil || !reflect.DeepEqual(run, want) {
					for key := range want {
						if !bytes.Equal(run[key], want[key]) {
							t.Errorf("%s differs in %s:\n%.300s\n%.300s", alone[i], key, run[key], want[key])
						}
					}
					t.Fail()
				}
			}
		})
	}
}

// Work of 4, 0, 0, 0 served at 1/load leaves queues that can be added up by hand.
func TestFamilyOfAPeriodicTrace(t *testing.T) {
	trace := filepath.Join(t.TempDir(), "periodic.txt")
	if err := os.WriteFile(trace, []byte(strings.Repeat("4\n0\n0\n0\n", 250)), 0o644); err != nil {
		t.Fatal(err)
	}
	args := []string{trace, "--buffer", "1.2", "--vary", "load=0.8,0.25,0.5"}
	// The queues are 0 0 0 0, then 2 0 0 0, then 2.75 1.5 0.25 0.
	for measure, want := range map[string][]float64{"delay": {0, 0.5 / 2, 1.125 / 1.25}, "delay99": {0, 1, 2.2}, "late": {0, 0.25, 0.5}} {
		curve := decode[figureJSON](t, append([]string{"plot", "sweep", "--measure", measure}, args...)...).Curves[0]
		if !slices.Equal(curve.X, []float64{0.25, 0.5, 0.8}) || !slices.EqualFunc(curve.Y, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-9 }) {
			t.Errorf("%s is %v at %v, want %v", measure, curve.Y, curve.X, want)
		}
	}

	rows, err := csv.NewReader(bytes.NewReader(output(t, append([]string{"report", "--format", "csv"}, args...)...))).ReadAll()
	if err != nil || len(rows) != 4 {
		t.Fatalf("%d rows: %v", len(rows), err)
	}
	for heading, want := range map[string]string{"value": "0.8", "trace.queue_mean": "1.125", "queue.buffers.1": "1.2", "trace.tails.replay.1": "0.5"} {
		if got := rows[1][slices.Index(rows[0], heading)]; got != want {
			t.Errorf("%s is %s, want %s", heading, got, want)
		}
	}
	if text := strings.Join(strings.Fields(string(output(t, append([]string{"report"}, args...)...))), " "); !strings.Contains(text, "0.9 slots 2.2 slots 50%") {
		t.Errorf("the text lacks the first member's delays: %s", text)
	}

	figure := decode[figureJSON](t, append([]string{"plot", "tails"}, args...)...)
	if first := figure.Curves[0]; len(figure.Curves) != 3 || first.Name != "load 0.8: replay" || first.Y[0] != 0.75 || !strings.Contains(figure.Command, "--vary load=0.8,0.25,0.5") {
		t.Errorf("%d curves, the first %q from %v, by %s", len(figure.Curves), first.Name, first.Y[0], figure.Command)
	}
}

func TestAFlagThatIsNotUsedIsNamed(t *testing.T) {
	for command, want := range map[string]string{
		"plot scaling --curves mono-0.8,norros":     "leaves out --curves norros;",
		"plot tails --load 0.9 --vary load=0.3,0.5": "--vary sets load",
	} {
		var stdout, stderr bytes.Buffer
		if code := run(context.Background(), strings.Fields(command+" sample:lan --to 1024slots"), &stdout, &stderr); code != 0 || !strings.Contains(stderr.String(), want) {
			t.Errorf("%s: exit status %d: %s", command, code, &stderr)
		}
	}
}

func TestFamiliesThatAreRefused(t *testing.T) {
	for command, want := range map[string]string{
		"report --model fgn --model mwm":                 "--vary model=fgn,mwm",
		"report --load 0.3,0.5":                          "--vary load=0.3,0.5",
		"fit sample:lan --vary load=0.3,0.5":             "fit takes no --vary",
		"report --vary load=0.1:0.9:65":                  "at most 64",
		"report --vary seed=" + strings.Repeat("1,", 64): "at most 64",
		"report --vary load=0.3,x":                       `not "x"`,
		"report --vary load=0.3:0.5:1":                   "not a range",
		"report --vary buffer=1ms:1kB:3":                 "not a range",
		"report --vary style=line,ascii":                 "cannot be varied",
		"report --model fgn --vary d=0.1,0.2":            `no parameter "d"`,
		"report --vary load=0.3,0.5 --vary seed=1,2":     "given twice",
		"size sample:lan --vary seed=1,2 --buffer 1,2":   "takes one --buffer",
		"plot sweep":                "needs --vary",
		"plot tails --measure late": "goes with 'mfq plot sweep'",
	} {
		var stdout, stderr bytes.Buffer
		if code := run(context.Background(), strings.Fields(command), &stdout, &stderr); code != exitBadUsage || !strings.Contains(stderr.String(), want) {
			t.Errorf("%s: exit status %d: %s", command, code, &stderr)
		}
	}
}

func TestTheLastOfARepeatedFlagCountsWithAWarning(t *testing.T) {
	var stdout, stderr bytes.Buffer
	code := run(t.Context(), strings.Fields("size sample:lan --rate 1G --rate 20Mbit/s"), &stdout, &stderr)
	if code != 0 || !strings.Contains(stdout.String(), "at 20 Mbit/s") || !strings.Contains(stderr.String(), "--rate is given twice") {
		t.Errorf("exit status %d: %s%s", code, &stdout, &stderr)
	}
}

func TestAFamilyOfModelsHasOneHistogramOfTheTrace(t *testing.T) {
	var names []string
	for _, c := range decode[figureJSON](t, "plot", "histogram", "sample:lan", "--vary", "model=fgn,mwm").Curves {
		names = append(names, c.Name)
	}
	if want := []string{"trace", "fgn: model", "mwm: model"}; !slices.Equal(names, want) {
		t.Errorf("the curves are %q, want %q", names, want)
	}
}
