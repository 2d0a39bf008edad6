package lesson

import (
	"slices"
	"strings"
	"testing"

	"mfq/analysis"
)

const bank = "--model M/M/3/10:lambda=30/h,mu=12/h"

func scenarioOf(t *testing.T, flags string) (sc analysis.Scenario) {
	t.Helper()
	if err := apply(&sc, flags, "."); err != nil {
		t.Fatal(err)
	}
	return sc
}

func TestPlaceholdersOfATextbookQueue(t *testing.T) {
	for flags, texts := range map[string][][2]string{
		bank: {
			{"{queue} {lambda} {mu} {param:K} {load}", "M/M/3/10 30/h 12/h 10 0.8333"},
			{"{Wq:theory} {wait:theory} {throughput:theory}", "0.05755 h 0.05755 h 28.83/h"},
			{"{p0:theory} {p10:theory} {dropped:theory} {p11:theory} {p11}", "0.05372 0.03904 0.03904 0 0"},
			{"{balked} {delay} {wait:3} {param:H}", "… … … …"},
		},
		"--model M/M/1:lambda=2,mu=1": {{"{rho:theory} {L:theory} {L} {p1}", "2 … … …"}},
		"--model gg:mean=4 --rate 3/slot --buffer 3arrivals --slots 1024": {
			{"{queue} {present:theory} {L:theory} {lambda}", "M/M/1/4 2.56 2.556 4/slot"},
		},
		"--model gg --load 0.5 --slot 10ms --slots 1024": {{"{wait:theory} {Wq:theory}", "5 ms 0.005 s"}},
		"--model fgn --slots 1024":                       {{"{L} {p1:theory} {lambda} {queue}", "… … … …"}},
	} {
		r := run(t, scenarioOf(t, flags))
		for _, text := range texts {
			if got := Fill(text[0], r); got != text[1] {
				t.Errorf("%s: %s reads %q, want %q", flags, text[0], got, text[1])
			}
		}
		for _, name := range names() {
			for _, argument := range []string{"", "theory", "1", "replay"} {
				Fill("{"+name+":"+argument+"}", r)
				if q, err := parseQuestion("{" + name + ":" + argument + "}"); err == nil {
					q.Check("1", r)
				}
			}
		}
	}
}

func TestASmallRoomIsSimulatedAsOne(t *testing.T) {
	r := run(t, scenarioOf(t, "--model gg:mean=4 --rate 3/slot --buffer 3arrivals --slots 1024"))
	if got := quantityIn(r, "present", "").value(r, ""); !about(got, 2.556) {
		t.Errorf("%g are present", got)
	}
}

func TestAnswersInTheQueuesOwnUnit(t *testing.T) {
	r := run(t, scenarioOf(t, bank))
	for _, c := range [][3]string{
		{"{Wq:theory}", "0.0575", "right"}, {"{Wq:theory}", "0.0575h", "right"}, {"{wait:theory}", "3.45min", "right"},
		{"{Wq}", "207 seconds", "right"}, {"{Wq:theory}", "3.45", "Check the unit of time"}, {"{Wq:theory}", "3kB", "not a time"},
		{"{throughput:theory}", "0.48/min", "right"}, {"{throughput}", "29", "right"}, {"{throughput}", "29h", "not a rate"},
		{"{blocked:theory}", "3.9%", "right"}, {"{p2:theory}", "17", "at most 1"},
	} {
		q, err := parseQuestion(c[0])
		if err != nil {
			t.Fatal(err)
		}
		if right, reply := q.Check(c[1], r); right != (c[2] == "right") || !strings.Contains(reply, c[2]) {
			t.Errorf("%s for %s: %v, %q; want %q", c[1], c[0], right, reply, c[2])
		}
	}
}

func TestAStepHasTheKnobsOfItsQueue(t *testing.T) {
	step := Step{Scenario: scenarioOf(t, bank), After: scenarioOf(t, "--model M/M/4/10:lambda=30/h,mu=10/h --discipline ps"), Knob: "K"}
	var got []string
	for _, k := range step.Knobs(analysis.Knobs(step.Scenario, run(t, step.Scenario))) {
		got = append(got, k.Name)
	}
	if want := []string{"mu", "k", "discipline", "K"}; !slices.Equal(got, want) {
		t.Errorf("the knobs are %v, want %v", got, want)
	}
}

func TestTheCourseHasEveryLessonUnderItsReleasedNumber(t *testing.T) {
	lessons, _ := BuiltIn()
	released := "poisson memory cascade burstiness multifractal marginals connections slots sizing causes packets short-runs " +
		"load variability servers priority bursty bufferbloat queue room population bursts"
	for i, name := range strings.Fields(released) {
		if l := lessons[i]; l.Name != name || l.Number != i+1 {
			t.Errorf("lesson %d is %s, and was %s", l.Number, l.Name, name)
		}
	}
	if topics := ByTopic(lessons); len(topics) != len(syllabus) || topics[0].Lessons[0].Name != "queue" {
		t.Errorf("the course is %v", topics)
	}
}
