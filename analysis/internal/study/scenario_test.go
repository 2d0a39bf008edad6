package study_test

import (
	"os/exec"
	"reflect"
	"strings"
	"testing"

	"mfq/analysis/internal/study"
	"mfq/analysis/internal/studytest"
	"mfq/analysis/internal/units"
)

func TestBadSettingsLeaveTheScenarioAlone(t *testing.T) {
	for _, bad := range [][2]string{
		{"load", "0"}, {"load", "NaN"}, {"load", "-1"}, {"rate", "fast"}, {"rate", "0/s"}, {"buffer", "-3"}, {"buffer", "1,,2"}, {"prob", "0"}, {"prob", "1"},
		{"slot", "0"}, {"slot", "1e30s"}, {"scales", "8:4"}, {"scales", "8"}, {"copies", "1.5"}, {"slots", "1e12"}, {"seed", "-1"}, {"curves", "guess"}, {"moments", "odd"}, {"omit", "axes"},
	} {
		sc := studytest.Scenario(t, "--rate 5/slot")
		if err := sc.Set(bad[0], bad[1]); err == nil || !reflect.DeepEqual(sc, studytest.Scenario(t, "--rate 5/slot")) {
			t.Errorf("--%s %s gives %v", bad[0], bad[1], err)
		}
	}
}

func TestTheCommandRestoresTheScenario(t *testing.T) {
	want := studytest.Scenario(t, "a.pcap b.pcap --slot 1500us --kind events --time-col 2 --value-col len --time-unit ms --unit bits --src 10.0.0.0/8 --dst ::1 "+
		"--where a=b --where c=d --from 90s --to 100slots --rate 1.5MB/s --buffer 20ms,64kB --loss 1e-6 --method norros --grow 1.5 --copies 3 --shuffle 8 "+
		"--model mwm:H=0.8,profile=0/-0.25 --slots 4096 --runs 3 --seed 0 --queue-at starts --scales 2:64 --moments centred --style line --axes weibull "+
		"--curves replay,model.ctsq --zoom 0:50 --view tails --plot best-q --title Tails --omit cursor,ratio")
	if got := studytest.Scenario(t, want.Command()); !reflect.DeepEqual(got, want) {
		t.Errorf("%s\nreads back as\n%s", want.Command(), got.Command())
	}
}

func TestAShellReadsTheCommandBack(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("no bash")
	}
	for _, name := range []string{"two words", "it's", "$(echo x) `echo y` *", "a\nb\x1b[2J'\\", "ünï", "~root", "=x", ""} {
		command := study.Scenario{Traces: []string{name}}.Command("printf", "%s")
		out, err := exec.Command("bash", "-c", command).Output()
		if err != nil || string(out) != name || strings.ContainsAny(command, "\n\x1b") {
			t.Errorf("%s prints %q; %v", command, out, err)
		}
	}
}

func TestUnitsThatCannotApplyAreRefused(t *testing.T) {
	for line, want := range map[string]string{"--rate 1Mbit/s": "traffic is in requests", "--rate 5/s": "no clock", "--buffer 20ms": "no clock"} {
		if err := studytest.Scenario(t, line).Check(units.Units{Work: "requests"}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v", line, err)
		}
	}
}
