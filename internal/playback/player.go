// Package playback advances a Result in time, for the Watch view. It has no clock and draws nothing.
// Every event and backlog comes from the station.
package playback

import (
	"math"
	"time"

	"mfq/analysis"
)

// mostEvents bounds the work of one frame. Past it, the queue's time falls behind.
const mostEvents = 20_000

// A Player plays one of its three shows, whichever suits the result that it follows. The zero value has none.
type Player struct {
	Course *Course
	Burst  *Burst
	Fluid  *Fluid
	Paused bool

	result, pinned *analysis.Result
	show           show
}

type show interface {
	// advance plays so many seconds of the viewer's time.
	advance(seconds float64)
	step()
	// shift changes the speed by some gears, and says whether there was a gear to go to.
	shift(gears int) bool
}

// Follow carries on under the settings of a result, and of a pin, which may be nil.
func (p *Player) Follow(r, pinned *analysis.Result) {
	if r == p.result && pinned == p.pinned {
		return
	}
	old := *p
	*p = Player{Paused: p.Paused, result: r, pinned: pinned}
	switch {
	case r.Course != nil:
		p.Course = followCourse(old.Course, r)
		p.show = p.Course
	case r.Subject() == nil || r.Subject().Series == nil || len(r.Subject().Series.Values) == 0:
	case HasPackets(r) && !isPoissonBeside(r, pinned):
		p.Burst = followBurst(old.Burst, r)
		if p.Burst != nil {
			p.show = p.Burst
		}
	default:
		p.Fluid = followFluid(old.Fluid, r, pinned)
		p.show = p.Fluid
	}
}

// Playing says whether time would change anything.
func (p *Player) Playing() bool { return p.show != nil && !p.Paused }

// Advance plays for some of the viewer's time.
func (p *Player) Advance(d time.Duration) {
	if p.Playing() {
		p.show.advance(d.Seconds())
	}
}

// Step pauses, and goes on by one event or one column.
func (p *Player) Step() {
	p.Paused = true
	if p.show != nil {
		p.show.step()
	}
}

// Shift plays faster, or slower if gears is negative. It says whether that was possible.
func (p *Player) Shift(gears int) bool { return p.show != nil && p.show.shift(gears) }

// A gearbox has the speeds 1, 2, 5, 10, … of the queue's time in a second of the viewer's. Gear 0 is 1.
type gearbox struct{ gear, lowest, highest int }

// gearFor is the gear nearest to a speed.
func gearFor(speed float64) int {
	return int(math.Round(3 * math.Log10(max(1e-100, min(1e100, speed)))))
}

// Speed is the queue's time that passes in a second.
func (g *gearbox) Speed() float64 {
	within := (g.gear%3 + 3) % 3
	return []float64{1, 2, 5}[within] * math.Pow10((g.gear-within)/3)
}

func (g *gearbox) move(gears int) bool {
	old := g.gear
	g.gear = max(g.lowest, min(g.highest, g.gear+gears))
	return g.gear != old
}
