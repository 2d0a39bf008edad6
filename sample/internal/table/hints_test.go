package table

import (
	"slices"
	"strings"
	"testing"

	"mfq/internal/doubt"
	"mfq/sample/internal/slots"
)

// A shortText is a source that is all head.
type shortText struct {
	*strings.Reader
	lines []string
}

func (s shortText) HeadLines() []string { return s.lines }

// An outcome is a sink that keeps the work and the summary line.
type outcome struct {
	work []float64
	how  string
}

func (*outcome) Begin(slots.Form) error     { return nil }
func (*outcome) Raise(doubt.Doubt)          {}
func (*outcome) Warn(string)                {}
func (o *outcome) Describe(s slots.Summary) { o.how = s.How }

func (o *outcome) Add(records []slots.Record, _ []slots.Mark, _ ...slots.Share) error {
	for _, record := range records {
		o.work = append(o.work, record.Work)
	}
	return nil
}

func TestOnlyAnAdvisorsHintsChangeTheReading(t *testing.T) {
	lines := []string{"time,in,out", "0.5,1,10", "1.7,2,20", "2.1,3,30"}
	d := Separated(',')
	d.Advisor = func(l *Layout, _ Options) Hints {
		l.SetNames([]string{"out", "time", "in"})
		clear(l.Header)
		for _, c := range l.Columns {
			clear(c.Cells)
			clear(c.Numbers)
		}
		for _, r := range l.Rows {
			clear(r.Cells)
		}
		return Hints{Name: "a meter", Time: "time", Values: []string{"in", "out"}, Unit: "B"}
	}
	for _, c := range []struct {
		valueCol, how string
		work          []float64
	}{
		{"", `a meter: time from "time" (s assumed), bytes from "out"; --value-col in picks another`, []float64{10, 20, 30}},
		{"in", `a meter: time from "time" (s assumed), bytes from "in"`, []float64{1, 2, 3}},
	} {
		var got outcome
		reader := Reader{Options: Options{ValueCol: c.valueCol}}
		err := reader.ReadRows(shortText{strings.NewReader(strings.Join(lines, "\n")), lines}, d, &got)
		if err != nil || got.how != c.how || !slices.Equal(got.work, c.work) {
			t.Errorf("--value-col %q gives %+v, %v", c.valueCol, got, err)
		}
	}
}
