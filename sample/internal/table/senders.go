package table

import (
	"slices"
	"strings"

	"mfq/internal/flows"
)

// mostRemembered bounds the cells of a column whose values are kept, to save parsing them again.
const mostRemembered = 1 << 16

// These match a column's words, run together.
var (
	srcPortName  = lazily(`(src|source|orig)(transport)?(port|p$)|^s(port|p|pt)$`)
	dstPortName  = lazily(`(dst|dest|destination|resp)(transport)?(port|p$)|^d(port|p|pt)$`)
	protocolName = lazily(`^(ip|wscol)?(proto|protocol|protocolidentifier|pr)$`)
)

// senders are the columns that say who sent a row.
type senders struct {
	clues  []clue        // in the order of their columns
	by     []string      // their names, if the user chose them
	fields flows.Pattern // kept here so that no row allocates it
}

// A clue is a column, and how to read fields from its cell.
type clue struct {
	column int
	read   func(cell string, into *flows.Pattern)
}

func sendersFor(p *plan) (s senders, err error) {
	text := func(cell string) flows.Value { return p.opt.Flows.Text(asUTF8(cell)) }
	for _, name := range p.opt.By {
		c, err := p.find("--by", name)
		if err != nil {
			return s, err
		}
		if !slices.ContainsFunc(s.clues, func(had clue) bool { return had.column == c.index }) {
			s.clues, s.by = append(s.clues, fieldClue(c, len(s.by), text)), append(s.by, c.label())
		}
	}
	if s.by == nil {
		s.clues = p.usualClues(text)
	}
	slices.SortStableFunc(s.clues, func(a, b clue) int { return a.column - b.column })
	return s, nil
}

func (l *layout) usualClues(text func(string) flows.Value) (clues []clue) {
	for end, words := range []map[string]bool{sourceWords, destinationWords} {
		if c := l.endColumn(words); c != nil {
			clues = append(clues, endClue(c, end, text))
		}
	}
	hasEnds := len(clues) > 0
	for _, c := range l.columns {
		switch name := strings.Join(wordsOf(c.name), ""); {
		case srcPortName.MatchString(name):
			clues = append(clues, fieldClue(c, flows.SrcPortField, flows.ParsePort))
		case dstPortName.MatchString(name):
			clues = append(clues, fieldClue(c, flows.DstPortField, flows.ParsePort))
		case protocolName.MatchString(name):
			clues = append(clues, fieldClue(c, flows.ProtocolField, func(cell string) flows.Value {
				if v := flows.ParseProtocol(cell); v.Kind != flows.Unknown {
					return v
				}
				return text(cell)
			}))
		case hasEnds && (name == "info" || name == "wscolinfo"):
			clues = append(clues, clue{c.index, readInfo})
		}
	}
	return clues
}

// endColumn finds the addresses of one end, or else its names.
func (l *layout) endColumn(words map[string]bool) *column {
	if c := l.addressColumn(words); c != nil {
		return c
	}
	for _, c := range l.columns {
		if name := wordsOf(c.name); c.shape == textShape && hasWord(name, words) && !strings.Contains(strings.ToLower(c.name), "port") {
			return c
		}
	}
	return nil
}

// remembered parses each cell once. An empty one gives the zero value.
func remembered[T flows.Value | [2]flows.Value](parse func(string) T) func(string) T {
	seen := map[string]T{}
	return func(cell string) T {
		v, ok := seen[cell]
		if !ok && len(cell) > 0 {
			if len(seen) == mostRemembered {
				clear(seen)
			}
			text := strings.Clone(cell) // the cell may lie in a chunk
			v = parse(text)
			seen[text] = v
		}
		return v
	}
}

// learn keeps the first value that is known, as a field may have several columns.
func learn(field *flows.Value, v flows.Value) {
	if field.Kind == flows.Unknown {
		*field = v
	}
}

func fieldClue(c *column, field int, parse func(string) flows.Value) clue {
	valueOf := remembered(parse)
	return clue{c.index, func(cell string, into *flows.Pattern) { learn(&into[field], valueOf(cell)) }}
}

// endClue reads the source (end 0) or the destination (1), and any port after its address.
func endClue(c *column, end int, text func(string) flows.Value) clue {
	valuesOf := remembered(func(cell string) [2]flows.Value {
		if v := flows.ParseAddress(cell); v.Kind != flows.Unknown {
			return [2]flows.Value{v}
		}
		if addr := addressIn(cell); addr.IsValid() {
			return [2]flows.Value{flows.OfIP(addr), flows.ParsePort(cell[strings.LastIndexAny(cell, ".:")+1:])}
		}
		return [2]flows.Value{text(cell)}
	})
	return clue{c.index, func(cell string, into *flows.Pattern) {
		values := valuesOf(cell)
		into[flows.SrcField+end] = values[0]
		learn(&into[flows.SrcPortField+end], values[1])
	}}
}

// readInfo finds the ports in Wireshark's summary of a packet: "[TCP Retransmission] 443 → 50200 [ACK]".
func readInfo(cell string, into *flows.Pattern) {
	for len(cell) > 0 && cell[0] == '[' {
		_, cell, _ = strings.Cut(cell, "] ")
	}
	var words [3]string
	for i := range words {
		words[i], cell, _ = strings.Cut(strings.TrimLeft(cell, " "), " ")
	}
	if arrow := words[1]; arrow == "→" || arrow == ">" || arrow == "->" {
		learn(&into[flows.SrcPortField], flows.ParsePort(words[0]))
		learn(&into[flows.DstPortField], flows.ParsePort(strings.TrimSuffix(words[2], ",")))
	}
}

func (s *senders) appendClues(cells []string, from row) []string {
	for _, c := range s.clues {
		cells = append(cells, from.cell(c.column))
	}
	return cells
}

// identify fills in f from a cell for each clue.
func (s *senders) identify(f *flows.Flow, cells []string) {
	fields := &s.fields
	clear(fields[:])
	for i, c := range s.clues {
		c.read(cells[i], fields)
	}
	if s.by != nil {
		*f = flows.OfColumns(fields)
		return
	}
	for field, v := range fields {
		f.Set(field, v)
	}
}
