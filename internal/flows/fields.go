package flows

import (
	"encoding/binary"
	"fmt"
	"strconv"
	"strings"
)

// The usual fields, by index.
const (
	SrcField = iota
	DstField
	ProtocolField
	SrcPortField
	DstPortField
	// MostFields also bounds the columns that may stand in for them.
	MostFields
)

var usualFields = []string{"src", "dst", "protocol", "src_port", "dst_port"}

// Fields names the fields: the usual ones, or the columns given to [Builder.GoBy].
func (t *Table) Fields() []string {
	if t.by != nil {
		return t.by
	}
	return usualFields
}

// GoBy says that flows are made by [OfColumns], from the columns with these names.
func (b *Builder) GoBy(columns []string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.by = columns
}

// OfColumns packs texts into a Flow. Each has a place of its own, so that a rare one can be dropped alone.
func OfColumns(texts *Pattern) Flow {
	var held [MostFields]uint32 // 0 if unknown
	for i, v := range texts {
		if v.Kind == Text {
			held[i] = uint32(v.Number()) + 1
		}
	}
	f := Flow{Src: texts[0], Dst: texts[1], SrcPort: uint16(held[4]), Interface: uint16(held[4] >> 16)}
	binary.LittleEndian.PutUint32(f.SrcMAC[2:], held[2])
	binary.LittleEndian.PutUint32(f.DstMAC[2:], held[3])
	if held[4] > 0 {
		f.Known = HasSrcPort
	}
	return f
}

func (f *Flow) column(field int) Value {
	var held uint32
	switch {
	case field == 2:
		held = binary.LittleEndian.Uint32(f.SrcMAC[2:])
	case field == 3:
		held = binary.LittleEndian.Uint32(f.DstMAC[2:])
	case f.Known&HasSrcPort != 0:
		held = uint32(f.Interface)<<16 | uint32(f.SrcPort)
	}
	if held == 0 {
		return Value{}
	}
	return numbered(Text, held-1)
}

// Value is one field of the flow with a tag.
func (t *Table) Value(tag uint32, field int) Value { return t.valueOf(t.Flow(tag), field) }

func (t *Table) valueOf(f *Flow, field int) Value {
	if t.by != nil && field > DstField {
		return f.column(field)
	}
	return f.usual(field)
}

func (f *Flow) usual(field int) Value {
	switch {
	case field == SrcField:
		return f.Src
	case field == DstField:
		return f.Dst
	case field == ProtocolField && f.Known&HasProtocol != 0:
		return numbered(Protocol, uint32(f.Protocol))
	case field == ProtocolField && f.Known&NamedProtocol != 0:
		return numbered(Text, uint32(f.Interface)<<16|uint32(f.Protocol))
	case field == SrcPortField && f.Known&HasSrcPort != 0:
		return numbered(Port, uint32(f.SrcPort))
	case field == DstPortField && f.Known&HasDstPort != 0:
		return numbered(Port, uint32(f.DstPort))
	}
	return Value{}
}

// Set gives one of the usual fields a value that suits it. An unknown value changes nothing.
func (f *Flow) Set(field int, v Value) {
	switch n := v.Number(); {
	case v.Kind == Unknown:
	case field == SrcField:
		f.Src = v
	case field == DstField:
		f.Dst = v
	case field == SrcPortField:
		f.SrcPort, f.Known = uint16(n), f.Known|HasSrcPort
	case field == DstPortField:
		f.DstPort, f.Known = uint16(n), f.Known|HasDstPort
	case v.Kind == Protocol:
		f.Protocol, f.Known = uint16(n), f.Known|HasProtocol
	default:
		f.Protocol, f.Interface, f.Known = uint16(n), uint16(n>>16), f.Known|NamedProtocol
	}
}

func numbered(kind Kind, number uint32) Value {
	v := Value{Kind: kind}
	binary.LittleEndian.PutUint32(v.Bytes[:], number)
	return v
}

// Number is the number of a port or a protocol.
func (v Value) Number() int { return int(binary.LittleEndian.Uint32(v.Bytes[:])) }

// leastEtherType is above every IP protocol number, so one number holds either.
const leastEtherType = 0x0600

var protocolNames = map[int]string{1: "icmp", 2: "igmp", 4: "ipip", 6: "tcp", 17: "udp", 47: "gre", 50: "esp", 58: "icmpv6",
	89: "ospf", 103: "pim", 112: "vrrp", 132: "sctp", 136: "udplite", 0x0806: "arp", 0x888e: "eapol", 0x88cc: "lldp", 0x88f7: "ptp"}

func protocolName(number int) string {
	if name, ok := protocolNames[number]; ok {
		return name
	}
	if number >= leastEtherType {
		return fmt.Sprintf("0x%04x", number)
	}
	return strconv.Itoa(number)
}

// ParseProtocol reads a protocol's name or number, or an EtherType such as 0x0806. Anything else is unknown.
func ParseProtocol(text string) Value {
	for number, name := range protocolNames {
		if strings.EqualFold(name, text) {
			return numbered(Protocol, uint32(number))
		}
	}
	number, err := strconv.ParseUint(text, 10, 8)
	if digits, isHex := strings.CutPrefix(text, "0x"); isHex {
		number, err = strconv.ParseUint(digits, 16, 16)
	}
	if err != nil {
		return Value{}
	}
	return numbered(Protocol, uint32(number))
}

// ParsePort reads a port's number. Anything else is unknown.
func ParsePort(text string) Value {
	number, err := strconv.ParseUint(strings.TrimSuffix(text, ".0"), 10, 16) // pandas writes 443.0 in a column with gaps
	if err != nil {
		return Value{}
	}
	return numbered(Port, uint32(number))
}
