package flows

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"
)

// A term is one FIELD=VALUE of a pattern as a user wrote it.
type term struct {
	name, text string
	quoted     bool
}

func splitTerms(text string) (terms []term, ok bool) {
	for more := true; more; text, more = strings.CutPrefix(text, ",") {
		var t term
		t.name, text, _ = cutWord(text, "=,")
		if text, ok = strings.CutPrefix(text, "="); !ok || t.name == "" {
			return nil, false
		}
		t.text, text, t.quoted = cutWord(text, ",")
		if t.text == "" {
			return nil, false
		}
		terms = append(terms, t)
	}
	return terms, text == ""
}

// cutWord takes a text in double quotes, or else all before one of the stops.
func cutWord(text, stops string) (word, rest string, quoted bool) {
	text = strings.TrimSpace(text)
	if literal, err := strconv.QuotedPrefix(text); err == nil && text[0] == '"' {
		word, _ = strconv.Unquote(literal) // QuotedPrefix has checked it
		return word, strings.TrimSpace(text[len(literal):]), true
	}
	end := strings.IndexAny(text+stops, stops)
	return strings.TrimSpace(text[:end]), text[end:], false
}

// CutField returns the values that a pattern gives one field, and the pattern without them.
func CutField(pattern, field string) (values []string, rest string) {
	terms, _ := splitTerms(pattern)
	var others []string
	for _, one := range terms {
		switch {
		case strings.EqualFold(one.name, field):
			values = append(values, one.text)
		case one.quoted:
			others = append(others, one.name+"="+strconv.Quote(one.text))
		default:
			others = append(others, one.name+"="+one.text)
		}
	}
	if values == nil {
		return nil, pattern
	}
	return values, strings.Join(others, ",")
}

// Select reads a pattern such as src=192.0.2.0/24,protocol=tcp, and returns its test of a tag.
func (t *Table) Select(pattern string) (func(tag uint32) bool, error) {
	matches, err := t.compile(pattern)
	if err != nil {
		return nil, err
	}
	chosen := make([]bool, t.count)
	for tag := range chosen {
		f := t.Flow(uint32(tag))
		chosen[tag] = matches(f, t.outer(f))
	}
	return func(tag uint32) bool { return chosen[tag] }, nil
}

// Compile is [Table.Select] for packets that have no tags yet. The outer flow is nil without a tunnel.
func Compile(pattern string) (func(f, outer *Flow) bool, error) { return new(Table).compile(pattern) }

func (t *Table) compile(pattern string) (func(f, outer *Flow) bool, error) {
	known := "the fields are " + strings.Join(t.Fields(), ", ")
	terms, ok := splitTerms(pattern)
	if !ok {
		return nil, errors.New("write FIELD=VALUE, or several with commas between; " + known)
	}
	var tests []func(*Flow) bool
	for _, one := range terms {
		field := slices.Index(t.Fields(), one.name)
		if field < 0 {
			field = slices.IndexFunc(t.Fields(), func(name string) bool { return strings.EqualFold(name, one.name) })
		}
		if field < 0 {
			return nil, fmt.Errorf("there is no field %q; %s", one.name, known)
		}
		test, err := t.testFor(field, one)
		if err != nil {
			return nil, fmt.Errorf("%w; %s", err, known)
		}
		tests = append(tests, test)
	}
	matches := func(f *Flow) bool {
		return !slices.ContainsFunc(tests, func(test func(*Flow) bool) bool { return !test(f) })
	}
	// All that VXLAN carries would otherwise be UDP.
	innerOnly := len(terms) == 1 && strings.EqualFold(terms[0].name, usualFields[ProtocolField]) && ParseProtocol(terms[0].text).Number() == udp
	return func(f, outer *Flow) bool { return matches(f) || outer != nil && !innerOnly && matches(outer) }, nil
}

func (t *Table) testFor(field int, one term) (func(*Flow) bool, error) {
	var want Value
	var takes string
	prefix, err := netip.ParsePrefix(one.text)
	isPrefix := err == nil && !one.quoted && (t.by != nil || field <= DstField)
	switch {
	case t.by != nil:
	case field <= DstField:
		want, takes = ParseAddress(one.text), "an IP address, a prefix such as 192.0.2.0/24, or a MAC address"
	case field == ProtocolField:
		want, takes = ParseProtocol(one.text), "a name such as tcp, udp, sctp, icmp or arp, or a number"
	default:
		want, takes = ParsePort(one.text), "a number from 0 to 65535"
	}
	if want.Kind == Unknown && !isPrefix && t.by == nil && (len(t.texts) == 0 || field >= SrcPortField) {
		return nil, fmt.Errorf("%s takes %s, not %q", one.name, takes, one.text)
	}
	// Another letter case will do where the text itself is not there.
	short := abridged(one.text)
	anyCase := !slices.Contains(t.texts, one.text) && !slices.Contains(t.texts, short)
	texts := make([]bool, len(t.texts))
	for i, text := range t.texts {
		texts[i] = text == one.text || text == short || anyCase && strings.EqualFold(text, one.text)
		if isPrefix {
			texts[i] = texts[i] || prefix.Contains(ParseAddress(text).IP())
		}
	}
	return func(f *Flow) bool {
		v := t.valueOf(f, field)
		if v.Kind == Text {
			return texts[v.Number()]
		}
		return v.Kind != Unknown && v == want || isPrefix && prefix.Contains(v.IP())
	}, nil
}

// ParseAddress reads an IP or a MAC address. Anything else is unknown.
func ParseAddress(text string) Value {
	if addr, err := netip.ParseAddr(text); err == nil {
		return OfIP(addr)
	}
	if mac, err := net.ParseMAC(text); err == nil && len(mac) == 6 {
		return OfMAC([6]byte(mac))
	}
	return Value{}
}
