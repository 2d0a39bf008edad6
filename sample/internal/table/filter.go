package table

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
)

// A filter keeps the rows whose cell in one column passes a test.
type filter struct {
	column *column
	passes func(cell string) bool
	only   string // the one label that passes, if that is the test
	isPick bool   // set by mfq, among a known tool's series
}

var (
	sourceWords      = wordSet("src source saddr srcaddr srcip orig")
	destinationWords = wordSet("dst dest destination daddr dstaddr dstip resp")
)

func (p *plan) chooseFilters() error {
	for _, where := range p.opt.Where {
		name, want, _ := strings.Cut(where, "=")
		c, err := p.find("--where", name)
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
		p.filters = append(p.filters, filter{column: c, passes: func(cell string) bool { return end.prefix.Contains(addressIn(cell)) }})
	}
	p.addToolFilters()
	p.studyKept()
	return nil
}

// studyKept judges the columns by the rows that count.
func (p *plan) studyKept() {
	if kept := slices.DeleteFunc(slices.Clone(p.rows), func(r row) bool { return !p.keeps(r) }); len(kept) > 0 && len(kept) < len(p.rows) {
		p.study(kept)
	}
}

// equalTo matches text in any letter case, and a number however it is written.
func equalTo(want string) func(string) bool {
	number, suffix, isNumeric := splitNumber(want, false)
	isNumeric = isNumeric && suffix == "" && len(number) <= 15 // longer ones are identifiers
	value := toFloat(number)
	return func(cell string) bool {
		if strings.EqualFold(asUTF8(cell), want) {
			return true
		}
		return isNumeric && toFloat(cell) == value
	}
}

func (p *plan) keeps(r row) bool {
	for _, f := range p.filters {
		if !f.passes(r.cell(f.column.index)) {
			return false
		}
	}
	return true
}

// couldKeep reports whether a row would count if its series were the one picked.
func (p *plan) couldKeep(r row) bool {
	return !slices.ContainsFunc(p.filters, func(f filter) bool { return !f.isPick && !f.passes(r.cell(f.column.index)) })
}

func (l *layout) addressColumn(words map[string]bool) *column {
	for _, c := range l.columns {
		if hasWord(wordsOf(c.name), words) && slices.ContainsFunc(l.rows, func(r row) bool { return addressIn(r.cell(c.index)).IsValid() }) {
			return c
		}
	}
	return nil
}

// addressIn reads an address, with or without a port after a colon or a point.
func addressIn(cell string) netip.Addr {
	if addr, err := netip.ParseAddr(cell); err == nil {
		return addr
	}
	host := cell[:max(0, strings.LastIndexAny(cell, ".:"))]
	addr, _ := netip.ParseAddr(strings.Trim(host, "[]"))
	return addr
}

// mixesDirections reports whether the first rows hold packets and their answers.
func (p *plan) mixesDirections() bool {
	src, dst := p.addressColumn(sourceWords), p.addressColumn(destinationWords)
	if src == nil || dst == nil {
		return false
	}
	seen := map[[2]netip.Addr]bool{}
	for _, r := range p.rows {
		from, to := addressIn(r.cell(src.index)), addressIn(r.cell(dst.index))
		if from != to && p.keeps(r) {
			if seen[[2]netip.Addr{to, from}] {
				return true
			}
			seen[[2]netip.Addr{from, to}] = true
		}
	}
	return false
}
