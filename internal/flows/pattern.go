package flows

import (
	"net/netip"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A Pattern fixes some fields, and leaves the unknown ones open.
type Pattern [MostFields]Value

// Matches reports whether the flow with a tag has every field that p fixes.
func (t *Table) Matches(p Pattern, tag uint32) bool {
	f := t.Flow(tag)
	for field := range p {
		if p[field].Kind != Unknown && p[field] != t.valueOf(f, field) {
			return false
		}
	}
	return true
}

// Flag writes p as [Table.Select] reads it. It is safe to print.
func (t *Table) Flag(p Pattern) string {
	var terms []string
	for field, name := range t.Fields() {
		if v := p[field]; v.Kind != Unknown {
			text := t.Name(v)
			if _, err := netip.ParsePrefix(text); err == nil {
				text = strconv.Quote(text) // this very text, and not the addresses in it
			} else {
				text = quotedIf(text, `,=@"`)
			}
			terms = append(terms, quotedIf(name, `,=@"`)+"="+text)
		}
	}
	return strings.Join(terms, ",")
}

// quotedIf quotes a text that has one of the special characters, or that would not show as it is.
func quotedIf(text, special string) string {
	if text == "" || text != strings.TrimSpace(text) || strings.ContainsAny(text, special) || !utf8.ValidString(text) ||
		strings.ContainsFunc(text, func(r rune) bool { return !strconv.IsPrint(r) }) {
		return strconv.Quote(text)
	}
	return text
}

// Words says p in plain words: "UDP to 198.51.100.9 from port 11211". It is safe to print.
func (t *Table) Words(p Pattern) string { return t.NamedWords(p, Names{}) }

// NamedWords is Words with names beside the addresses: "TCP from 192.0.2.7 (example.com) port 443".
func (t *Table) NamedWords(p Pattern, names Names) string {
	name := func(field int) string {
		text := quotedIf(t.Name(p[field]), "")
		switch {
		case field > DstField || names[field].label() == "":
			return text
		case names[field].alone:
			return names[field].label()
		}
		return text + " (" + names[field].label() + ")"
	}
	fixed := func(field int) bool { return p[field].Kind != Unknown }
	if p == (Pattern{}) {
		return "all traffic"
	}
	var words []string
	if t.by != nil {
		for field, column := range t.by {
			if fixed(field) {
				words = append(words, quotedIf(column, "")+" "+name(field))
			}
		}
		return strings.Join(words, ", ")
	}
	switch v := p[ProtocolField]; {
	case v.Kind == Text:
		words = append(words, name(ProtocolField))
	case v.Kind == Protocol && protocolNames[v.Number()] != "":
		words = append(words, strings.Replace(strings.ToUpper(name(ProtocolField)), "V6", "v6", 1))
	case v.Kind == Protocol:
		words = append(words, "protocol", name(ProtocolField))
	}
	var barePorts []string
	for end, way := range []string{"from", "to"} {
		address, port := SrcField+end, SrcPortField+end
		switch {
		case fixed(address) && fixed(port):
			words = append(words, way, name(address), "port", name(port))
		case fixed(address):
			words = append(words, way, name(address))
		case fixed(port):
			barePorts = append(barePorts, way, "port", name(port))
		}
	}
	return strings.Join(append(words, barePorts...), " ")
}
