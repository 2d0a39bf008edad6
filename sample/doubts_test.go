package sample

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"mfq/internal/doubt"
)

func checkKinds(t *testing.T, s *Series, want ...doubt.Kind) {
	t.Helper()
	var kinds []doubt.Kind
	for _, d := range s.Doubts() {
		kinds = append(kinds, d.Kind)
		if d != doubt.New(d.Kind, d.Text) {
			t.Errorf("%+v lacks the gravity of its kind", d)
		}
	}
	if !slices.Equal(kinds, want) || !slices.Equal(s.Doubts().Texts(), s.Warnings) {
		t.Errorf("the kinds are %v, want %v; the warnings are %q", kinds, want, s.Warnings)
	}
}

func TestReadersGiveTheirDoubtsAKind(t *testing.T) {
	log := func(start int) string {
		var text strings.Builder
		text.WriteString("time,client,size\n")
		for i := range 200 {
			fmt.Fprintf(&text, "%d.%03d,c%d,%d\n", start+i/10, i%10*100+i*i%97, i%3, 100+i%7)
		}
		return writeFile(t, "log.csv", text.String())
	}
	both := mustLoad(t, Options{By: []string{"client"}}, log(0), log(100))
	checkKinds(t, both, doubt.Guess, doubt.Uncaptured)

	had, want := Options{By: []string{"client"}}, Options{By: []string{"client"}, Without: []string{"client=nobody"}}
	both.Arrivals.Flows.Approximate = true
	cured, err := both.Rebuild(t.Context(), had, want)
	if err != nil {
		t.Fatal(err)
	}
	checkKinds(t, cured, doubt.Guess, doubt.Uncaptured, doubt.NoMatch, doubt.MergedSenders)
	checkKinds(t, both, doubt.Guess, doubt.Uncaptured)

	both.Warnings = []string{"a caller's own", both.Warnings[1]}
	checkKinds(t, both, doubt.Reading, doubt.Uncaptured)
}

func TestBlankRowsAndTheirGapsAreOneDoubt(t *testing.T) {
	s, err := loadText(t, "time_s,bytes\n0,5\n1,6\n2,\n3,8\n4,9\n5,1\n6,2\n7,3\n", Options{Kind: "series"})
	if err != nil {
		t.Fatal(err)
	}
	checkKinds(t, s, doubt.Reading)
	checkWarning(t, s, "no value; in all, that leaves 1 row missing")
}
