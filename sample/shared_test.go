package sample

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
)

// measured returns a path under MFQ_TESTDATA, which holds other people's files.
func measured(t *testing.T, parts ...string) string {
	t.Helper()
	root := os.Getenv("MFQ_TESTDATA")
	if root == "" {
		t.Skip("MFQ_TESTDATA is not set")
	}
	return filepath.Join(root, filepath.Join(parts...))
}

func TestOneTraceInEveryForm(t *testing.T) {
	paths, _ := filepath.Glob(measured(t, "forms", "*"))
	first, second := measured(t, "forms", "rotated-0.pcap"), measured(t, "forms", "rotated-1.pcap")
	traces := [][]string{{first, second}, {second, first}}
	for _, path := range paths {
		if path != first && path != second && filepath.Ext(path) != ".md" {
			traces = append(traces, []string{path})
		}
	}
	for _, trace := range traces {
		t.Run(traceName(trace), func(t *testing.T) {
			s := mustLoad(t, perSecond, trace...)
			checkValues(t, s, 6756, 7470, 1688, 0, 8092, 588, 2072, 1312)
			if !strings.Contains(s.How, "both directions") {
				return
			}
			if got := total(mustLoad(t, Options{Src: "192.0.2.2"}, trace...)); got != 3532 {
				t.Errorf("%v bytes one way", got)
			}
		})
	}
}

func TestCapturesAgreeWithTshark(t *testing.T) {
	expected, err := os.ReadFile(measured(t, "captures", "expected.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	for _, line := range strings.Split(strings.TrimSpace(string(expected)), "\n")[1:] {
		var name string
		var timed, size, untimed int64
		if _, err := fmt.Sscan(line, &name, &timed, &size, &untimed); err != nil {
			t.Fatal(err)
		}
		t.Run(name, func(t *testing.T) {
			s, err := Load(t.Context(), []string{measured(t, "captures", name)}, Options{}, nil)
			switch {
			case timed == 0:
				checkError(t, err, "timestamp")
			case err != nil:
				t.Fatal(err)
			case s.Records != timed || total(s) != float64(size):
				t.Errorf("%d packets and %v bytes, want %s; %q", s.Records, total(s), line, s.Warnings)
			case untimed > 0:
				checkWarning(t, s, fmt.Sprintf("left out %d packet", untimed))
			}
		})
	}
}

func TestMeasuredTraces(t *testing.T) {
	for _, want := range []struct {
		name, column string
		records      int64
		total        float64
		slot         time.Duration
	}{
		{"BC-pAug89-first100k.TL", "", 100001, 46417808, 2 * time.Millisecond},
		{"DEC-PKT-1-UDP.times.txt.gz", "", 829757, 829757, 20 * time.Millisecond},
		{"mpeg4-StarWarsIV.dat", "", 89998, 123874370, 40 * time.Millisecond},
		{"asu-terminator2.txt", "", 17998, 17164678688, time.Second / 30},
		{"azure-llm-2023-conv.csv", "ContextTokens", 19366, 22361870, 100 * time.Millisecond},
		{"5g-netflix.csv", "DL_bitrate", 88982, 4972325655, time.Second},
		{"worldcup98-per-minute.csv", "", 125300, 1352804107, time.Minute},
		{"cloudphysics-io.csv", "", 113872, 4205978112, time.Second},
		{"vr-mc_30mbps_60fps.csv", "", 31234, 1917213426, 10 * time.Millisecond},
		{"cloudwatch-ec2-network-in.csv", "", 4032, 2301505330.1, 5 * time.Minute},
		{"iperf3.json", "", 60, 131590680944, time.Second},
		{"host-capture.pcap", "", 4631, 3738523, 2 * time.Millisecond},
	} {
		t.Run(want.name, func(t *testing.T) {
			path := measured(t, "traces", want.name)
			if want.column != "" {
				_, err := Load(t.Context(), []string{path}, Options{}, nil)
				if _, asks := errors.AsType[*ChoiceError](err); !asks {
					t.Errorf("got %v, want a choice", err)
				}
			}
			s := mustLoad(t, Options{ValueCol: want.column}, path)
			if s.Records != want.records || math.Abs(total(s)-want.total) > 0.01 || s.Slot != want.slot {
				t.Errorf("%d records, total %v, slot %v", s.Records, total(s), s.Slot)
			}
		})
	}
}

func TestBinningAgreesWithPreparedSeries(t *testing.T) {
	for prepared, source := range map[string]struct {
		name string
		opt  Options
	}{
		"bellcore-4ms.txt":    {"BC-pAug89-first100k.TL", Options{Slot: 4 * time.Millisecond}},
		"dec-udp-20ms.txt":    {"DEC-PKT-1-UDP.times.txt.gz", Options{Slot: 20 * time.Millisecond}},
		"azure-llm-100ms.txt": {"azure-llm-2023-conv.csv", Options{Slot: 100 * time.Millisecond, ValueCol: "2"}},
		"block-io-1s.txt":     {"cloudphysics-io.csv", perSecond},
	} {
		t.Run(prepared, func(t *testing.T) {
			want := mustLoad(t, Options{}, measured(t, "traces", "series", prepared))
			checkValues(t, mustLoad(t, source.opt, measured(t, "traces", source.name)), want.Values...)
		})
	}
}
