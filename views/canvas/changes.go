package canvas

import "unicode/utf8"

// BytesSince is about what a terminal that shows old must be sent to show c. Both are whole screens.
func (c Canvas) BytesSince(old Canvas) (bytes int) {
	const jump, recolour = 6, 14
	if len(c.cells) != len(old.cells) {
		return 0
	}
	last, ink := -jump, Plain
	for i, at := range c.cells {
		if at == old.cells[i] {
			continue
		}
		bytes += utf8.RuneLen(at.r) + min(jump, 3*(i-last-1))
		if at.ink != ink && c.Colour {
			bytes += recolour
		}
		last, ink = i, at.ink
	}
	return bytes
}
