package sample

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

// thirty joins thirty items, in which T is a Unix time that rises by a minute, U one that rises
// unevenly, and V a value. The values add up to 6000.
func thirty(item, separator string) string {
	var items []string
	for i := range 30 {
		items = append(items, strings.NewReplacer("$T", fmt.Sprint(1780140000+60*i), "$U", fmt.Sprint(1780140000+i*i),
			"$V", fmt.Sprint(100*(1+i%3))).Replace(item))
	}
	return strings.Join(items, separator)
}

func rowsUnder(header, row string) string { return header + "\n" + thirty(row, "\n") + "\n" }

var evidenceForms = map[string]struct {
	text    string
	opt     Options
	total   float64
	guesses string // the flags that the first warning names
}{
	"all named":                   {text: rowsUnder("time,bytes", "$T,$V"), total: 6000},
	"a lone value":                {text: rowsUnder("timestamp,value", "$T,$V"), total: 6000, guesses: "--unit or --kind"},
	"flags settle it":             {text: rowsUnder("timestamp,value", "$T,$V"), opt: Options{Unit: "packets", Kind: "series"}, total: 6000},
	"time and size":               {text: "0.1 100\n0.25 200\n0.9 50\n", total: 350, guesses: "--time-unit or --unit"},
	"a rate as the unit":          {text: rowsUnder("time,received", "$T,$V"), opt: Options{Unit: "kbit/s"}, total: 6000 * 60e3},
	"the fuller time":             {text: "{\"ts\":1780139999,\"bytes\":5,\"date\":\"2026-05-30 11:19:59\"}\n" + thirty(`{"ts":$U,"bytes":$V}`, "\n"), total: 6005},
	"a column of units":           {text: rowsUnder("time,value,unit", "$T,$V,KiB/s"), total: 6000 * 60 * 1024},
	"units that vary":             {text: rowsUnder("time,value,unit", "$U,$V,kB") + "1780150000,1,MB\n", total: 7e6},
	"a rate by its name":          {text: rowsUnder("time,packets_sec", "$T,$V"), total: 6000 * 60},
	"a sampling rate":             {text: rowsUnder("time,proto,bytes,sampling_rate", "$U,6,$V,512"), total: 6000 * 512},
	"a sampling rate left out":    {text: rowsUnder("time,proto,bytes,sampling_rate", "$U,6,$V,512"), opt: Options{ValueCol: "bytes:raw"}, total: 6000},
	"columns added":               {text: rowsUnder("time,in_bytes,out_kB", "$U,$V,2") + "1780150000,,1\n", opt: Options{ValueCol: "in_bytes+out_kB"}, total: 67000},
	"Windows file times":          {text: "time,bytes\n134246136000000000,5\n134246136010000000,6\n134246136035000000,7\n", total: 18},
	"a counter, newest first":     {text: "time,bytes_total\n1780140180,9000600\n1780140120,9000300\n1780140060,9000100\n1780140000,9000000\n", total: 600},
	"a day is no size":            {text: "May 30 11:20:03 dns: a\nMay 30 11:20:04 dns: b\nMay 30 11:20:09 dns: c\n", total: 3, guesses: "--value-col"},
	"labelled tabs":               {text: thirty("time:$U\treq:GET /a\tbytes:$V", "\n"), total: 6000},
	"logfmt":                      {text: thirty(`ts=$U msg="a \"b\" bytes=1" path=/a?bytes=2 bytes=$V`, "\n"), total: 6000},
	"pairs after a time":          {text: thirty(`[$U] gw kernel: IN=eth0 OUT= LEN=$V TTL=52`, "\n"), total: 6000},
	"line protocol":               {text: thirty(`net,host=a bytes=$Vi,errors=0i $T000000000`, "\n"), total: 6000},
	"records deep in JSON":        {text: `{"tags":[{"id":1}],"a":{"b":[` + thirty(`{"ts":$U,"bytes":$V}`, ",") + `]}}`, total: 6000},
	"the value before its time":   {text: `[{"target":"web.bytes","points":[` + thirty(`[$V,$T]`, ",") + `]}]`, total: 6000, guesses: "--kind"},
	"times as keys":               {text: `{"metric":"bytes_per_sec","dps":{` + thirty(`"$T":$V`, ",") + `}}`, total: 6000 * 60},
	"names beside rows":           {text: `{"a":{"columns":["time","errors","bits"],"rows":[` + thirty(`[$T,1,$V]`, ",") + `]}}`, total: 6000},
	"arrays of one length":        {text: `{"in":{"bytes":[` + thirty(`$V`, ",") + `]},"t":[` + thirty(`$T`, ",") + `]}`, total: 6000},
	"a series chosen by its path": {text: twoSeries, opt: Options{Where: []string{"list=.b"}}, total: 30},
}

var twoSeries = `{"a":[` + thirty(`{"ts":$T,"bytes":$V}`, ",") + `],"b":[` + thirty(`{"ts":$T,"bytes":1}`, ",") + `]}`

func TestWhatIsGuessedIsTheFirstWarning(t *testing.T) {
	for name, form := range evidenceForms {
		t.Run(name, func(t *testing.T) {
			s, err := loadText(t, form.text, form.opt)
			if err != nil {
				t.Fatal(err)
			}
			if math.Abs(total(s)-form.total) > 1e-9*form.total {
				t.Errorf("total %v, want %v (%s)", total(s), form.total, s.How)
			}
			_, flags, _ := strings.Cut(append(s.Warnings, "")[0], "; if not, pass ")
			if flags != form.guesses || len(s.Warnings) > len(besideGuesses(s))+1 {
				t.Errorf("warnings %q, want a first one for %q", s.Warnings, form.guesses)
			}
		})
	}
}

func TestADoubtfulValueIsAQuestion(t *testing.T) {
	for name, c := range map[string]struct {
		text    string
		choices []string
	}{
		"an unknown name among others": {rowsUnder("time,pid,rid", "$U,7,$V"), []string{"rid", "none"}},
		"times":                        {thirty("GET\t$U000\t$U250", "\n"), []string{"none", "3"}},
		"nothing but zeros":            {rowsUnder("time,bytes,hits", "$T,0,$V"), []string{"hits", "bytes"}},
		"mostly empty":                 {rowsUnder("time,bytes,packets", "$T,,$V") + "1780141800,5,1\n", []string{"packets", "bytes"}},
		"a level":                      {rowsUnder("time,mem_used_bytes,requests", "$T,8$V,$V"), []string{"requests", "mem_used_bytes"}},
		"two series":                   {twoSeries, []string{"list=.a", "list=.b"}},
	} {
		_, err := loadText(t, c.text, Options{})
		if choice, ok := errors.AsType[*ChoiceError](err); !ok || !slices.Equal(choice.Choices, c.choices) {
			t.Errorf("%s: got %v, want the choices %v", name, err, c.choices)
		}
	}
}

func TestUnlikeColumnsAreNotAdded(t *testing.T) {
	_, err := loadText(t, rowsUnder("time,bytes,packets", "$T,$V,1"), Options{ValueCol: "bytes+packets"})
	checkError(t, err, "different units")
}

func TestAnAbsurdRateIsADoubt(t *testing.T) {
	s, err := loadText(t, rowsUnder("time,TB", "$T,$V00"), Options{})
	if err != nil {
		t.Fatal(err)
	}
	checkWarning(t, s, "beyond any link's")
}
