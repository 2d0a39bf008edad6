package main

import (
	"encoding/json"
	"flag"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/pflag"

	"mfq/analysis"
	"mfq/model"
	"mfq/views"
)

var release = flag.Bool("release", false, "add today's commands, flags and JSON keys to those that must stay")

// jsonCommands between them write every JSON key.
var jsonCommands = []string{
	"report sample:lan --to 16s", "report --model hoo --slots 4096", "size sample:lan --buffer 20ms", "fit sample:lan --to 16s --model mwm",
	"bin sample:lan --to 1s", "synth --model fgn --slots 3", "plot tails sample:lan --to 16s",
	"report sample:call --senders tcp --class protocol=udp --rate 20M", "report sample:office --discipline separate --rate 50M",
	"report --model gg:urgent=0.25 --discipline priority --slots 4096", "report sample:lan --to 16s --vary load=0.3,0.6",
	"size sample:office --discipline separate --rate 50M", "size sample:office --each 10M --buffer 20ms", "size sample:call --slowdown 1.5",
	"size sample:office --buffer 20ms --prob 1e-7", "bursts sample:office",
}

// Scripts depend on each line of testdata/released.txt. Lines may be added, but none may go.
func TestReleasedFlagsAndKeysRemain(t *testing.T) {
	offered := map[string]bool{}
	root := new(app).rootCommand()
	for _, cmd := range append(root.Commands(), root) {
		cmd.Flags().VisitAll(func(f *pflag.Flag) { offered[cmd.Name()+" --"+f.Name] = true })
	}
	for _, setting := range analysis.Settings {
		for _, choice := range setting.Choices {
			offered["--"+setting.Name+" "+choice] = true
		}
	}
	for _, m := range model.Named() {
		for _, p := range m.Params {
			offered["--model "+m.Name+":"+p.Name] = true
		}
	}
	for _, figure := range views.Figures() {
		offered["plot "+figure[0]] = true
	}
	for _, command := range jsonCommands {
		words := strings.Fields(command)
		addKeys(offered, words[0]+" JSON ", output(t, append(words, "--format", "json")...))
	}

	path := filepath.Join("testdata", "released.txt")
	released, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for line := range strings.Lines(string(released)) {
		if key := strings.TrimSpace(line); !offered[key] && !offered[key+" number"] && !offered[key+" string"] {
			t.Errorf("released, but gone: %s", line)
		}
	}
	if *release && !t.Failed() {
		if err := os.WriteFile(path, []byte(strings.Join(slices.Sorted(maps.Keys(offered)), "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
}

// addKeys notes the path and the type of each value in a JSON document.
func addKeys(keys map[string]bool, path string, value json.RawMessage) {
	var object map[string]json.RawMessage
	var list []json.RawMessage
	switch {
	case strings.HasSuffix(path, ".absent") || strings.HasSuffix(path, ".warnings") || value[0] == 'n':
		keys[path] = true // what these hold depends on the traffic
	case json.Unmarshal(value, &object) == nil:
		for key, member := range object {
			addKeys(keys, path+"."+key, member)
		}
	case json.Unmarshal(value, &list) == nil:
		for _, item := range list {
			addKeys(keys, path+"[]", item)
		}
	case value[0] == '"':
		keys[path+" string"] = true
	case value[0] == 't' || value[0] == 'f':
		keys[path+" boolean"] = true
	default:
		keys[path+" number"] = true
	}
}
