package flows

import (
	"cmp"
	"net/netip"
	"slices"

	"mfq/internal/hostnames"
)

const (
	tcp = 6
	// longestLabel leaves room on 80 columns for both addresses.
	longestLabel = 26
)

// Hosts is where a reader notes the names of hosts. Tables share it, so an earlier one learns later names.
func (b *Builder) Hosts() *hostnames.Book { return b.hosts }

// HasNames reports whether any host has a name.
func (t *Table) HasNames() bool { return !t.hosts.IsEmpty() }

// A Load is the work of one flow over some time.
type Load struct {
	Tag  uint32
	Work float64
}

// Names are what the source and the destination of some traffic are called.
type Names [2]endNames

type endNames struct {
	hostnames.Host
	partly bool // over a tenth of the work has no name
	alone  bool // it is written without its address
}

// List has the source's names, and then the destination's. They are safe to print, and hold no space.
func (n Names) List() (list []string) {
	for _, name := range slices.Concat(n[SrcField].Names, n[DstField].Names) {
		if !slices.Contains(list, name) {
			list = append(list, name)
		}
	}
	return list
}

// label is what goes beside the address, or "". A long name keeps its end, which says whose it is.
func (n endNames) label() string {
	switch {
	case n.Several:
		return "several names"
	case n.Names == nil:
		return ""
	}
	name := n.Names[0]
	if len(name) > longestLabel {
		name = "…" + name[len(name)-longestLabel+1:]
	}
	if n.partly {
		return "partly " + name
	}
	return name
}

// NamesOf names the addresses that p fixes, going by those of some flows that match it. The heaviest flow's come first.
func (t *Table) NamesOf(p Pattern, loads []Load) (names Names) {
	if !t.HasNames() {
		return names
	}
	var matching []Load
	for _, load := range loads {
		if t.Matches(p, load.Tag) {
			matching = append(matching, load)
		}
	}
	slices.SortFunc(matching, func(a, b Load) int { return cmp.Or(cmp.Compare(b.Work, a.Work), cmp.Compare(a.Tag, b.Tag)) })
	for end := range names {
		if p[end].IP().IsValid() {
			names[end] = t.namesAt(end, matching)
		}
	}
	return names
}

func (t *Table) namesAt(end int, loads []Load) (n endNames) {
	var all, unnamed float64
	for _, load := range loads {
		host := t.hostAt(end, t.Flow(load.Tag))
		for _, name := range host.Names {
			n.Add(name)
		}
		n.Several = n.Several || host.Several
		all += load.Work
		if host.Names == nil {
			unnamed += load.Work
		}
	}
	n.partly = unnamed > all/10
	return n
}

// hostAt names the source or the destination of a flow.
func (t *Table) hostAt(end int, f *Flow) hostnames.Host {
	ends := [2]netip.AddrPort{netip.AddrPortFrom(f.Src.IP(), f.SrcPort), netip.AddrPortFrom(f.Dst.IP(), f.DstPort)}
	c := hostnames.Connection{Server: ends[end]}
	if f.Protocol == tcp {
		c.Client = ends[1-end]
	}
	return t.hosts.Of(c)
}

// namesOfSender goes by the sender's own fields alone, since it may stand for many flows.
func (t *Table) namesOfSender(p Pattern) (names Names) {
	if !t.HasNames() {
		return names
	}
	var f Flow
	for field, v := range p {
		f.Set(field, v)
	}
	for end := range names {
		names[end].Host = t.hostAt(end, &f)
	}
	return names
}

// BriefWords is NamedWords for little room: without the ports, and then with a name in place of its address too.
// Both are "" if there is no name.
func (t *Table) BriefWords(p Pattern, names Names) (brief, least string) {
	if names.List() == nil {
		return "", ""
	}
	p[SrcPortField] = Value{}
	p[DstPortField] = Value{}
	brief = t.NamedWords(p, names)
	for end := range names {
		names[end].alone = !names[end].Several && !names[end].partly
	}
	return brief, t.NamedWords(p, names)
}
