package flows

import (
	"fmt"
	"hash/fnv"
	"strings"
)

const (
	// mostTextBytes are kept whole, and after that only texts of up to longestWhole, such as a UUID or an IPv6 address.
	mostTextBytes = 32 << 20
	longestWhole  = 40
)

// Text returns the Value for a text, or an unknown one if there are more texts than there may be flows.
func (b *Builder) Text(text string) Value {
	const bookkeeping = 64
	b.mu.Lock()
	defer b.mu.Unlock()
	number, seen := b.numbers[text]
	if !seen && b.textBytes >= mostTextBytes && len(text) > longestWhole {
		text = abridged(text)
		number, seen = b.numbers[text]
	}
	if !seen {
		if len(b.texts) >= b.most {
			b.textsLost = true
			return Value{}
		}
		text, number = strings.Clone(text), uint32(len(b.texts))
		b.texts, b.numbers[text], b.textBytes = append(b.texts, text), number, b.textBytes+len(text)+bookkeeping
	}
	return numbered(Text, number)
}

// abridged is the start of a long text and its hash, which is the same in every run so that a pattern can name it.
func abridged(text string) string {
	const kept = 13
	if len(text) <= longestWhole {
		return text
	}
	hash := fnv.New64a()
	hash.Write([]byte(text))
	return fmt.Sprintf("%s...%016x", strings.ToValidUTF8(text[:kept], ""), hash.Sum64())
}
