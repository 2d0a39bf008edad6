package table

import (
	"encoding/binary"
	"hash/maphash"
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

	recent *[1 << 10]recentSender // by the hash of the cells
	seed   maphash.Seed
	key    []byte
}

// A clue is a column, and how to read fields from its cell.
type clue struct {
	column int
	read   func(cell string, into *flows.Pattern)
	isInfo bool // only the cell's first words are read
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
			clues = append(clues, clue{column: c.index, read: readPorts, isInfo: true})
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
	return clue{column: c.index, read: func(cell string, into *flows.Pattern) { learn(&into[field], valueOf(cell)) }}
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
	return clue{column: c.index, read: func(cell string, into *flows.Pattern) {
		values := valuesOf(cell)
		into[flows.SrcField+end] = values[0]
		learn(&into[flows.SrcPortField+end], values[1])
	}}
}

// portsIn finds "443 → 50200" in Wireshark's summary of a packet, such as
// "[TCP Retransmission] 443 → 50200 [ACK]". It returns "" if there are no ports.
func portsIn(info string) string {
	for len(info) > 0 && info[0] == '[' {
		_, info, _ = strings.Cut(info, "] ")
	}
	end := 0
	for word := range 3 {
		for byteAt(info, end) == ' ' {
			end++
		}
		start := end
		end = find(info, end, ' ')
		if arrow := info[start:end]; word == 1 && arrow != "→" && arrow != ">" && arrow != "->" {
			return ""
		}
	}
	return info[:end]
}

func readPorts(ports string, into *flows.Pattern) {
	if ports != "" {
		from, _, _ := cutAt(strings.TrimLeft(ports, " "), ' ')
		to := ports[strings.LastIndexByte(ports, ' ')+1:]
		learn(&into[flows.SrcPortField], flows.ParsePort(from))
		learn(&into[flows.DstPortField], flows.ParsePort(strings.TrimSuffix(to, ",")))
	}
}

// appendClues appends the part of each clue's cell that bears on the sender.
func (s *senders) appendClues(cells []string, from row) []string {
	for _, c := range s.clues {
		cell := from.cell(c.column)
		if c.isInfo {
			cell = portsIn(cell)
		}
		cells = append(cells, cell)
	}
	return cells
}

// A recentSender is the flow that some cells gave.
type recentSender struct {
	cells []byte // each after its length
	flow  flows.Flow
}

// identify fills in f from a cell for each clue. Most rows repeat a recent sender.
func (s *senders) identify(f *flows.Flow, cells []string) {
	if s.recent == nil {
		s.recent, s.seed = new([1 << 10]recentSender), maphash.MakeSeed()
	}
	key := s.key[:0]
	for _, cell := range cells {
		key = append(binary.AppendUvarint(key, uint64(len(cell))), cell...)
	}
	s.key = key
	recent := &s.recent[maphash.Bytes(s.seed, key)%uint64(len(s.recent))]
	if string(recent.cells) == string(key) {
		*f = recent.flow
	} else if s.readClues(f, cells); len(key) <= 256 {
		recent.cells, recent.flow = append(recent.cells[:0], key...), *f
	}
}

func (s *senders) readClues(f *flows.Flow, cells []string) {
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
