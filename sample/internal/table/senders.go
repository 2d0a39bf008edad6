package table

import (
	"encoding/binary"
	"hash/maphash"
	"slices"
	"strconv"
	"strings"

	"mfq/internal/flows"
	"mfq/sample/internal/cell"
	"mfq/sample/internal/lazy"
	"mfq/sample/internal/page"
)

// mostMemoized bounds the cells of a column whose values are kept, to save parsing them again.
const mostMemoized = 1 << 16

// These match a column's words, run together.
var (
	srcPortName  = lazy.Compile(`(src|source|orig)(transport)?(port|p$)|^s(port|p|pt)$`)
	dstPortName  = lazy.Compile(`(dst|dest|destination|resp)(transport)?(port|p$)|^d(port|p|pt)$`)
	protocolName = lazy.Compile(`^(ip|wscol)?(proto|protocol|protocolidentifier|pr)$`)
)

// senders are the columns that say who sent a row.
type senders struct {
	senderColumns []senderColumn // in the order of their columns
	by            []string       // their names, if the user chose them
	fields        flows.Pattern  // kept here so that no row allocates it

	recent *[1 << 10]recentSender // by the hash of the cells
	seed   maphash.Seed
	key    []byte
}

// A senderColumn is a column, and how to read fields from its cell.
type senderColumn struct {
	column   int
	read     func(cell string, into *flows.Pattern)
	isInfo   bool // only the cell's first words are read
	isNumber bool // it has the packet's number in its capture, and no field
}

func sendersFor(p *plan) (s senders, err error) {
	text := func(field string) flows.Value { return p.opt.Flows.Text(cell.AsUTF8(field)) }
	for _, name := range p.opt.By {
		c, err := p.Find("--by", name)
		if err != nil {
			return s, err
		}
		if !slices.ContainsFunc(s.senderColumns, func(had senderColumn) bool { return had.column == c.Index }) {
			s.senderColumns, s.by = append(s.senderColumns, fieldColumn(c, len(s.by), text)), append(s.by, c.label())
		}
	}
	if s.by == nil {
		s.senderColumns = p.usualSenderColumns(text)
	}
	slices.SortStableFunc(s.senderColumns, func(a, b senderColumn) int { return a.column - b.column })
	return s, nil
}

func (l *Layout) usualSenderColumns(text func(string) flows.Value) (senderColumns []senderColumn) {
	for end, words := range []map[string]bool{sourceWords, destinationWords} {
		if c := l.findEndpoint(words); c != nil {
			senderColumns = append(senderColumns, endpointColumn(c, end, text))
		}
	}
	hasEnds := len(senderColumns) > 0
	for _, c := range l.Columns {
		switch name := strings.Join(cell.WordsOf(c.Name), ""); {
		case srcPortName.MatchString(name):
			senderColumns = append(senderColumns, fieldColumn(c, flows.SrcPortField, flows.ParsePort))
		case dstPortName.MatchString(name):
			senderColumns = append(senderColumns, fieldColumn(c, flows.DstPortField, flows.ParsePort))
		case protocolName.MatchString(name):
			senderColumns = append(senderColumns, fieldColumn(c, flows.ProtocolField, func(cell string) flows.Value {
				if v := flows.ParseProtocol(cell); v.Kind != flows.Unknown {
					return v
				}
				return text(cell)
			}))
		case hasEnds && c.Name == "No." || name == "framenumber":
			senderColumns = append(senderColumns, senderColumn{column: c.Index, read: func(string, *flows.Pattern) {}, isNumber: true})
		case hasEnds && (name == "info" || name == "wscolinfo"):
			senderColumns = append(senderColumns, senderColumn{column: c.Index, read: readPorts, isInfo: true})
		}
	}
	return senderColumns
}

// findEndpoint finds the addresses of one end, or else its names.
func (l *Layout) findEndpoint(words map[string]bool) *Column {
	if c := l.addressColumn(words); c != nil {
		return c
	}
	for _, c := range l.Columns {
		if name := cell.WordsOf(c.Name); c.Shape == cell.TextShape && cell.HasWord(name, words) && !strings.Contains(strings.ToLower(c.Name), "port") {
			return c
		}
	}
	return nil
}

// memoized parses each cell once. An empty one gives the zero value.
func memoized[T flows.Value | [2]flows.Value](parse func(string) T) func(string) T {
	seen := map[string]T{}
	return func(cell string) T {
		v, ok := seen[cell]
		if !ok && len(cell) > 0 {
			if len(seen) == mostMemoized {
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

func fieldColumn(c *Column, field int, parse func(string) flows.Value) senderColumn {
	valueOf := memoized(parse)
	return senderColumn{column: c.Index, read: func(cell string, into *flows.Pattern) { learn(&into[field], valueOf(cell)) }}
}

// endpointColumn reads the source (end 0) or the destination (1), and any port after its address.
func endpointColumn(c *Column, end int, text func(string) flows.Value) senderColumn {
	valuesOf := memoized(func(field string) [2]flows.Value {
		if v := flows.ParseAddress(field); v.Kind != flows.Unknown {
			return [2]flows.Value{v}
		}
		if addr := cell.AddressIn(field); addr.IsValid() {
			return [2]flows.Value{flows.OfIP(addr), flows.ParsePort(field[strings.LastIndexAny(field, ".:")+1:])}
		}
		return [2]flows.Value{text(field)}
	})
	return senderColumn{column: c.Index, read: func(cell string, into *flows.Pattern) {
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
		for page.ByteAt(info, end) == ' ' {
			end++
		}
		start := end
		end = page.Find(info, end, ' ')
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

// appendSenderCells appends the part of each sender column's cell that bears on the sender.
func (s *senders) appendSenderCells(cells []string, from Row) []string {
	for _, c := range s.senderColumns {
		cell := from.Cell(c.column)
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

// identify fills in a mark from a cell for each sender column. Most rows repeat a recent sender.
func (s *senders) identify(mark *flows.Mark, cells []string) {
	if s.recent == nil {
		s.recent, s.seed = new([1 << 10]recentSender), maphash.MakeSeed()
	}
	f, key := &mark.Flow, s.key[:0]
	for i, cell := range cells {
		if !s.senderColumns[i].isNumber {
			key = append(binary.AppendUvarint(key, uint64(len(cell))), cell...)
		} else if number, err := strconv.Atoi(cell); err == nil && number > 0 {
			mark.Number = int64(number)
		}
	}
	s.key = key
	recent := &s.recent[maphash.Bytes(s.seed, key)%uint64(len(s.recent))]
	if string(recent.cells) == string(key) {
		*f = recent.flow
		return
	}
	s.parseSender(f, cells)
	if len(key) <= 256 {
		recent.cells, recent.flow = append(recent.cells[:0], key...), *f
	}
}

func (s *senders) parseSender(f *flows.Flow, cells []string) {
	fields := &s.fields
	clear(fields[:])
	for i, c := range s.senderColumns {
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
