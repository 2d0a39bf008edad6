package sample

import (
	"errors"
	"fmt"
	"strings"
	"testing"
	"time"
)

// Each of these holds 400 bytes over the first 4 s, and 60 over the second and third.
var lastingForms = map[string]string{
	"duration":       "time,duration,bytes\n0,4,400\n1,2,60\n",
	"duration in ms": "time,duration_ms,bytes\n0,4000,400\n1,2000,60\n",
	"end":            "start,end,volume\n1700000000,1700000004,400\n1700000001,1700000003,60\n",
	"end first":      "end_time,start_time,bytes\n2026-01-01 00:00:03,2026-01-01 00:00:01,60\n2026-01-01 00:00:04,2026-01-01 00:00:00,400\n",
	"logged at end":  "end_time,duration,bytes\n3,2,60\n4,4,400\n",
	"over midnight":  "start,end,bytes\n23:59:58,00:00:02,400\n23:59:59,00:00:01,60\n",
	"rates":          "start,end,bytes/s\n0,4,100\n1,3,30\n",
	"JSON":           `[{"flowStartMilliseconds":1700000000000,"flowEndMilliseconds":1700000004000,"octets":400},{"flowStartMilliseconds":1700000001000,"flowEndMilliseconds":1700000003000,"octets":60}]`,
	"Zeek": "#separator \\x09\n#path\tconn\n#fields\tts\tuid\tduration\torig_ip_bytes\tresp_ip_bytes\n#types\ttime\tstring\tinterval\tcount\tcount\n" +
		"1700000001.0\tCa\t2.0\t20\t40\n1700000000.0\tCb\t4.0\t100\t300\n1700000002.0\tCc\t-\t0\t0\n#close\t2023-11-14-23-00-00\n",
	"Zeek JSON": `{"ts":"2026-01-01T00:00:02Z","orig_ip_bytes":0,"resp_ip_bytes":0}` + "\n" +
		`{"ts":"2026-01-01T00:00:00Z","duration":4,"orig_ip_bytes":100,"resp_ip_bytes":300}` + "\n" +
		`{"ts":"2026-01-01T00:00:01Z","duration":2,"orig_ip_bytes":60,"resp_ip_bytes":0}` + "\n",
	"Argus CSV": "StartTime,Dur,Proto,TotPkts,TotBytes,SrcBytes\n2026/01/01 00:00:00.0,4.0,tcp,4,400,9\n2026/01/01 00:00:00.5,9.0,man,0,7777,0\n2026/01/01 00:00:01.0,2.0,udp,1,60,9\n",
	"Argus text": "      StartTime      Flgs  Proto       SrcAddr  Sport   Dir       DstAddr  Dport        Dur   TotBytes State\n" +
		"10:00:00.000000  e s         tcp     192.0.2.1.1460      ->     192.0.2.2.139      4.000000        400   CON\n" +
		"10:00:01.000000              arp     192.0.2.1          who     192.0.2.2          2.000000         60   INT\n",
	"nfdump CSV": "ts,te,td,sa,da,sp,dp,ibyt,obyt\n2026-01-01 00:00:00,2026-01-01 00:00:04,4.000,192.0.2.1,192.0.2.2,1,2,400,0\n" +
		"2026-01-01 00:00:01,2026-01-01 00:00:03,2.000,192.0.2.1,192.0.2.2,1,2,60,0\nSummary\nflows,bytes,packets,avg_bps,avg_pps,avg_bpp\n2,460,5,920,1,92\n",
	"nfdump text as CSV": "Date first seen,Duration,Proto,Bytes\n2026-01-01 00:00:00.000,4.000,TCP, 0.4 K\n2026-01-01 00:00:01.000,2.000,TCP,60\n",
	"nfdump 1.7 CSV":     "firstSeen,duration,proto,packets,bytes,flows\n2026-01-01 00:00:00.000,4.000,6,4,400,1\n2026-01-01 00:00:01.000,2.000,6,1,60,1\n",
	"nfdump JSON": `[{"first":"2026-01-01T00:00:00.000","last":"2026-01-01T00:00:04.000","received":"2026-01-01T00:00:09.000","in_packets":4,"in_bytes":400},` +
		`{"first":"2026-01-01T00:00:01.000","last":"2026-01-01T00:00:03.000","received":"2026-01-01T00:00:09.000","in_packets":1,"in_bytes":60}]`,
	"nfdump text": "Date first seen          Duration Proto      Src IP Addr:Port          Dst IP Addr:Port   Packets    Bytes Flows\n" +
		"2026-01-01 00:00:00.000     4.000 TCP        192.0.2.1:80    ->      192.0.2.2:5000        4   0.0004 M     1\n" +
		"2026-01-01 00:00:01.000 00:00:02.000 UDP     192.0.2.1:53    ->      192.0.2.2:5001        1       60     1\n" +
		"Summary: total flows: 2, total bytes: 460\nTime window: 2026-01-01 00:00:00 - 2026-01-01 00:00:04\nSys: 0.004s flows/second: 500.0\n",
	"VPC":               vpcRecords("%s\n"),
	"VPC in CloudWatch": "timestamp,message\n" + vpcRecords("1700000000000,\"%s\"\n"),
	"VPC in JSON":       `{"events":[` + strings.TrimSuffix(vpcRecords(`{"timestamp":1700000000000,"message":"%s"},`), ",") + `],"searchedLogStreams":[{"a":1}]}`,
	"VPC, own fields":   "interface-id bytes end start\neni-a 400 1700000004 1700000000\neni-b 9 1700000004 1700000000\neni-a 60 1700000003 1700000001\n",
}

func vpcRecords(format string) string {
	return fmt.Sprintf(strings.Repeat(format, 3),
		"2 111122223333 eni-0a 192.0.2.1 192.0.2.2 1 2 6 4 400 1700000000 1700000004 ACCEPT OK",
		"2 111122223333 eni-0b - - - - - - - 1700000000 1700000060 - NODATA",
		"2 111122223333 eni-0a 192.0.2.1 192.0.2.2 1 2 6 1 60 1700000001 1700000003 REJECT OK")
}

func TestRecordsAreSpreadOverTheirDuration(t *testing.T) {
	for name, text := range lastingForms {
		t.Run(name, func(t *testing.T) {
			s, err := loadText(t, text, Options{Slot: time.Second})
			if err != nil {
				t.Fatal(err)
			}
			checkValues(t, s, 100, 130, 130, 100)
			checkWarning(t, s, "finer bursts are unseen")
			if s.Arrivals != nil || s.ItemSize != 0 || len(besideGuesses(s)) != 1 {
				t.Errorf("arrivals %v of size %g, warnings %q", s.Arrivals, s.ItemSize, s.Warnings)
			}
		})
	}
}

func rangeReply(metric, extra string, values ...float64) string {
	var pairs []string
	for i, value := range values {
		pairs = append(pairs, fmt.Sprintf(`[%d,"%v"]`, 1700000000+10*i, value))
	}
	return `{"data":{"result":[{"values":[` + strings.Join(pairs, ",") + `],"metric":{` + metric + `}}],"resultType":"matrix"}` + extra + `}`
}

func cloudWatchPage(label, status, times string) string {
	return `{"MetricDataResults":[{"Id":"m1","Label":"` + label + `","Timestamps":[` + times + `],"Values":[2,1],"StatusCode":"` + status + `"}]}` + "\n"
}

var documentForms = []struct {
	name, text string
	opt        Options
	want       []float64
	warning    string
}{
	{name: "latency is no duration", text: "time,url,duration,bytes\n0,/a,4,400\n1.5,/b,2,60\n", opt: perSecond, want: []float64{400, 60}},
	{name: "events on request", text: lastingForms["duration"], opt: Options{Kind: "events", Slot: time.Second}, want: []float64{400, 60}},
	{name: "both sides as events", text: lastingForms["Zeek JSON"], opt: Options{By: []string{"duration"}, Slot: time.Second}, want: []float64{400, 60, 0}, warning: "exaggerated"},
	{name: "regular intervals", text: "start,end,bytes\n0,5,1\n5,10,2\n10,15,3\n", want: []float64{1, 2, 3}},
	{name: "a window of flows", text: lastingForms["duration"], opt: Options{Slot: time.Second, From: time.Second, To: 2500 * time.Millisecond}, want: []float64{130, 65}, warning: "spread"},
	{name: "frequent wraps", text: "time,ifInOctets\n0,4000000000\n1,1705032704\n2,3705032704\n3,1410065408\n4,3410065408\n", want: []float64{2e9, 2e9, 2e9, 2e9}, warning: "wrapped"},
	{name: "wraps above a total", text: "time,ifInOctets\n0,4000000000\n1,1705032704\n2,3705032704\n3,1410065408\n4,3410065408\nTotal,14230196224\n", want: []float64{2e9, 2e9, 2e9, 2e9}, warning: "wrapped"},
	{name: "flows with no duration", text: "StartTime,TotBytes\n10:00:00.1,40\n10:00:01.7,50\n", opt: perSecond, want: []float64{40, 50}, warning: "no durations"},
	{name: "64-bit restart", text: "time,ifHCInOctets\n0,3000000000\n1,3400000000\n2,3800000000\n3,4200000000\n4,5\n5,9\n", want: []float64{4e8, 4e8, 4e8, 5, 4}, warning: "reset"},
	{name: "Prometheus restart", text: rangeReply(`"__name__":"b_total"`, "", 3.8e9, 4.2e9, 5), want: []float64{4e8, 5}, warning: "reset"},
	{name: "Prometheus histogram", text: rangeReply(`"__name__":"size_bytes_sum"`, "", 5, 7, 10), want: []float64{2, 3}},
	{name: "Prometheus rule", text: rangeReply(`"__name__":"job:bytes_total:irate5m","dev":"Eth0"`, `,"warnings":["store down"]`, 1, 2),
		opt: Options{Where: []string{"DEV=eth0"}}, want: []float64{10, 20}, warning: "store down"},
	{name: "Prometheus NaN", text: strings.Replace(rangeReply("", "", 1, 2, 77, 1, 2), `"77"`, `"NaN"`, 1), want: []float64{10, 20, 0, 10, 20}, warning: "no value"},
	{name: "CloudWatch pages", text: cloudWatchPage("In", "PartialData", "1700000180,1700000120") + cloudWatchPage("In", "Complete", "1700000060,1.7e9"), want: []float64{1, 2, 1, 2}},
	{name: "CloudWatch partial rate", text: cloudWatchPage("kB/s", "PartialData", "1700000060,1700000000"), want: []float64{6e4, 12e4}, warning: "partial"},
	{name: "HAR", opt: perSecond, want: []float64{50, 0, 30}, text: `{"log":{"pages":[{"id":"p"}],"entries":[
		{"startedDateTime":"2026-01-01T00:00:00Z","time":9000,"request":{"url":"/a"},"response":{"bodySize":-1,"_transferSize":50,"content":{"size":999,"text":"]\"}\\"}}},
		{"startedDateTime":"2026-01-01T00:00:02Z","time":9000,"request":{"url":"/b"},"response":{"headersSize":10,"bodySize":20}}]}}`},
	{name: "iperf3 stream", want: []float64{7, 5}, text: `{"event":"start","data":{"connected":[]}}
		{"event":"interval","data":{"sum":{"start":0,"bytes":7}}}
		{"event":"interval","data":{"sum":{"start":1.0002,"bytes":5}}}
		{"event":"end","data":{"sum_sent":{"bytes":12}}}`},
	{name: "xport JSON", want: []float64{20, 30}, text: `{"meta":{"start":1700000000,"step":10,"legend":["in","out"]},"data":[["1700000000",1,2],["1700000010",1,3]]}`},
	{name: "old xport", want: []float64{20, 30}, text: "{ about: 'RRDtool xport JSON output',\n  meta: {\n    start: 1700000000,\n    step: 10,\n" +
		"    legend: [\n      ''\n ]\n },\n  data: [\n [ 2.0e+00 ],\n [ 3.0e+00 ]\n ]\n}\n"},
	{name: "xport XML", want: []float64{20, 30}, warning: "no value", text: `<?xml version="1.0" encoding="ISO-8859-1"?><xport><meta><start>1700000000</start><step>10</step>
		<legend><entry>load</entry></legend></meta><data><row><v>2.0e+00</v></row><row><v>3.0e+00</v></row><row><v>NaN</v></row></data></xport>`},
}

func TestDocumentsAndCounters(t *testing.T) {
	for _, form := range documentForms {
		t.Run(form.name, func(t *testing.T) {
			s, err := loadText(t, form.text, form.opt)
			if err != nil {
				t.Fatal(err)
			}
			checkValues(t, s, form.want...)
			checkWarning(t, s, form.warning)
		})
	}
}

func TestRisingValuesOfAnyNameAreAskedAbout(t *testing.T) {
	var values []float64
	table := "time,eth0\n"
	for i := range 40 {
		values = append(values, float64(1e6+100*i+i%3))
		table += fmt.Sprintf("%d,%.0f\n", i, values[i]*float64(min(1, (i+1)%17)))
	}
	for _, text := range []string{table, rangeReply("", "", values...), rangeReply(`"__name__":"x"`, "", values[:6]...)} {
		_, err := loadText(t, text, Options{})
		if choice, ok := errors.AsType[*ChoiceError](err); !ok || choice.Flag != "--kind" {
			t.Errorf("got %v for %.60s", err, text)
		}
	}
}

func TestLargeAndDeepJSON(t *testing.T) {
	const rest = `{"time":1,"bytes":2}` + "\n" + `{"time":2,"bytes":3}` + "\n"
	for name, text := range map[string]string{
		"long first line": `{"time":0,"bytes":1,"note":"` + strings.Repeat("x", 900<<10) + "\"}\n" + rest,
		"deep":            `{"x":` + strings.Repeat("[", 9000) + strings.Repeat("]", 9000) + `,"time":0,"bytes":1}` + "\n" + rest,
		"set aside":       `{"note":"` + strings.Repeat(`x\"`, 6<<20) + `","values":[1,2,3],"format":1}`,
	} {
		s, err := loadText(t, text, Options{})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		checkValues(t, s, 1, 2, 3)
	}
}
