package flows

import (
	"fmt"
	"strings"
	"testing"
)

func clients(b *Builder, count int, name func(k int) string) *Table {
	b.GoBy([]string{"client"})
	for k := range count {
		f := OfColumns(&Pattern{b.Text(name(k))})
		b.Tag(&f)
	}
	return b.Table()
}

func TestSendersStayApartWhenTheirTextsNoLongerFit(t *testing.T) {
	const count = 2000
	name := func(k int) string { return fmt.Sprint(strings.Repeat("é", k%2*40), k) }
	b := NewBuilder()
	b.textBytes = mostTextBytes - 10000
	clients(b, count, name)
	table := clients(b, count, name)
	if _, senders := table.Senders(); senders != count+1 || table.Approximate || table.MergesSenders() {
		t.Fatalf("%d clients are %d senders beside the unknown one", count, senders-1)
	}
	if kept := table.Name(table.Flow(count).Src); len(kept) > longestWhole {
		t.Errorf("%q is kept whole", kept)
	}
	for _, tag := range []uint32{1, 2, count - 1, count} {
		for _, pattern := range []string{"client=" + name(int(tag-1)), table.Flag(table.sender(tag))} {
			chosen, err := table.Select(pattern)
			if err != nil {
				t.Fatal(err)
			}
			for other := range uint32(table.Len()) {
				if chosen(other) != (other == tag) {
					t.Fatalf("%s is wrong about tag %d", pattern, other)
				}
			}
		}
	}
}

func TestATableSaysWhetherItMergesSenders(t *testing.T) {
	const most = 1 << 14
	for _, count := range []int{most / 2, most/4*3 - 1, most / 4 * 3, most/4*3 + 1, most, 3 * most} {
		b := NewBuilder()
		b.most = most
		table := clients(b, count, func(k int) string { return fmt.Sprint(k) })
		named := table.Len() - 1
		if merged := named < count; table.MergesSenders() != merged || table.Approximate != merged {
			t.Errorf("%d clients have %d tags, but MergesSenders is %v and Approximate %v", count, named, table.MergesSenders(), table.Approximate)
		}
	}
	for field, want := range map[int]bool{SrcField: false, DstField: true} {
		b := NewBuilder()
		b.most = most
		b.GroupBy([]int{field})
		for k := range 2 * most {
			b.Tag(&Flow{Src: host(0), Dst: host(k)})
		}
		if table := b.Table(); table.MergesSenders() != want || !table.Approximate {
			t.Errorf("by %s, MergesSenders is %v for a scan", usualFields[field], !want)
		}
	}
}

func TestANamedProtocolIsKeptAfterManyTexts(t *testing.T) {
	b := NewBuilder()
	for k := range 1 << 16 {
		b.Text(fmt.Sprint(k))
	}
	var f Flow
	f.Set(ProtocolField, b.Text("DNS"))
	tag := b.Tag(&f)
	if table := b.Table(); table.Name(table.Value(tag, ProtocolField)) != "DNS" {
		t.Errorf("the flow is %+v", f)
	}
}
