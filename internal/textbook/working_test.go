package textbook

import (
	"math"
	"math/rand/v2"
	"regexp"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"
)

// A calculator works out a line of numbers as a student would key it in.
type calculator struct {
	rest   string
	failed bool
}

func (c *calculator) takes(sign string) (found bool) {
	c.rest, found = strings.CutPrefix(strings.TrimSpace(c.rest), sign)
	return found
}

func (c *calculator) sum() float64 {
	v := c.product()
	for {
		switch {
		case c.takes("+"):
			v += c.product()
		case c.takes("−"):
			v -= c.product()
		default:
			return v
		}
	}
}

func (c *calculator) product() float64 {
	v := c.power()
	for {
		switch {
		case c.takes("×"):
			v *= c.power()
		case c.takes("/"):
			v /= c.power()
		default:
			return v
		}
	}
}

func (c *calculator) power() float64 {
	v := c.atom()
	switch {
	case c.takes("^"):
		return math.Pow(v, c.atom())
	case c.takes("²"):
		return v * v
	case c.takes("!"):
		return math.Gamma(v + 1)
	}
	return v
}

var leadingNumber = regexp.MustCompile(`^[\d.]+(e[-+]\d+)?`)

func (c *calculator) atom() float64 {
	switch {
	case c.takes("−"):
		return -c.power()
	case c.takes("e"):
		return math.E
	case c.takes("("):
		v := c.sum()
		c.failed = !c.takes(")") || c.failed
		return v
	}
	text := leadingNumber.FindString(c.rest)
	c.rest = c.rest[len(text):]
	v, err := strconv.ParseFloat(text, 64)
	c.failed = c.failed || err != nil
	return v
}

// equationsOf joins the lines of each equation, and splits it at its equals signs.
func equationsOf(working []string) (equations [][]string) {
	text := regexp.MustCompile(`\n +`).ReplaceAllString(strings.Join(working, "\n"), " ")
	for line := range strings.SplitSeq(text, "\n") {
		equations = append(equations, strings.Split(line, " = "))
	}
	return equations
}

func checkWorking(t *testing.T, q Queue, f Figure) {
	t.Helper()
	fail := func(why string) { t.Errorf("%s %s: %s\n%s", q, q.Discipline, why, strings.Join(f.Working, "\n")) }
	for _, line := range f.Working {
		if utf8.RuneCountInString(line) > lineWidth {
			fail("a line is too long")
		}
	}
	equations := equationsOf(f.Working)
	for i, steps := range equations {
		result := calculator{rest: steps[len(steps)-1]}
		want := result.atom()
		if i == len(equations)-1 && (result.failed || !agrees(want, f.Value, 6e-4)) {
			fail("the result is not the value")
		}
		if result.failed || len(steps) < 3 {
			continue
		}
		numbers := steps[len(steps)-2]
		c := calculator{rest: numbers}
		got := c.sum()
		switch {
		case strings.Contains(numbers, "…"):
		case c.failed || c.rest != "":
			// The step with numbers is left out only where it is the result itself.
			if len(steps) > 3 {
				fail("the numbers cannot be read")
			}
		case !agrees(got, want, 7e-4):
			fail("the numbers give " + exact(got))
		}
	}
}

func TestWorkingGivesItsResult(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	var queues []Queue
	for _, text := range []string{"M/M/1/9:rho=1", "M/M/3/9:rho=1", "M/M/1/500:rho=1.0123456", "M/M/90:service=7min,rho=0.97", "M/M/900", "M/M/1:mu=7,rho=0.9999876543"} {
		queues = append(queues, parsed(t, text))
	}
	for range 6000 {
		q := anyQueue(r)
		q.Discipline = []string{"", "", Priority, Preempt, Sharing}[r.IntN(5)]
		queues = append(queues, q)
	}
	for _, q := range queues {
		for _, f := range Solve(q).Figures {
			if f.Err == nil {
				checkWorking(t, q, f)
			}
		}
		if t.Failed() {
			return
		}
	}
}

func TestWorkingIsAsACourseWritesIt(t *testing.T) {
	f, _ := Solve(parsed(t, "M/G/1:lambda=8/h,mu=10/h,cs=2")).Figure(Wq)
	want := `Pollaczek–Khinchine:
Wq = ρ(1 + cs²)/(2μ(1 − ρ))
   = 0.8 × (1 + 2²)/(2 × 10 × (1 − 0.8))
   = 1 h`
	if got := strings.Join(f.Working, "\n"); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
}
