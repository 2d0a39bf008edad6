// Package sender reads addresses, ports and names from the cells of a row, as the flow that sent it.
package sender

import (
	"encoding/binary"
	"hash/maphash"
	"strconv"
	"strings"

	"mfq/internal/flows"
	"mfq/sample/internal/cell"
	"mfq/sample/internal/page"
)

// mostMemoized bounds the cells of a column whose values are kept, to save parsing them again.
const mostMemoized = 1 << 16

// A Reader turns the cells that say who sent a row into its flow.
type Reader struct {
	Columns []Column // in the table's order
	By      []string // their names, if the user chose them

	fields flows.Pattern          // kept here so that no row allocates it
	recent *[1 << 10]recentSender // by the hash of the cells
	seed   maphash.Seed
	key    []byte
}

// A Column is a place in a row, and how to read fields from its cell.
type Column struct {
	Index    int
	read     func(cell string, into *flows.Pattern)
	isInfo   bool // only the cell's first words are read
	isNumber bool // it has the packet's number in its capture, and no field
}

// Part is as much of a cell as bears on the sender.
func (c *Column) Part(cell string) string {
	if c.isInfo {
		return portsIn(cell)
	}
	return cell
}

// Number reads the packet's number in its capture.
func Number(index int) Column {
	return Column{Index: index, read: func(string, *flows.Pattern) {}, isNumber: true}
}

// Info reads the ports in Wireshark's summary of a packet.
func Info(index int) Column {
	return Column{Index: index, read: readPorts, isInfo: true}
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

// Field reads one field of a flow.
func Field(index, field int, parse func(string) flows.Value) Column {
	valueOf := memoized(parse)
	return Column{Index: index, read: func(cell string, into *flows.Pattern) { learn(&into[field], valueOf(cell)) }}
}

// Endpoint reads the source (end 0) or the destination (1), and any port after its address.
func Endpoint(index, end int, text func(string) flows.Value) Column {
	valuesOf := memoized(func(field string) [2]flows.Value {
		if v := flows.ParseAddress(field); v.Kind != flows.Unknown {
			return [2]flows.Value{v}
		}
		if addr := cell.AddressIn(field); addr.IsValid() {
			return [2]flows.Value{flows.OfIP(addr), flows.ParsePort(field[strings.LastIndexAny(field, ".:")+1:])}
		}
		return [2]flows.Value{text(field)}
	})
	return Column{Index: index, read: func(cell string, into *flows.Pattern) {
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
		from, _, _ := strings.Cut(strings.TrimLeft(ports, " "), " ")
		to := ports[strings.LastIndexByte(ports, ' ')+1:]
		learn(&into[flows.SrcPortField], flows.ParsePort(from))
		learn(&into[flows.DstPortField], flows.ParsePort(strings.TrimSuffix(to, ",")))
	}
}

// A recentSender is the flow that some cells gave.
type recentSender struct {
	cells []byte // each after its length
	flow  flows.Flow
}

// Identify fills in a mark from a cell for each sender column. Most rows repeat a recent sender.
func (s *Reader) Identify(mark *flows.Mark, cells []string) {
	if s.recent == nil {
		s.recent, s.seed = new([1 << 10]recentSender), maphash.MakeSeed()
	}
	f, key := &mark.Flow, s.key[:0]
	for i, cell := range cells {
		if !s.Columns[i].isNumber {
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

func (s *Reader) parseSender(f *flows.Flow, cells []string) {
	fields := &s.fields
	clear(fields[:])
	for i, c := range s.Columns {
		c.read(cells[i], fields)
	}
	if s.By != nil {
		*f = flows.OfColumns(fields)
		return
	}
	for field, v := range fields {
		f.Set(field, v)
	}
}
