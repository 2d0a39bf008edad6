package table

import (
	"slices"

	"mfq/sample/internal/cell"
)

var requestWords = cell.WordSet("request requests req url uri path method status endpoint query op operation lba sector offset")

// arrivalNoun is the best word for a row that is one arrival.
func (p *plan) arrivalNoun() string {
	switch {
	case p.service != nil || p.form.Unit == "requests" || p.namesAny(requestWords):
		return "requests"
	case p.form.Noun == "packets" || p.holdsPacketSizes():
		return "packets"
	}
	return "events"
}

// countsRows reports whether --unit asks for arrivals to be counted, whatever their sizes.
func (p *plan) countsRows() bool { return p.opt.Unit == "packets" || p.opt.Unit == "requests" }

// countedWord is what rows that are counted are called.
func (p *plan) countedWord() string {
	if p.form.Unit == "events" {
		return p.arrivalNoun()
	}
	return p.form.Unit
}

// holdsPacketSizes reports whether the values are whole bytes that would fit in frames.
func (p *plan) holdsPacketSizes() bool {
	const smallestHeader, largestJumbo = 20, 9216
	if p.value == nil || !cell.IsData(p.form.Unit) || p.valueUnit.Word != "bytes" || p.valueUnit.Scale != 1 || len(p.value.Numbers) == 0 || p.isVideo() {
		return false
	}
	largest := slices.Max(p.value.Numbers)
	return p.value.IsWhole() && largest >= smallestHeader && largest <= largestJumbo
}
