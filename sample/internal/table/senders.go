package table

import (
	"slices"
	"strings"

	"mfq/internal/flows"
	"mfq/sample/internal/cell"
	"mfq/sample/internal/lazy"
	"mfq/sample/internal/sender"
)

// These match a column's words, run together.
var (
	srcPortName  = lazy.Compile(`(src|source|orig)(transport)?(port|p$)|^s(port|p|pt)$`)
	dstPortName  = lazy.Compile(`(dst|dest|destination|resp)(transport)?(port|p$)|^d(port|p|pt)$`)
	protocolName = lazy.Compile(`^(ip|wscol)?(proto|protocol|protocolidentifier|pr)$`)
)

func sendersFor(p *plan) (s sender.Reader, err error) {
	text := func(field string) flows.Value { return p.opt.Flows.Text(cell.AsUTF8(field)) }
	for _, name := range p.opt.By {
		c, err := p.Find("--by", name)
		if err != nil {
			return s, err
		}
		if !slices.ContainsFunc(s.Columns, func(had sender.Column) bool { return had.Index == c.Index }) {
			s.Columns, s.By = append(s.Columns, sender.Field(c.Index, len(s.By), text)), append(s.By, c.label())
		}
	}
	if s.By == nil {
		s.Columns = p.usualSenderColumns(text)
	}
	slices.SortStableFunc(s.Columns, func(a, b sender.Column) int { return a.Index - b.Index })
	return s, nil
}

func (l *Layout) usualSenderColumns(text func(string) flows.Value) (senderColumns []sender.Column) {
	for end, words := range []map[string]bool{sourceWords, destinationWords} {
		if c := l.findEndpoint(words); c != nil {
			senderColumns = append(senderColumns, sender.Endpoint(c.Index, end, text))
		}
	}
	hasEnds := len(senderColumns) > 0
	for _, c := range l.Columns {
		switch name := strings.Join(cell.WordsOf(c.Name), ""); {
		case srcPortName.MatchString(name):
			senderColumns = append(senderColumns, sender.Field(c.Index, flows.SrcPortField, flows.ParsePort))
		case dstPortName.MatchString(name):
			senderColumns = append(senderColumns, sender.Field(c.Index, flows.DstPortField, flows.ParsePort))
		case protocolName.MatchString(name):
			senderColumns = append(senderColumns, sender.Field(c.Index, flows.ProtocolField, func(cell string) flows.Value {
				if v := flows.ParseProtocol(cell); v.Kind != flows.Unknown {
					return v
				}
				return text(cell)
			}))
		case hasEnds && c.Name == "No." || name == "framenumber":
			senderColumns = append(senderColumns, sender.Number(c.Index))
		case hasEnds && (name == "info" || name == "wscolinfo"):
			senderColumns = append(senderColumns, sender.Info(c.Index))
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

// appendSenderCells appends the part of each sender column's cell that bears on the sender.
func appendSenderCells(cells []string, columns []sender.Column, from Row) []string {
	for i := range columns {
		cells = append(cells, columns[i].Part(from.Cell(columns[i].Index)))
	}
	return cells
}
