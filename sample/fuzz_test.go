package sample

import (
	"math"
	"strings"
	"testing"
	"time"
)

// FuzzRead holds any input to an error or a sound series, both safe to print.
func FuzzRead(f *testing.F) {
	for _, form := range eventForms {
		f.Add(form.text, uint8(0))
	}
	for i, form := range seriesForms {
		f.Add(form.text, uint8(i))
	}
	for _, form := range monitorForms {
		f.Add(form.text[:min(len(form.text), 4096)], uint8(0))
	}
	for _, text := range lastingForms {
		f.Add(text, uint8(0))
	}
	for _, form := range documentForms {
		f.Add(form.text, uint8(0))
	}
	for _, form := range evidenceForms {
		f.Add(form.text, uint8(0))
	}
	f.Add(pcapOf(3, manyRecords()), uint8(1))
	options := []Options{
		{}, perSecond, {Kind: "counter"}, {Kind: "rate", Slot: time.Minute}, {Kind: "gaps"}, {ValueCol: "2", Unit: "bits"},
		{From: time.Second, To: time.Hour}, {FromSlot: 1, ToSlot: 9}, {Src: "10.0.0.1"}, {Where: []string{"1=0"}}, {TimeCol: "1", TimeUnit: "d"},
		{ValueCol: "2+3"},
	}
	f.Fuzz(func(t *testing.T, content string, pick uint8) {
		opt := options[int(pick)%len(options)]
		config := opt.forSlots()
		config.Window = 1000 // keeps each run small
		trace := newTrace("fuzz", opt, config)
		var s *Series
		err := trace.read(strings.NewReader(content))
		if err == nil {
			s, err = trace.series(t.Context())
		} else {
			err = errorIn("fuzz", err)
		}
		var shown string
		if err != nil {
			shown = err.Error()
		} else {
			shown = s.How + s.Unit + strings.Join(s.Warnings, "")
			if sum := total(s); len(s.Values) == 0 || s.Slot < 0 || math.IsNaN(sum) || math.IsInf(sum, 0) {
				t.Errorf("unsound series %+v", s)
			}
		}
		if Printable(shown) != shown || strings.Contains(shown, "%!") && !strings.Contains(content, "%") {
			t.Errorf("unfit to print: %q", shown)
		}
	})
}
