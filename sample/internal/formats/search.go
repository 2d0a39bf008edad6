package formats

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/jsondoc"
	"mfq/sample/internal/slots"
	"mfq/sample/internal/table"
)

// listFlag is how --where names a series in a document. The point tells it from a column called "list".
const listFlag = "list=."

// holdsSeries searches a document. An array of plain records, or a run of them, is left to be read as it comes.
func holdsSeries(s *source) bool {
	in := s.text()
	switch doc := s.document(); {
	case doc != nil && (len(doc.Lists()) > 0 || s.object.Next() == 0):
	case in.isJSONLines && jsondoc.LinesHoldSeries(skipPreamble(in.head)):
		s.object = jsondoc.Open(jsondoc.AsArray(in.withoutPreamble()))
		s.err = s.object.Read()
	case doc == nil && in.isJSON && !in.isJSONLines && jsondoc.NestsSeries(skipPreamble(in.head)):
		s.object = jsondoc.Open(in.withoutPreamble())
		s.err = s.object.Read()
	default:
		return false
	}
	if s.err != nil {
		return false
	}
	s.found, s.err = s.object.Search()
	return len(s.found) > 0 || s.document() == nil
}

func readFoundSeries(s *source) error {
	if s.object.Next() != 0 {
		s.sink.Warn("left out the text after the first JSON document")
	}
	if doc := s.document(); doc.Has("nextToken") || doc.Has("NextToken") || doc.Has("nextPageToken") {
		s.sink.Warn("the reply is partial: it has a token for a next page")
	}
	if len(s.found) == 0 {
		return fmt.Errorf("%w: the JSON holds no list of records or numbers", slots.ErrEmpty)
	}
	where := s.Where
	defer func() { s.Where = where }()
	d := table.Dialect{Name: s.name}
	one, err := s.pickFound(&d.Guessed)
	if err != nil {
		return err
	}
	lines, err := one.Lines()
	if err != nil {
		return err
	}
	if d.Names, d.Labels = one.Names, one.Labels; strings.Count(one.Path, ".") > 1 || len(s.found) > 1 {
		d.Name += " at " + cell.Excerpt(one.Path, 60)
	}
	return s.readItemLines(lines, d)
}

// pickFound returns the series that --where names, which it takes from the conditions. Without
// that it sets aside those with no times and those far shorter than the longest, and asks among the rest.
func (s *source) pickFound(guessed *table.Evidence) (jsondoc.Series, error) {
	name := func(one jsondoc.Series) string { return listFlag + strings.TrimPrefix(one.Path, ".") }
	likely, question := slices.Clone(s.found), "the JSON holds %d series: which one is meant?"
	if at := slices.IndexFunc(s.Where, func(where string) bool { return strings.HasPrefix(where, listFlag) }); at >= 0 {
		if i := slices.IndexFunc(s.found, func(one jsondoc.Series) bool { return name(one) == s.Where[at] }); i >= 0 {
			s.Where = slices.Delete(slices.Clone(s.Where), at, at+1)
			return s.found[i], nil
		}
		return jsondoc.Series{}, fmt.Errorf("--where: the JSON has no such list; its first is %s", cell.Quote(name(s.found[0])))
	}
	if slices.ContainsFunc(likely, func(one jsondoc.Series) bool { return one.Timed && one.Length > 1 }) {
		likely = slices.DeleteFunc(likely, func(one jsondoc.Series) bool { return !one.Timed && one.Length < table.RowsToJudge || one.Length == 1 })
	}
	slices.SortStableFunc(likely, func(a, b jsondoc.Series) int { return cmp.Compare(b.Length, a.Length) })
	if len(likely) > 1 && likely[1].Length*10 <= likely[0].Length && likely[1].Length < table.RowsToJudge {
		guessed.Guess("--where "+cell.Excerpt(name(likely[1]), 80), "the longest list is meant")
		likely = likely[:1]
	}
	if len(likely) == 1 {
		return likely[0], nil
	}
	choice := &table.Choice{Question: fmt.Sprintf(question, len(likely)), Flag: "--where"}
	for _, one := range likely[:min(len(likely), 2*table.PreviewRows)] {
		choice.Choices = append(choice.Choices, name(one))
		choice.Preview = append(choice.Preview, cell.Excerpt(one.Path+"  "+strings.Join(slices.Concat(one.Labels, one.Names), ", "), 200))
	}
	return jsondoc.Series{}, choice
}
