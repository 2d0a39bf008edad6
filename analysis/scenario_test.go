package analysis

import (
	"os/exec"
	"reflect"
	"strings"
	"testing"
	"time"
)

func TestRatesAndBuffers(t *testing.T) {
	u := Units{"bytes", 4 * time.Millisecond}
	for text, want := range map[string]float64{
		"10Mbit/s": 5000, "100M": 50000, "1.5MB/s": 6000, "800/s": 3.2, "800/slot": 800, "1 Gbps": 500000, "10mbit": 5000, "10mbps": 5000, "1KiB/ms": 4096, "2e6": 1000,
	} {
		rate, err := parseRate(text)
		got, _ := rate.inSlots(u)
		if near(t, text, got, want, 1e-9*want); err != nil {
			t.Error(err)
		}
	}
	for text, want := range map[string][2]float64{"64kB": {64000, 0}, "20ms": {0, 5}, "1500": {1500, 0}, "8kbit": {1000, 0}, "3slots": {0, 3}, "0": {0, 0}} {
		b, err := parseBuffer(text)
		if work, delay, _ := b.resolve(u); err != nil || [2]float64{work, delay} != want {
			t.Errorf("%s is %g of work or %g slots; %v", text, work, delay, err)
		}
	}
	for line, want := range map[string]string{"--rate 1Mbit/s": "traffic is in requests", "--rate 5/s": "no clock", "--buffer 20ms": "no clock"} {
		if err := scenario(t, line).Check(Units{Work: "requests"}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v", line, err)
		}
	}
}

func TestBadSettingsLeaveTheScenarioAlone(t *testing.T) {
	for _, bad := range [][2]string{
		{"load", "0"}, {"load", "NaN"}, {"load", "-1"}, {"rate", "fast"}, {"rate", "0/s"}, {"buffer", "-3"}, {"buffer", "1,,2"}, {"prob", "0"}, {"prob", "1"},
		{"slot", "0"}, {"slot", "1e30s"}, {"scales", "8:4"}, {"scales", "8"}, {"copies", "1.5"}, {"slots", "1e12"}, {"seed", "-1"}, {"curves", "guess"}, {"moments", "odd"},
	} {
		sc := scenario(t, "--rate 5/slot")
		if err := sc.Set(bad[0], bad[1]); err == nil || !reflect.DeepEqual(sc, scenario(t, "--rate 5/slot")) {
			t.Errorf("--%s %s gives %v", bad[0], bad[1], err)
		}
	}
}

func TestTheCommandRestoresTheScenario(t *testing.T) {
	want := scenario(t, "a.pcap b.pcap --slot 1500us --kind events --time-col 2 --value-col len --time-unit ms --unit bits --src 10.0.0.0/8 --dst ::1 "+
		"--where a=b --where c=d --from 90s --to 100slots --rate 1.5MB/s --buffer 20ms,64kB --loss 1e-6 --method norros --grow 1.5 --copies 3 --shuffle 8 "+
		"--model mwm:H=0.8,profile=0/-0.25 --slots 4096 --runs 3 --seed 0 --queue-at starts --scales 2:64 --moments centred --style line --axes weibull "+
		"--curves replay,model.ctsq --zoom 0:50 --view tails --plot best-q")
	if got := scenario(t, want.Command()); !reflect.DeepEqual(got, want) {
		t.Errorf("%s\nreads back as\n%s", want.Command(), got.Command())
	}
}

func TestAShellReadsTheCommandBack(t *testing.T) {
	if _, err := exec.LookPath("bash"); err != nil {
		t.Skip("no bash")
	}
	for _, name := range []string{"two words", "it's", "$(echo x) `echo y` *", "a\nb\x1b[2J'\\", "ünï", "~root", "=x", ""} {
		command := Scenario{Traces: []string{name}}.Command("printf", "%s")
		out, err := exec.Command("bash", "-c", command).Output()
		if err != nil || string(out) != name || strings.ContainsAny(command, "\n\x1b") {
			t.Errorf("%s prints %q; %v", command, out, err)
		}
	}
}

func TestFormatting(t *testing.T) {
	bytes, requests := Units{"bytes", 4 * time.Millisecond}, Units{Work: "requests"}
	for got, want := range map[string]string{
		bytes.Rate(736.5451): "1.47 Mbit/s", bytes.Amount(999.7): "1 kB", bytes.Time(0.1): "400 µs", bytes.Time(1e6): "66.7 min",
		requests.Rate(1200): "1.2k/slot", requests.Amount(3): "3 requests", requests.Time(2.5): "2.5 slots",
		Probability(0.00123): "1.2e-3", Count(1234567): "1,234,567", Percent(1e-3): "0.1%",
	} {
		if got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestEveryKnobTurnsBothWays(t *testing.T) {
	for _, line := range []string{"sample:lan --slot 8ms --to 2048slots --shuffle 4 --copies 2 --scales 2:64 --model hoo:gamma2=0.5", "--model mwm --slots 2048 --slot 1s --shuffle 4 --copies 2 --scales 2:64"} {
		r := result(t, line)
		for _, k := range Knobs(r.Scenario, r) {
			for _, steps := range []int{-1, 1} {
				if k.Turn(steps).Command() == r.Scenario.Command() && (k.Name != "slot" || r.Trace != nil) {
					t.Errorf("%s: %s does not turn by %d", line, k.Name, steps)
				}
			}
		}
	}
}

func TestTuningOneParameterHoldsTheOthers(t *testing.T) {
	r := result(t, "sample:lan")
	for _, k := range Knobs(r.Scenario, r) {
		if k.Name == "p" {
			req := request(t, "sample:lan")
			req.Scenario = k.Turn(5)
			near(t, "d", analyse(t, new(Engine), req).Spec.Get("d"), r.Spec.Get("d"), 0)
		}
	}
}

func TestTheSlotKeepsToMultiplesOfTheRows(t *testing.T) {
	const ms = time.Millisecond
	for _, c := range [][4]time.Duration{ // slot, step, one down, one up
		{4 * ms, 4 * ms, 4 * ms, 8 * ms}, {40 * ms, 40 * ms, 40 * ms, 80 * ms}, {5 * time.Minute, 5 * time.Minute, 5 * time.Minute, 10 * time.Minute},
		{33333333, 33333333, 33333333, 66666666}, {5 * ms, 0, 4 * ms, 10 * ms},
	} {
		if down, up := nextSlot(c[0], c[1], -1), nextSlot(c[0], c[1], 1); down != c[2] || up != c[3] {
			t.Errorf("from %v in steps of %v: %v and %v", c[0], c[1], down, up)
		}
	}
}
