package table

import "slices"

var requestWords = wordSet("request requests req url uri path method status endpoint query op operation lba sector offset")

// arrivalNoun is the best word for a row that is one arrival.
func (p *plan) arrivalNoun() string {
	switch {
	case p.form.Unit == "requests" || slices.ContainsFunc(p.columns, func(c *column) bool { return hasWord(wordsOf(c.name), requestWords) }):
		return "requests"
	case p.form.Noun == "packets" || p.holdsPacketSizes():
		return "packets"
	}
	return "events"
}

// holdsPacketSizes reports whether the values are whole bytes that would fit in frames.
func (p *plan) holdsPacketSizes() bool {
	const smallestHeader, largestJumbo = 20, 9216
	if p.value == nil || !isData(p.form.Unit) || p.valueUnit.word != "bytes" || p.valueUnit.scale != 1 || len(p.value.numbers) == 0 || p.isVideo() {
		return false
	}
	largest := slices.Max(p.value.numbers)
	return p.value.isWhole() && largest >= smallestHeader && largest <= largestJumbo
}
