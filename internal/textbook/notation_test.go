package textbook

import (
	"math"
	"math/rand/v2"
	"reflect"
	"regexp"
	"strings"
	"testing"
)

func parsed(t testing.TB, text string) Queue {
	t.Helper()
	text, discipline, _ := strings.Cut(text, " by ")
	q, err := Parse(text)
	if err != nil {
		t.Fatalf("%s: %v", text, err)
	}
	q.Discipline = discipline
	return q
}

// anyQueue draws a small queue that passes Check, with any mixture of features.
func anyQueue(r *rand.Rand) Queue {
	sometimes := func() bool { return r.IntN(4) == 0 }
	rate := func() float64 { return 0.1 + 3*r.Float64() }
	shape := func() float64 { return []float64{1, 1, 1, 1, 1, 0, 1 / math.Sqrt(3), 0.5, rate()}[r.IntN(9)] }
	for {
		q := Queue{Lambda: rate(), Mu: rate(), CA: shape(), CS: shape(), Servers: []int{1, 1, 1, 2, 3, 7, Infinite}[r.IntN(7)]}
		q.Unit = []string{"", "ms", "min", "h"}[r.IntN(4)]
		if r.IntN(2) == 0 {
			q.Room = 1 + r.IntN(20)
		}
		if sometimes() {
			q.Population = 1 + r.IntN(20)
		}
		if sometimes() {
			q.Patience = rate()
		}
		if sometimes() {
			q.Balk = min(1, 1.1*r.Float64())
		}
		if sometimes() {
			q.Batch = 2 + r.IntN(4)
		}
		if sometimes() {
			q.Urgent = 0.95 * r.Float64()
		}
		if r.IntN(8) == 0 {
			q.Lambdas = []float64{q.Lambda, rate(), rate() * float64(r.IntN(2))}
		}
		if r.IntN(8) == 0 {
			q.Mus = []float64{q.Mu, rate(), rate()}
		}
		if q.Check() == nil {
			return q
		}
	}
}

func TestParseReadsEachForm(t *testing.T) {
	for _, c := range [][3]string{
		{"M/M/3/10:lambda=30/h,mu=12/h", "M/M/3/10", "M/M/3/10:lambda=30/h,mu=12/h"},
		{"m/m/3/10: λ=30/Hour, service=5 minutes", "M/M/3/10", "M/M/3/10:lambda=30/h,mu=12/h"},
		{"M/M/1:gap=2min,μ=60/h", "M/M/1", "M/M/1:lambda=0.5/min,mu=1/min"},
		{"M/M/1:lambda=1/5min,mu=1/4min", "M/M/1", "M/M/1:lambda=0.2/min,mu=0.25/min"},
		{"M/G/1:lambda=0.8,mu=1,cs=2", "M/G/1", "M/G/1:lambda=0.8,mu=1,cs=2"},
		{"M/G/1:rho=0.5,service=4min,sd=120s", "M/G/1", "M/G/1:lambda=0.125/min,mu=0.25/min,cs=0.5"},
		{"M/M/2:rho=0.5,lambda=3", "M/M/2", "M/M/2:lambda=3,mu=3"},
		{"M/M/2/5/5", "M/M/2/5/5", "M/M/2/5/5:lambda=0.2,mu=1"},
		{"M/M/2/inf/5", "M/M/2/∞/5", "M/M/2/inf/5:lambda=0.2,mu=1"},
		{"M/M/∞", "M/M/∞", "M/M/inf:lambda=0.8,mu=1"},
		{"M/D/3", "M/D/3", "M/D/3:lambda=2.4,mu=1"},
		{"GI/E2/1:ca=0", "D/E2/1", "D/E2/1:lambda=0.8,mu=1"},
		{"M/M/4+M:lambda=5/h,mu=1/h,patience=30min", "M/M/4+M", "M/M/4:lambda=5/h,mu=1/h,patience=0.5h"},
		{"M^4/M/1:balk=30%,urgent=1/4", "M^4/M/1", "M/M/1:lambda=0.2,mu=1,balk=0.3,batch=4,urgent=0.25"},
		{"M/M/1:lambda=3:2:1:0/h,mu=2:4/h", "birth-and-death queue", "M/M/1:lambda=3:2:1:0/h,mu=2:4/h"},
		{"M/M/1:mu=2:4", "birth-and-death queue", "M/M/1:lambda=3.2,mu=2:4"},
	} {
		q := parsed(t, c[0])
		if !IsNotation(c[0]) || q.Name() != c[1] || q.String() != c[2] {
			t.Errorf("%s is %s, written %s; want %s, written %s", c[0], q.Name(), q, c[1], c[2])
		}
	}
	if IsNotation("gg:mean=4/s") {
		t.Error("a model's parameter was taken for notation")
	}
}

func TestStringReadsBackAndNeedsNoQuotes(t *testing.T) {
	plain := regexp.MustCompile(`^[\w/:=,.]+$`)
	r := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		q := anyQueue(r)
		if back := parsed(t, q.String()); !reflect.DeepEqual(back, q) || !plain.MatchString(q.String()) {
			t.Fatalf("%#v is written %s, and read as %#v", q, q, back)
		}
	}
}

func TestBadNotationNamesTheCauseAndShowsTheForm(t *testing.T) {
	for text, cause := range map[string]string{
		"M/M":                           "number of servers",
		"M/M/k":                         "whole number",
		"M/M/0":                         "whole number",
		"M/X/1":                         `"X" is not a distribution`,
		"M/M/1/2/3/FIFO":                "five parts",
		"M/M/1,lambda=2":                "colon",
		"M/M/3/2":                       "less than",
		"M/M/inf/5":                     "unlimited room",
		"M/M/1/1000001":                 "a million",
		"M/M/inf:lambda=1e7":            "a million",
		"M/M/1:lambda=9,patience=1e9":   "a million",
		"M/G/1":                         "cs=",
		"G/M/1":                         "ca=",
		"M/M/1:cs=2":                    "write G",
		"M/M/1+M":                       "patience=",
		"M/M/1:lambda":                  "name=value",
		"M/M/1:lamda=1":                 "not a parameter",
		"M/M/1:mu=1,mu=2":               "twice",
		"M/M/1:mu=1,service=2":          "only one",
		"M/M/1:lambda=1,mu=2,rho=0.5":   "two of the three",
		"M/M/1:lambda=30/h,mu=12":       "units to all or to none",
		"M/M/1:lambda=30/m":             "not a unit",
		"M/M/1:mu=5min":                 "service=",
		"M/M/1:service=5/min":           "not a rate",
		"M/M/1:lambda=NaN":              "finite",
		"M/M/1:mu=inf":                  "finite",
		"M/M/1:mu=1e999":                "finite",
		"M/M/1:mu=1/0":                  "finite",
		"M/M/1:mu=0":                    "mu must be above 0",
		"M/M/1:mu=1e-300":               "mu must be from",
		"M/M/1:lambda=-1":               "negative",
		"M/M/1:lambda=0:1":              "0 can only end",
		"M/M/1:lambda=0:0":              "above 0",
		"M/M/1:mu=1:0":                  "mu must be above 0",
		"M/M/1:service=0":               "above 0",
		"M/M/1:balk=2":                  "share",
		"M/M/1:batch=5000":              "1000",
		"D/M/1/5/5":                     "M arrivals",
		"D/M/1:lambda=2:1":              "M arrivals",
		"M/D/1:mu=1:2":                  "M service",
		"M/M/1/5/5:batch=2":             "batches",
		"M/M/1:lambda=2:1,mu=3,batch=2": "batches",
	} {
		_, err := Parse(text)
		if err == nil || !strings.Contains(err.Error(), cause) || !strings.Contains(err.Error(), Form) {
			t.Errorf("%s: got %v, want %q and the form", text, err, cause)
		}
	}
}

func TestWithSetsOneParameter(t *testing.T) {
	q := parsed(t, "M/M/3/10:lambda=30/h,mu=12/h")
	for _, c := range [][3]string{
		{"lambda", "20", "M/M/3/10:lambda=20/h,mu=12/h"},
		{"mu", "1/min", "M/M/3/10:lambda=30/h,mu=60/h"},
		{"k", "4", "M/M/4/10:lambda=30/h,mu=12/h"},
		{"K", "none", "M/M/3:lambda=30/h,mu=12/h"},
		{"N", "12", "M/M/3/10/12:lambda=30/h,mu=12/h"},
		{"cs", "0", "M/D/3/10:lambda=30/h,mu=12/h"},
		{"cs", "2", "M/G/3/10:lambda=30/h,mu=12/h,cs=2"},
		{"patience", "6min", "M/M/3/10:lambda=30/h,mu=12/h,patience=0.1h"},
	} {
		if got, err := q.With(c[0], c[1]); err != nil || got.String() != c[2] {
			t.Errorf("%s=%s gives %s, %v; want %s", c[0], c[1], got, err, c[2])
		}
	}
	if got, err := q.With("k", "11"); err == nil || !reflect.DeepEqual(got, q) {
		t.Errorf("more servers than room gives %s, %v", got, err)
	}
}
