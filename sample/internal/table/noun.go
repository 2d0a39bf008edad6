package table

import (
	"slices"

	"mfq/sample/internal/cell"
)

var requestWords = cell.WordSet("request requests req url uri path method status endpoint query op operation lba sector offset")

// arrivalNoun is the best word for a row that is one arrival.
func (p *plan) arrivalNoun() string {
	switch {
	case p.service != nil || p.form.Unit == "requests" || slices.ContainsFunc(p.Columns, func(c *Column) bool { return cell.HasWord(cell.WordsOf(c.Name), requestWords) }):
		return "requests"
	case p.form.Noun == "packets" || p.holdsPacketSizes():
		return "packets"
	}
	return "events"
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
