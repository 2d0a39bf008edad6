package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/slots"
)

var (
	// Only beside these words is a length that of a packet or a message.
	lengthWords = cell.WordSet("length len frame packet pkt ip ipv tcp udp cap orig wire total data payload content body request response plen")
	labelWords  = cell.WordSet("metric metrics measurement series field variable name target label counter")
)

// unitOfValue finds the unit in which the values are written, and records where.
func (p *plan) unitOfValue() cell.Unit {
	u, why := cell.UnitInName(p.value.Name), byName
	words := cell.WordsOf(p.value.Name)
	inCell, ok := cell.ParseUnit(p.value.Suffix)
	inFlag, _ := cell.ParseUnit(p.opt.Unit)
	switch {
	case p.own:
		u, why = cell.Unit{Word: p.value.Name, Scale: 1}, "the file's heading"
	case p.toolUnit.Word != "":
		u, why, inCell = p.toolUnit, p.byTool(), cell.Unit{}
	case u.Word != "":
	case ok:
		u.Word, u.Per, why = inCell.Word, cmp.Or(inCell.Per, u.Per), byCells
	case p.findUnitColumn():
		u, why = p.unitsIn(p.unitColumn)[0].OrPer(u.Per), "stated in "+p.unitColumn.title()
	case p.isPacketList():
		u.Word = "bytes"
		if p.opt.Unit == "" && slices.ContainsFunc(words, func(word string) bool { return !lengthWords[word] }) {
			p.Guess("--unit", p.value.title()+" is in bytes")
		}
	case p.isOwnCSV() && p.value.role == cell.UnknownRole:
		u.Word = p.value.Name
	case slices.Contains(words, "count") && p.opt.Unit == "":
		u.Word = "events"
	}
	u = u.OrPer(inCell.Per)
	if u.Word == "" && p.value.role != cell.SizeRole {
		if stated, where := p.unitElsewhere(); where != "" {
			u, why = stated.OrPer(u.Per), where
		}
	}
	if inFlag.Word != "" && inFlag.Per != 0 { // such as kbit/s, which says how the column is written
		p.opt.Unit = inFlag.Word
		if u.Word == "" {
			u = inFlag
		}
	}
	if u.Word != "" {
		p.restsOn("--unit", why)
	}
	return u
}

// findUnitColumn looks for a column that states the unit of each row's value.
func (p *plan) findUnitColumn() bool {
	for _, c := range p.Columns {
		if words := cell.WordsOf(c.Name); len(words) > 0 && strings.TrimSuffix(words[len(words)-1], "s") == "unit" && len(c.Cells) > 0 {
			if units := p.unitsIn(c); !slices.ContainsFunc(units, func(u cell.Unit) bool { return u.Word == "" }) {
				p.unitColumn, p.unitVaries = c, len(units) > 1
				return true
			}
		}
	}
	return false
}

func (p *plan) unitsIn(c *Column) (units []cell.Unit) {
	for _, text := range slices.Compact(slices.Sorted(slices.Values(c.Cells))) {
		units = append(units, cell.UnitInLabel(text))
	}
	return units
}

// seriesLabels are the names of the series that is read: those that a document gives it, and
// the cells of any column of metrics that has only one.
func (p *plan) seriesLabels() []string {
	labels := slices.Clone(p.Labels)
	for _, c := range p.Columns {
		if c.Shape == cell.TextShape && cell.HasWord(cell.WordsOf(c.Name), labelWords) && c.Variety() == 1 && (p.isFiltered(c) || p.isEven()) {
			labels = append(labels, c.Cells[0])
		}
	}
	return labels
}

// unitElsewhere finds the values' unit in the labels of the series that is read, or in
// the lines above a regular series. It also says where.
func (p *plan) unitElsewhere() (u cell.Unit, where string) {
	for _, label := range p.seriesLabels() {
		found := cell.UnitInName(label)
		if u.Word == "" && (found.Word != "" || found.Per != 0) {
			u, where = found.OrPer(u.Per), "the label "+cell.Quote(label)
		}
		u = u.OrPer(found.Per)
	}
	if where != "" {
		return u, where
	}
	if u := cell.UnitInTitles(p.Titles[:min(len(p.Titles), LinesForSplit)]); u.Word != "" && !p.isVideo() && (p.form.Kind >= slots.Series || p.isEven()) {
		p.notes = append(p.notes, "unit from the title")
		return u, "the title"
	}
	return u, ""
}

// chooseUnit converts to the unit asked for where it can, and else takes that as
// the name of what the column holds.
func (p *plan) chooseUnit() error {
	from := &p.valueUnit
	if from.Word == "" {
		from.Word, p.unitAssumed = cmp.Or(p.opt.Unit, "bytes"), p.opt.Unit == ""
	}
	if p.unitAssumed {
		p.restsOn("--unit", "the file names none")
		subject := p.value.title()
		if slices.Contains(p.flags, "--value-col") {
			subject = "it"
		}
		p.Guess("--unit", subject+" is in bytes")
	}
	p.form.Unit = cmp.Or(p.opt.Unit, from.Word)
	if p.opt.Unit == "" && from.Word == "bits" && p.hints.Kind == slots.Rate {
		p.form.Unit = "bytes" // as the other monitors have it
	}
	factor, convertible := cell.Conversion(from.Word, p.form.Unit)
	if !convertible && cell.IsData(from.Word) && p.countsRows() {
		return fmt.Errorf("--unit %[1]s: %[2]s holds %[3]s, not a list of %[1]s; pass --value-col none to count its rows",
			p.form.Unit, p.value.title(), from.Word)
	}
	p.form.Scale = factor * from.Scale
	if p.form.Kind == slots.Rate && from.Per > 0 {
		p.form.Scale /= from.Per.Seconds()
	}
	return nil
}

// unitOfAddend is the unit in which a column that is added to the value is written.
func (p *plan) unitOfAddend(c *Column) cell.Unit {
	if u := cell.UnitInName(c.Name); u.Word != "" && p.toolUnit.Word == "" && cell.UnitInName(p.value.Name).Word != "" {
		return u
	}
	return p.valueUnit
}

// chooseAddends works out how the columns that are added to the value convert to its unit.
func (p *plan) chooseAddends() error {
	if c := p.Named(p.hints.Plus); c != nil && p.opt.ValueCol == "" && p.value != nil {
		p.addends = []*Column{c}
	}
	if p.value == nil {
		p.addends = nil
	}
	for _, c := range p.addends {
		u := p.unitOfAddend(c)
		if _, convertible := cell.Conversion(u.Word, p.valueUnit.Word); !convertible || u.Per != p.valueUnit.Per {
			return fmt.Errorf("--value-col: %s and %s are in different units, and cannot be added", p.value.title(), c.title())
		}
		p.addendUnits = append(p.addendUnits, u)
	}
	return nil
}
