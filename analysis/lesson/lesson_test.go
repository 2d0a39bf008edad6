package lesson

import (
	"context"
	"flag"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"mfq/analysis"
	"mfq/internal/textbook"
	"mfq/sample"
)

// A student takes one scenario after another. As in the explorer, what a step leaves alone is not worked out again.
type student struct {
	engine  analysis.Engine
	trace   *sample.Series
	readFor analysis.Scenario
}

func run(t *testing.T, sc analysis.Scenario) *analysis.Result { return new(student).run(t, sc) }

func (s *student) run(t *testing.T, sc analysis.Scenario) *analysis.Result {
	t.Helper()
	effort := analysis.Final
	if sc.Spec().Takes("ca") { // these lessons size nothing, which takes long on millions of arrivals
		effort = analysis.Full
	}
	return s.analyse(t, sc, effort, analysis.Wants{Size: sc.ViewName() == "size", Bursts: true})
}

func (s *student) analyse(t *testing.T, sc analysis.Scenario, effort analysis.Effort, wants analysis.Wants) *analysis.Result {
	t.Helper()
	if !slices.Equal(sc.Traces, s.readFor.Traces) || !sc.ReadOptions().Equal(s.readFor.ReadOptions()) {
		trace, err := sc.Read(context.Background(), nil)
		if err != nil {
			t.Fatal(err)
		}
		s.trace, s.readFor = trace, sc
	}
	r, err := s.engine.Analyse(context.Background(), analysis.Request{Scenario: sc, Trace: s.trace, Effort: effort, Wants: wants})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

type result = *analysis.Result

func p(r result, key string) float64 { return r.Curve(key).AtTarget }

func about(got, want float64) bool { return math.Abs(got/want-1) < 0.05 }

func solved(r result, key textbook.Key) float64 { return figure(r.Course, key, true) }

func meanWait(r result) float64 { return r.Subject().Arrivals.Value.Wait.Mean }

// waits holds both the simulation and the formula to a mean wait.
func waits(r result, want float64) bool {
	return about(meanWait(r), want) && about(r.Model.Textbook.Wait.Value, want)
}

func lost(r result) float64 { return r.Trace.Arrivals.Value.AtTarget.Lost }

func callWait(r result) float64 { return r.Trace.Arrivals.Value.Classes[0].Wait.P99 }

func sendingTime(r result, bytes float64) float64 { return bytes / r.Trace.Arrivals.Value.Rate }

func slope(r result, key string) float64 {
	return math.Log10(r.Curve(key).At(1000) / r.Curve(key).At(100))
}

func headroom(r result) float64 { return r.Need.Value.Service / r.Trace.Mean }

// roughness is the spread of the mean over about a second, against the mean.
func roughness(r result) float64 {
	level := int(math.Round(-math.Log2(r.Units.Slot.Seconds())))
	return math.Sqrt(r.Trace.Variances.Value.Var[level]) / math.Ldexp(r.Trace.Mean, level)
}

func tau(r result, q float64) float64 {
	f := r.Model.Theory.Value
	return f.Tau0[slices.Index(f.Q, q)]
}

func advice(r result, method string) float64 {
	all := r.Size.Value.Advice
	return all[slices.IndexFunc(all, func(a analysis.Advice) bool { return a.Method == method })].Value
}

// claims holds what each step says, as a test of the results before and after its experiment.
var claims = map[string][]func(before, after result) bool{
	"poisson": {
		func(b, a result) bool {
			return math.Abs(a.Trace.Total/b.Trace.Total-1) < 0.01 && roughness(a) > 10*roughness(b)
		},
		func(b, a result) bool {
			return p(a, "replay") > 50*p(a, "simulated") && p(a, "replay")-p(b, "replay") > 10*(p(a, "simulated")-p(b, "simulated"))
		},
	},
	"memory": {
		func(b, a result) bool {
			fall := func(r result, from float64) float64 {
				return math.Log(r.Curve("steady").At(from) / r.Curve("steady").At(from+50))
			}
			return math.Abs(fall(b, 100)/fall(b, 20)-1) < 0.1 && fall(a, 100) < 0.8*fall(a, 20) && p(a, "steady") > 10*p(b, "steady")
		},
		func(_, a result) bool {
			gap := func(b float64) float64 { return math.Log(a.Curve("steady").At(b)) / math.Log(a.Curve("norros").At(b)) }
			return gap(1) > 1.4 && gap(1e4) < 1.1 && p(a, "norros") > 2*p(a, "steady")
		},
		func(b, a result) bool { return math.Abs(math.Log(p(a, "norros"))/math.Log(p(b, "norros"))-2) < 0.01 },
		func(b, a result) bool {
			return math.Abs(p(b, "model.ams")/p(b, "replay")-1) < 0.2 && p(a, "model.ams") < p(a, "replay")/1000
		},
	},
	"packets": {
		func(_, a result) bool { return p(a, "arrivals") > 1.5*p(a, "replay") },
		func(b, a result) bool { return a.Need.Value.Service > 1.1*b.Need.Value.Service },
	},
	"short-runs": {
		func(b, a result) bool {
			return math.Abs(p(b, "simulated")/p(b, "ams")-1) < 0.15 && math.Abs(p(a, "simulated")/p(a, "ams")-1) < 0.05 &&
				math.Abs(p(a, "steady")/p(a, "ams")-1) < 0.02 && a.Model.Queue.Value.Longest >= b.Model.Queue.Value.Longest
		},
		func(_, a result) bool { return p(a, "steady") > 0.1 && p(a, "simulated") < p(a, "steady")/10 },
	},
	"cascade": {
		func(b, a result) bool {
			return math.Abs(a.Model.Mean-b.Model.Mean) < 1e-9 && a.Model.Peak > 3*b.Model.Peak
		},
		func(b, a result) bool { return p(a, "simulated") > 10*p(b, "simulated") },
		func(b, a result) bool { return p(a, "simulated") < p(b, "simulated")/5 },
	},
	"burstiness": {
		func(b, a result) bool {
			return p(a, "simulated") > 10*p(b, "simulated") && tau(a, 2) < tau(b, 2) && a.Model.Hurst.Value.H < b.Model.Hurst.Value.H
		},
	},
	"multifractal": {
		func(b, a result) bool {
			return tau(a, 20)/tau(a, 2) < tau(b, 20)/tau(b, 2) && tau(b, 20) < 10*tau(b, 2)
		},
		func(_, a result) bool {
			return p(a, "multifractal") > p(a, "mono-0.9") && p(a, "mono-0.9") > p(a, "mono-0.8") && a.Curve("multifractal").At(1<<21) < a.Curve("mono-0.9").At(1<<21)
		},
		func(_, a result) bool {
			return p(a, "up-mod") > 1.5*p(a, "multifractal") && p(a, "multifractal") > 1.5*p(a, "down-mod")
		},
	},
	"marginals": {
		func(b, a result) bool {
			ratio := p(a, "simulated") / p(b, "simulated")
			return ratio > 1.6 && ratio < 2.8 && a.Curve("simulated").At(300)/b.Curve("simulated").At(300) > ratio
		},
		func(_, a result) bool {
			high, low := p(a, "msq-mwm")/p(a, "simulated"), p(a, "simulated")/p(a, "cdtsq-mwm")
			return high > 1 && low > high
		},
	},
	"connections": {
		func(b, a result) bool {
			return p(a, "simulated") > 2*p(b, "simulated") && math.Abs(slope(a, "hoo")-slope(b, "hoo")) < 1e-9 && math.Abs(slope(a, "simulated")-slope(b, "simulated")) < 0.2
		},
		func(b, a result) bool {
			return math.Abs(slope(a, "hoo")+1) < 1e-9 && slope(a, "simulated") < slope(b, "simulated")-0.4
		},
	},
	"slots": {
		func(b, a result) bool { return p(a, "replay") < p(b, "replay")/3 },
		func(b, a result) bool { return p(a, "replay") < p(b, "replay")/100 && a.Trace.Total == b.Trace.Total },
	},
	"causes": {
		func(b, a result) bool {
			return a.Trace.Total < b.Trace.Total/2 && a.Need.Value.Service > 0.9*b.Need.Value.Service && strings.Contains(Fill("{cause}", a), "192.0.2.7")
		},
		func(b, a result) bool {
			return math.Round(b.Bursts.Value.Period*b.Units.Slot.Seconds()) == 8 && a.Trace.Total == b.Trace.Total &&
				a.Need.Value.Service < 0.8*b.Need.Value.Service && strings.Contains(Fill("{cause}", a), "11211")
		},
	},
	"queue": {
		func(_, a result) bool { return solved(a, "Lq") > 0 && solved(a, "p0") > 0 },
		func(_, a result) bool { return about(solved(a, "p0"), 1-solved(a, "rho")) },
		func(b, a result) bool { return solved(a, "L") > solved(b, "L") },
		func(_, a result) bool { return about(solved(a, "W")-solved(a, "Wq"), 1/a.Course.Queue.Mu) },
		func(b, a result) bool { return solved(a, "Wq") > 2*solved(b, "Wq") },
	},
	"room": {
		func(_, a result) bool { return len(a.Course.Solution.P) == a.Course.Queue.Room+1 },
		func(_, a result) bool { return about(solved(a, "blocked"), a.Course.Solution.P[a.Course.Queue.Room]) },
		func(_, a result) bool { return solved(a, "throughput") < a.Course.Queue.Lambda },
		func(_, a result) bool {
			return slices.IsSorted(a.Course.Solution.P) && solved(a, "throughput") < a.Course.Queue.Mu
		},
	},
	"population": {
		func(_, a result) bool { return len(a.Course.Solution.P) == 4 },
		func(_, a result) bool {
			return about(solved(a, "p3")/solved(a, "p2"), a.Course.Queue.Lambda/a.Course.Queue.Mu)
		},
		func(_, a result) bool {
			return about(solved(a, "throughput"), a.Course.Queue.Lambda*(3-solved(a, "L")))
		},
		func(_, a result) bool { return solved(a, "p0") < 0.09 },
	},
	"bursts": {
		func(_, a result) bool { return p(a, "replay") > 100*p(a, "poisson") },
		func(_, a result) bool { return roughness(a) > 0.2 },
		func(b, a result) bool { return p(a, "replay") > p(b, "replay") && p(a, "replay") > 100*p(a, "poisson") },
	},
	"load": {
		func(_, a result) bool { return waits(a, a.Load*a.Load/(1-a.Load)) },
		func(_, a result) bool { return about(a.Model.Arrivals.Value.InSystem, a.Load/(1-a.Load)) },
		func(_, a result) bool {
			q := a.Course.Queue
			q.Room++
			next, _ := textbook.Solve(q).Figure(textbook.Blocked)
			cut := next.Value / solved(a, "blocked") / solved(a, "rho")
			return cut > 0.85 && cut < 1
		},
	},
	"variability": {
		func(b, a result) bool { return waits(a, meanWait(b)/2) },
		func(b, a result) bool { return waits(a, meanWait(b)*(1+math.Pow(a.Spec.Get("cs"), 2))/2) },
		func(b, a result) bool {
			return math.Abs(2.5*meanWait(b)/meanWait(a)-1) < 0.3 && a.Model.Arrivals.Value.Waited > a.Load+0.1
		},
	},
	"servers": {
		func(_, a result) bool { return about(a.Model.Arrivals.Value.Waited, 2*a.Load*a.Load/(1+a.Load)) },
		func(_, a result) bool { return a.Model.Arrivals.Value.Response.Mean > a.Load/(1-a.Load) },
		func(_, a result) bool {
			offered := 2 * a.Load
			return about(a.Model.Textbook.AtTarget.Dropped.Value, offered*offered/(2+2*offered+offered*offered))
		},
	},
	"priority": {
		func(b, a result) bool {
			return about(a.Model.Arrivals.Value.Classes[0].Wait.Mean, meanWait(b)*(1-a.Load)/(1-a.Load/4))
		},
		func(_, a result) bool { return waits(a, a.Load*a.Load/(1-a.Load)) },
		func(_, a result) bool { return about(a.Model.Arrivals.Value.Response.Mean, a.Load/(1-a.Load)) },
	},
	"bursty": {
		func(b, a result) bool {
			return about(a.Model.Textbook.Wait.Value, b.Model.Textbook.Wait.Value*2/(1+math.Pow(b.Spec.Get("cs"), 2)))
		},
		func(_, a result) bool { return meanWait(a) > 10*a.Model.Textbook.Wait.Value*a.Units.Slot.Seconds() },
		func(b, a result) bool { return meanWait(a) < meanWait(b)/3 },
	},
	"bufferbloat": {
		func(b, a result) bool { return lost(b) > 0.4 && lost(a) > 0 && lost(a) < lost(b)/5 },
		func(b, a result) bool {
			return math.Abs(callWait(a)/sendingTime(a, a.Target.Work)-1) < 0.13 && callWait(a) > 4*callWait(b) && lost(a) < lost(b)/3
		},
		func(b, a result) bool {
			packets := callWait(a) / sendingTime(a, 1500)
			return packets > 2 && packets < 6 && callWait(a) < callWait(b)/10 && lost(a) < 0.02
		},
	},
	"sizing": {
		func(b, a result) bool {
			return headroom(a) < headroom(b) && headroom(a) > 2
		},
		func(_, a result) bool {
			return advice(a, "poisson") < advice(a, "norros") && advice(a, "norros") < a.Need.Value.Service
		},
		func(b, a result) bool { return headroom(a) < headroom(b)/2 },
	},
}

var studentSeed = flag.Uint64("student", 0, "check the claims for this --seed")

func TestEveryStepKeepsItsClaim(t *testing.T) {
	lessons, err := BuiltIn()
	if err != nil || len(lessons) != len(claims) {
		t.Fatalf("%d lessons, %d with claims; %v", len(lessons), len(claims), err)
	}
	if testing.Short() {
		lessons = lessons[:1]
	}
	for _, l := range lessons {
		if *studentSeed > 0 {
			if l, err = l.Seeded(*studentSeed); err != nil {
				t.Fatal(err)
			}
		}
		var s student
		for i, step := range l.Steps {
			t.Run(l.Name+"/"+strconv.Itoa(i+1), func(t *testing.T) {
				before, after := s.run(t, step.Scenario), s.run(t, step.After)
				if text := Fill(step.Ask+step.Try, before) + Fill(step.Explain, after); strings.ContainsAny(text, "…{}") {
					t.Errorf("a number is missing in: %s", text)
				}
				if q := step.Question; q != nil {
					if right, reply := q.Check(q.Answer(after), after); !right {
						t.Errorf("its own answer is refused: %s", reply)
					}
				}
				if !claims[l.Name][i](before, after) {
					t.Errorf("does not hold: %s", Fill(step.Explain, after))
				}
			})
		}
	}
}

func TestEveryLessonAsksForANumber(t *testing.T) {
	lessons, _ := BuiltIn()
	for _, l := range lessons {
		if !slices.ContainsFunc(l.Steps, func(s Step) bool { return s.Question != nil }) {
			t.Errorf("%s has no answer to check", l.Name)
		}
	}
}

func TestTheSizingAnswerDiffersBetweenStudents(t *testing.T) {
	if testing.Short() {
		t.Skip("slow, and only numerical")
	}
	l, err := Open("sizing")
	if err != nil {
		t.Fatal(err)
	}
	first := run(t, l.Steps[1].After)
	if right, _ := l.Steps[1].Question.Check(Fill("{mean}", first), first); right {
		t.Error("the mean rate passes as the need")
	}
	refused := 0
	for seed := range uint64(8) {
		own, _ := l.Seeded(seed + 1)
		if right, _ := own.Steps[1].Question.Check(l.Steps[1].Question.Answer(first), run(t, own.Steps[1].After)); !right {
			refused++
		}
	}
	if refused < 4 {
		t.Errorf("one answer passes for %d of 8 students", 8-refused)
	}
}

const valid = "mfq lesson 1\ntitle: Mine\n\nstep\nset: 'my trace.txt' --load=0.7\n  --view tails\nask: Why {load}?\ntry: →\nthen: --load 0.9\nexplain: So\n  it is.\n"

func TestATeachersFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "mine.lesson")
	if err := os.WriteFile(path, []byte("\ufeff"+strings.ReplaceAll(valid, "\n", "\r\n")), 0o644); err != nil {
		t.Fatal(err)
	}
	l, err := Open(path)
	if err != nil {
		t.Fatal(err)
	}
	step := l.Steps[0]
	if step.Scenario.Traces[0] != filepath.Join(filepath.Dir(path), "my trace.txt") || step.Scenario.Load != 0.7 || step.After.Load != 0.9 ||
		step.After.View != "tails" || step.Explain != "So it is." {
		t.Errorf("read as %+v", step)
	}
}

func TestMistakesNameTheirLine(t *testing.T) {
	for _, c := range [][3]string{
		{"mfq lesson 1", "hello", "line 1: a lesson starts"},
		{"mfq lesson 1", "mfq lesson 3", "line 1: this is lesson format \"3\""},
		{"try: →", "answer: {load}\ntry: →", "line 8: answer needs format 2"},
		{"title", "titel", "line 2: unknown key"},
		{"--load=0.7", "--load=high", "line 5: --load"},
		{"--load=0.7", "--iface lo", "line 5: a lesson cannot read live input"},
		{"{load}", "{lode}", "line 7: unknown number"},
		{"{load}", "{p:guess}", "line 7: there is no curve"},
		{"try: →", "select: nob\ntry: →", "line 8: the sidebar has no"},
		{"try: →\n", "", "line 4: this step needs"},
		{"try: →", "ask: again", "line 8: ask is given twice"},
		{"0.9", "", "line 9: --load needs a value"},
	} {
		if _, err := parse("x.lesson", strings.Replace(valid, c[0], c[1], 1)); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q for %q gives %v, want %q", c[1], c[0], err, c[2])
		}
	}
}
