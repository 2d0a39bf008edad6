package engine

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"mfq/analysis/internal/question"
	"mfq/analysis/internal/stage"
	"mfq/analysis/internal/study"
	"mfq/analysis/internal/traffic"
	"mfq/analysis/internal/whatif"
	"mfq/analysis/scaling"
	"mfq/internal/discipline"
	"mfq/internal/textbook"
	"mfq/model"
	"mfq/sample"
)

// courseArrivals give the mean wait of M/M/1 at load 0.8 to about 3%, in a tenth of a second.
const courseArrivals = 500_000

var errNoTraffic = errors.New("a queue in Kendall's notation has figures, and no traffic to analyse; use mfq report, or --model gg for its traffic")

// analyseKendall is all of the analysis of a queue in Kendall's notation.
func (e *Engine) analyseKendall(j *stage.Job) (*study.Result, error) {
	sc := j.Scenario
	q, err := study.KendallQueue(sc)
	if err != nil {
		return nil, err
	}
	r := withoutTraffic(sc, q.Name())
	r.Course = e.solveCourse(j, q)
	if err := addTarget(r.Course, sc); err != nil {
		return nil, err
	}
	r.Provisional = j.IsProvisional()
	return r, nil
}

// withoutTraffic is a result in which all that needs a series is absent.
func withoutTraffic(sc study.Scenario, name string) *study.Result {
	r := &study.Result{Scenario: sc, Spec: sc.Spec(), Station: question.Station{Servers: 1, Discipline: discipline.Named(sc.Discipline)}}
	r.Model = &study.Findings{IsModel: true, Series: &sample.Series{Name: name, How: "a textbook queue, solved by formula and simulated"},
		Moments: study.Outcome[*scaling.Moments]{Err: errNoTraffic}}
	m := r.Model
	for _, err := range []*error{&m.Measured.Err, &m.Theory.Err, &m.Spectrum.Err, &m.Variances.Err, &m.Hurst.Err, &m.Diagnosis.Err, &m.Queue.Err, &m.Delays.Err,
		&m.Peaks.Err, &m.Arrivals.Err, &r.Verdict.Lead.Err, &r.Verdict.Enough.Err, &r.Need.Err, &r.Size.Err, &r.Links.Err, &r.Bursts.Err} {
		*err = errNoTraffic
	}
	return r
}

func (e *Engine) solveCourse(j *stage.Job, q textbook.Queue) *study.Course {
	c := &study.Course{Queue: q, Solution: textbook.Solve(q)}
	seed := j.Scenario.RandomSeed()
	if c.Simulation.Err = c.Solution.Unstable; c.Simulation.OK() {
		c.Simulation = e.course.Get(j, study.Full, fmt.Sprint(q, q.Discipline, seed), func() (textbook.Simulation, error) {
			return textbook.Simulate(j.Ctx, q, seed, courseArrivals)
		})
		if !e.course.Has(fmt.Sprint(q, q.Discipline, seed)) { // it is of an earlier queue
			c.Simulation = study.Outcome[textbook.Simulation]{Err: study.ErrPending}
		}
	}
	if j.Wants.Waits && q.Lambdas == nil {
		c.Waits = waitsByRate(q, len(c.Solution.P))
	}
	return c
}

// waitsByRate reaches a load just short of 1 or, where the queue is stable past that, of 2.
func waitsByRate(q textbook.Queue, states int) (waits []study.WaitAtRate) {
	points, reach := 96, 0.96
	if states > 1000 || max(q.Room, q.Population) > 1000 { // each takes longer to solve
		points = 8
	}
	if q.Room > 0 || q.Patience > 0 || q.Population > 0 {
		reach = 2
	}
	rho, ok := textbook.Solve(q).Figure(textbook.Rho)
	if !ok || rho.Err != nil || rho.Value <= 0 {
		return nil
	}
	most := q.Lambda * max(1, reach/rho.Value)
	for i := 1; i <= points; i++ {
		q.Lambda = most * float64(i) / float64(points)
		if wait, ok := textbook.Solve(q).Figure(textbook.Wq); ok && wait.Err == nil {
			waits = append(waits, study.WaitAtRate{Lambda: q.Lambda, Wait: wait.Value})
		}
	}
	return waits
}

// ggQueue is the textbook's queue that --model gg stands for, if it is alone and its settings make one.
// Its unit of time is the slot, or the second if slots have a length.
func ggQueue(j *stage.Job, spec model.Spec, asked *question.Question) (q textbook.Queue, ok bool) {
	sc := j.Scenario
	if j.Trace != nil || !spec.Takes("ca") || whatif.Of(sc) != whatif.Of(study.Scenario{}) || asked.Service <= 0 || sc.Classes != nil || asked.Station.Discipline.BySender {
		return q, false
	}
	r, slots := spec.Build(2).Renewal, 1.0
	q = textbook.Queue{Unit: "slot", CA: r.CA, CS: r.CS, Servers: asked.Station.Servers, Urgent: r.Urgent, Discipline: asked.Queue.Discipline}
	if sc.Input.Slot > 0 {
		q.Unit, q.Patience, slots = "s", sc.Patience.Seconds(), 1/sc.Input.Slot.Seconds()
	}
	q.Lambda, q.Mu = r.Rate*slots, asked.Service/float64(q.Servers)/r.Size*slots
	if room := asked.At(cmp.Or(asked.Station.Limit, asked.Mark.Buffer), asked.Service); room.Counted {
		q.Room = q.Servers + int(math.Min(room.Size, math.MaxInt32))
	} else if asked.Station.Finite {
		return q, false
	}
	return q, q.Check() == nil
}

// onlyCourse skips the traffic of --model gg, where nothing was asked that needs it. It is nil otherwise.
func (e *Engine) onlyCourse(j *stage.Job) *study.Result {
	sc := j.Scenario
	given := study.Given(sc)
	if !j.Wants.CourseOnly || j.Trace != nil || !sc.Spec().Takes("ca") || given.NamesShare() || sc.Delay.String() != "" || sc.Method != "" || sc.Per != "" || sc.Curves != nil || len(sc.Buffers) > 1 {
		return nil
	}
	process := sc.Spec().Build(2)
	facts := question.Traffic{Units: traffic.UnitsOf(sc, nil), Mean: process.Mean, Simulated: true, Textbook: true, Noun: "arrivals", MeanSize: process.ItemSize}
	if process.Renewal.Urgent > 0 {
		facts.Classes = []string{"urgent", question.RestClass}
	}
	asked, err := question.Resolve(given, facts)
	if err != nil || sc.Buffers != nil && !asked.Target.Counted {
		return nil
	}
	q, ok := ggQueue(j, sc.Spec(), asked)
	if !ok {
		return nil
	}
	r := withoutTraffic(sc, q.Name())
	r.Course = e.solveCourse(j, q)
	return r
}
