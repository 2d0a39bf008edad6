package study

// TheoryCurve is the exact share of a model's arrivals that wait longer than b stands for.
const TheoryCurve = "theory"

// Textbook is what the closed forms say of a model's single arrivals in the steady state. Times are in slots.
type Textbook struct {
	// Name is the unlimited queue in Kendall's notation, such as M/M/4.
	// FiniteName is the one that drops what AtTarget says, such as M/M/4/10; empty unless its places are counted.
	Name, FiniteName string
	// Wait, Response and InSystem are means. Unless Exact, they are Allen and Cunneen's approximations.
	Wait, Response, InSystem Outcome[float64]
	Exact                    bool
	Waited                   Outcome[float64]
	ClassWaits               []float64 // under priority, where Cobham's formula is exact
	AtTarget                 TextbookOverflow
	Table                    []TextbookOverflow // at each of Result.Buffers
}

// A TextbookOverflow is the exact shares of arrivals that one buffer makes late, and drops.
type TextbookOverflow struct{ Late, Dropped Outcome[float64] }
