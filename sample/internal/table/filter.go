package table

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"

	"mfq/sample/internal/cell"
)

// A filter keeps the rows whose cell in one column passes a test.
type filter struct {
	column *Column
	passes func(cell string) bool
	only   string // the one label that passes, if that is the test
	isPick bool   // set by mfq, among a known tool's series
}

var (
	sourceWords      = cell.WordSet("src source saddr srcaddr srcip orig")
	destinationWords = cell.WordSet("dst dest destination daddr dstaddr dstip resp")
)

func (p *plan) chooseFilters() error {
	for _, where := range p.opt.Where {
		name, want, _ := strings.Cut(where, "=")
		c, err := p.Find("--where", name)
		if err != nil {
			return err
		}
		p.filters = append(p.filters, filter{column: c, passes: equalTo(strings.TrimSpace(want)), only: strings.TrimSpace(want)})
	}
	for _, end := range []struct {
		flag   string
		prefix netip.Prefix
		words  map[string]bool
	}{{"--src", p.opt.Src, sourceWords}, {"--dst", p.opt.Dst, destinationWords}} {
		if !end.prefix.IsValid() {
			continue
		}
		c := p.addressColumn(end.words)
		if c == nil {
			return fmt.Errorf("%s needs a named column of IP addresses, and there is none; select rows with --where COLUMN=VALUE", end.flag)
		}
		p.filters = append(p.filters, filter{column: c, passes: func(text string) bool { return end.prefix.Contains(cell.AddressIn(text)) }})
	}
	p.addToolFilters()
	p.studyKept()
	return nil
}

// studyKept judges the columns by the rows that count.
func (p *plan) studyKept() {
	if kept := slices.DeleteFunc(slices.Clone(p.Rows), func(r Row) bool { return !p.keeps(r) }); len(kept) > 0 && len(kept) < len(p.Rows) {
		p.study(kept)
	}
}

// equalTo matches text in any letter case, and a number however it is written.
func equalTo(want string) func(string) bool {
	number, suffix, isNumeric := cell.SplitNumber(want, false)
	isNumeric = isNumeric && suffix == "" && len(number) <= 15 // longer ones are identifiers
	value := cell.ToFloat(number)
	return func(text string) bool {
		if strings.EqualFold(cell.AsUTF8(text), want) {
			return true
		}
		return isNumeric && cell.ToFloat(text) == value
	}
}

func (p *plan) keeps(r Row) bool {
	for _, f := range p.filters {
		if !f.passes(r.Cell(f.column.Index)) {
			return false
		}
	}
	return true
}

// couldKeep reports whether a row would count if its series were the one picked.
func (p *plan) couldKeep(r Row) bool {
	return !slices.ContainsFunc(p.filters, func(f filter) bool { return !f.isPick && !f.passes(r.Cell(f.column.Index)) })
}

func (l *Layout) addressColumn(words map[string]bool) *Column {
	for _, c := range l.Columns {
		if cell.HasWord(cell.WordsOf(c.Name), words) && slices.ContainsFunc(l.Rows, func(r Row) bool { return cell.AddressIn(r.Cell(c.Index)).IsValid() }) {
			return c
		}
	}
	return nil
}

// mixesDirections reports whether the first rows hold packets and their answers.
func (p *plan) mixesDirections() bool {
	src, dst := p.addressColumn(sourceWords), p.addressColumn(destinationWords)
	if src == nil || dst == nil {
		return false
	}
	seen := map[[2]netip.Addr]bool{}
	for _, r := range p.Rows {
		from, to := cell.AddressIn(r.Cell(src.Index)), cell.AddressIn(r.Cell(dst.Index))
		if from != to && p.keeps(r) {
			if seen[[2]netip.Addr{to, from}] {
				return true
			}
			seen[[2]netip.Addr{from, to}] = true
		}
	}
	return false
}
