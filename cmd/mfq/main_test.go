package main

import (
	"bytes"
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

var update = flag.Bool("update", false, "rewrite docs/reference.md")

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"mfq": main}) }

func TestScripts(t *testing.T) {
	scripts, _ := filepath.Glob("testdata/*.txtar") // the pattern is valid
	testscript.Run(t, testscript.Params{Files: scripts, Cmds: map[string]func(*testscript.TestScript, bool, []string){
		// exits CODE ARGS... runs mfq and checks its exit status.
		"exits": func(ts *testscript.TestScript, _ bool, args []string) {
			code := 0
			if failure, ok := ts.Exec("mfq", args[1:]...).(*exec.ExitError); ok {
				code = failure.ExitCode()
			}
			if strconv.Itoa(code) != args[0] {
				ts.Fatalf("exit status %d, want %s", code, args[0])
			}
		},
	}})
}

func output(t *testing.T, args ...string) []byte {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if code := run(context.Background(), args, &stdout, &stderr); code != 0 {
		t.Fatalf("exit status %d: %s", code, &stderr)
	}
	return stdout.Bytes()
}

// Scripts depend on these keys. A key may be added, but none may go.
func TestJSONKeys(t *testing.T) {
	source := func(name string) (keys string) {
		for key := range strings.FieldsSeq("records slots slot_seconds unit total mean variance scaling.q scaling.tau0 scaling.log_c hurst.h hurst.low hurst.high " +
			"tails.multifractal tails.norros tails.msq-mwm tails.msq-wig tails.cdtsq-mwm tails.cdtsq-wig tails.ctsq tails.power-law tails.poisson tails.multiscale") {
			keys += " " + name + "." + key
		}
		return keys
	}
	const series = "format records slot_seconds unit total values"
	for command, keys := range map[string]string{
		"report sample:lan": "format warnings queue.service_per_slot queue.load queue.buffers trace.tails.replay model.tails.simulated model.name model.params.p" +
			source("trace") + source("model"),
		"report --model hoo":            "model.tails.hoo",
		"size sample:lan --buffer 20ms": "format method service_per_slot buffer low high",
		"fit sample:lan --model mwm":    "format model.name model.params.H model.spec model.error_factor ranking",
		"bin sample:lan":                series,
		"synth --model fgn --slots 3":   series,
	} {
		document := output(t, append(strings.Fields(command), "--format", "json")...)
		for key := range strings.FieldsSeq(keys) {
			value := json.RawMessage(document)
			for part := range strings.SplitSeq(key, ".") {
				var object map[string]json.RawMessage
				if err := json.Unmarshal(value, &object); err != nil || object[part] == nil {
					t.Errorf("%s has no %s: %v", command, key, err)
					break
				}
				value = object[part]
			}
		}
	}
}

func TestTheReferenceIsCurrent(t *testing.T) {
	path, want := filepath.Join("..", "..", "docs", "reference.md"), output(t, "manual")
	if *update {
		if err := os.WriteFile(path, want, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := os.ReadFile(path); err != nil || !bytes.Equal(got, want) {
		t.Errorf("%s is stale (%v); run: go test ./cmd/mfq -run Reference -update", path, err)
	}
}

var shellBlock = regexp.MustCompile("(?s)```(sh|lesson)\n(.*?)```")

// Every mfq command in the manual and in --help is run, in order, on small made-up
// files with the names that they use. Only those that need a live source are skipped.
func TestTheManualsCommandsRun(t *testing.T) {
	if runtime.GOOS == "windows" || testing.Short() {
		t.Skip("needs a POSIX shell, and some seconds")
	}
	pages, _ := filepath.Glob(filepath.Join("..", "..", "docs", "*.md"))
	scripts, lesson := map[string]string{}, ""
	for _, page := range append(pages, filepath.Join("..", "..", "README.md")) {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		for _, block := range shellBlock.FindAllStringSubmatch(string(text), -1) {
			if block[1] == "lesson" {
				lesson = block[2]
			} else {
				scripts[filepath.Base(page)] += block[2]
			}
		}
	}
	root := new(app).rootCommand()
	for _, cmd := range append(root.Commands(), root) {
		scripts["help for "+cmd.Name()] = cmd.Example
	}
	for name, script := range scripts {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			folder := exampleFiles(t, lesson)
			for line := range strings.SplitSeq(script, "\n") {
				line = strings.Replace(strings.TrimSpace(line), "go run ./cmd/mfq", "mfq", 1)
				if !strings.HasPrefix(line, "mfq") || strings.Contains(line, "--iface") {
					continue
				}
				cmd := exec.Command("sh", "-c", line)
				cmd.Dir = folder
				if out, err := cmd.CombinedOutput(); err != nil {
					t.Errorf("%s: %v\n%s", line, err, out)
				}
			}
		})
	}
}

var shownAnswer = regexp.MustCompile("(?s)```console\n\\$ mfq (.*?)\n(.*?)…\n```")

func TestTheReadmeShowsRealAnswers(t *testing.T) {
	text, err := os.ReadFile(filepath.Join("..", "..", "README.md"))
	blocks := shownAnswer.FindAllStringSubmatch(string(text), -1)
	if len(blocks) == 0 {
		t.Fatalf("the README shows no answer (%v)", err)
	}
	for _, block := range blocks {
		command, shown := block[1], block[2]
		if got := output(t, strings.Fields(command)...); !bytes.HasPrefix(got, []byte(shown)) {
			t.Errorf("the README shows\n%s\nbut mfq %s prints\n%s", shown, command, got)
		}
	}
}

func exampleFiles(t *testing.T, lesson string) string {
	folder := t.TempDir()
	capture, log := pcapHeader(), []byte("time,status,bytes\n")
	requests := []byte("time,client,duration_s\n")
	for k, at := 0, 0; k < 6000; k++ {
		at += 50 + k*k%1009*(k/100%4)
		capture = appendPacket(capture, at, 64+k*k%1400)
		log = fmt.Appendf(log, "%.6f,%d,%d\n", float64(at)/1e6, 200+k%3*100, 64+k*k%1400)
		requests = fmt.Appendf(requests, "%.3f,c%d,%.3f\n", float64(at)/1e4, k*k%23, float64(1+k*k%700)/1000)
	}
	for name, content := range map[string][]byte{"capture.pcap": capture, "log.csv": log, "requests.csv": requests, "my-class.lesson": []byte(lesson)} {
		if err := os.WriteFile(filepath.Join(folder, name), content, 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

func littleEndian(words ...int) (out []byte) {
	for _, w := range words {
		out = append(out, byte(w), byte(w>>8), byte(w>>16), byte(w>>24))
	}
	return out
}

// pcapHeader opens a capture of raw IP packets, timed in microseconds.
func pcapHeader() []byte { return littleEndian(0xa1b2c3d4, 4<<16|2, 0, 0, 20, 101) }

func appendPacket(capture []byte, micros, length int) []byte {
	ip := []byte{0x45, 0, 0, 0, 0, 0, 0, 0, 64, 17, 0, 0, 10, 0, 0, 1, 192, 0, 2, 1}
	return append(capture, slices.Concat(littleEndian(1.7e9+micros/1e6, micros%1e6, len(ip), length), ip)...)
}
