package flows

// Source is who sent a tag: its source address, unless --by says otherwise or it has none.
func (t *Table) Source(tag uint32) (p Pattern) {
	p[SrcField] = t.Value(tag, SrcField)
	if t.by != nil || t.grouped != nil || p[SrcField].Kind == Unknown {
		return t.sender(tag)
	}
	return p
}
