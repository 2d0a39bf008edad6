package sample

import (
	"fmt"
	"strings"
	"testing"
	"time"
)

const (
	linuxBanner = "Linux 6.1.0 (box) \t2026-01-20 \t_x86_64_\t(2 CPU)\n\n"
	sarTop      = linuxBanner + "10:00:00 IFACE rxpck/s rxkB/s txkB/s\n"
	vmstatTop   = "procs ---memory-- ---io--- -system-%s\n r  b swpd bi bo in cs%s\n"
	influxTop   = "#datatype,string,long\n,result,table,_start,_stop,_time,_value,_field\n"
	influxRow   = ",,0,2026-01-01T00:00:00Z,2026-01-01T01:00:00Z,2026-01-01T00:00:0%dZ,%d,bytes\n"
	bwmRow      = "170000000%d.5;%s;1.00;%[3]d.00;%[4]d.00;%[3]d;1;0;0;0;0;0;0;0;0;0;8;8;8;8;8\n"
)

// iostatOf writes a report for each rate, with or without the times of -t.
func iostatOf(timed bool, rates ...int) string {
	text := linuxBanner
	for i, rate := range rates {
		if timed {
			text += fmt.Sprintf("01/20/26 10:00:0%d\n", i)
		}
		text += fmt.Sprintf("avg-cpu: %%user %%system %%idle\n 1.00 2.00 97.00\n\nDevice tps kB_read/s kB_wrtn/s\nsda 1.00 1.00 0.00\nsdb 1.00 0.00 %d.00\n\n", rate)
	}
	return text
}

func eachRow(format string, values ...int) (text string) {
	for i, value := range values {
		text += fmt.Sprintf(format, i, value)
	}
	return text
}

func bwmOf(amounts ...int) (text string) {
	for i, amount := range amounts {
		text += fmt.Sprintf(bwmRow, i, "lo", 900, 901) + fmt.Sprintf(bwmRow, i, "eth0", amount, amount+1)
	}
	return text
}

var reportForms = []struct {
	name, text, how string
	want            []float64
}{
	{"iostat -t", iostatOf(true, 99, 2, 5, 3), "only sdb", []float64{2048, 5120, 3072}},
	{"iostat", iostatOf(false, 99, 2, 5, 3), "only sdb", []float64{2048, 5120, 3072}},
	{"vmstat", fmt.Sprintf(vmstatTop, "", "") + eachRow("%d 0 0 1 %d 50 60\n", 99, 2, 5), `"bo"`, []float64{2048, 5120}},
	{"vmstat -t", fmt.Sprintf(vmstatTop, " -timestamp-", " UTC") + eachRow("1 0 0 1 %[2]d 50 60 2026-01-20 10:00:0%[1]d\n", 99, 2, 5, 3), "dates", []float64{2048, 5120, 3072}},
	{"collectl", "#cpu inter KBIn PktIn KBOut PktOut\n" + eachRow("%d 790 %d 9 1 4\n", 2, 5, 3), "one row a slot", []float64{2048, 5120, 3072}},
	{"nmon", "AAA,progname,nmon\nNET,Network I/O box,lo-read-KB/s,eth0-read-KB/s,lo-write-KB/s,eth0-write-KB/s,\n" +
		eachRow("ZZZZ,T000%[1]d,10:00:0%[1]d,20-JAN-2026\nMEM,T000%[1]d,7,7\nNET,T000%[1]d,90.0,1.0,90.0,%[2]d.0,\n", 2, 5, 3), "eth0-write", []float64{2048, 5120, 3072}},
	{"blkparse", eachRow("8,0 1 1 %[1]d.000000000 7 Q W 64 + %[2]d [dd]\n8,0 1 2 %[1]d.000000900 7 C W 64 + %[2]d [0]\n8,0 1 3 %[1]d.100000000 7 Q D 64 + 999 [x]\n", 8, 2, 4) +
		"CPU1 (8,0):\n Reads Queued: 0, 0KiB\n", "as queued", []float64{4096, 1024, 2048}},
	{"sadf", eachRow("box\t1\t170000000%[1]d\teth0\trxpck/s\t70.00\nbox\t1\t170000000%[1]d\teth0\trxkB/s\t%[2]d.00\nbox\t1\t170000000%[1]d\teth0\ttxkB/s\t1.00\n", 2, 5, 3),
		"rxkB/s", []float64{2048, 5120, 3072}},
	{"bwm-ng with bits", bwmOf(20, 50, 30), "only eth0 (--where iface_name=lo picks another)", []float64{20, 50, 30}},
	{"sar -b", linuxBanner + "10:00:00 AM tps rtps wtps bread/s bwrtn/s\n" + eachRow("10:00:0%d AM 3.00 1.00 2.00 1.00 %d.00\n", 2, 5, 3) +
		"Average: 3.00 1.00 2.00 1.00 3.33\n", "bwrtn/s", []float64{1024, 2560, 1536}},
	{"sar, traffic on lo alone", sarTop + eachRow("10:00:0%[1]d eth0 0.00 0.00 0.00\n10:00:0%[1]d lo 1.00 %[2]d.00 %[2]d.00\n", 2, 5, 3),
		"only lo (--where IFACE=eth0 picks another)", []float64{2048, 5120, 3072}},
	{"ifstat, traffic on lo alone", "Time eth0 lo\nHH:MM:SS KB/s in KB/s out KB/s in KB/s out\n" + eachRow("10:00:0%[1]d 0.00 0.00 %[2]d.00 %[2]d.00\n", 2, 5, 3),
		`from "lo in`, []float64{2048, 5120, 3072}},
	{"netdata, one direction", "time,received\n1700000002,0.8\n1700000001,1.6\n1700000000,2.4\n", "netdata", []float64{300, 200, 100}},
	{"a user's own received", "time,received\n1700000000,0.8\n1700000001,1.6\n1700000002,0.4\n", "assumed", []float64{0.8, 1.6, 0.4}},
	{"a query's bounds", influxTop + eachRow(influxRow, 20, 50, 30), `"_time"`, []float64{20, 50, 30}},
	{"Squid", eachRow("170000000%d.124  17400 192.0.2.1 TCP_MISS/200 %d GET http://a.example/ - DIRECT/192.0.2.2 -\n", 20, 50, 30), "Squid", []float64{20, 50, 30}},
	{"W3C", "#Fields: date time cs-method sc-status sc-bytes cs-bytes\n" + eachRow("2026-01-20 10:00:0%d GET 200 %d 900\n", 20, 50, 30), "sc-bytes", []float64{20, 50, 30}},
	{"hey", "response-time,DNS,status-code,offset\n0.3,0,200,0.1\n0.2,0,200,0.4\n0.1,0,200,1.2\n", "requests counted", []float64{2, 1}},
	{"web log with no sizes", eachRow("192.0.2.1 - - [20/Jan/2026 10:00:0%d] \"GET /%d HTTP/1.1\" 200 -\n", 1, 2, 3), "requests counted", []float64{1, 1, 1}},
}

func TestReportsOfKnownTools(t *testing.T) {
	for _, form := range reportForms {
		for _, lineEnd := range []string{"\n", "\r\n"} {
			t.Run(form.name, func(t *testing.T) {
				s := mustLoad(t, Options{Slot: time.Second}, writeFile(t, "report", strings.ReplaceAll(form.text, "\n", lineEnd)))
				checkValues(t, s, form.want...)
				if !strings.Contains(s.How, form.how) {
					t.Errorf("the summary is %q, want one with %q", s.How, form.how)
				}
			})
		}
	}
}

func TestCollectlUnderItsBannerTwiceASecond(t *testing.T) {
	text := "waiting for 0.5 second sample...\n#Time KBIn PktIn KBOut PktOut\n" + eachRow("10:00:0%[1]d %[2]d 9 1 4\n10:00:0%[1]d 2 9 1 4\n", 8, 6, 4)
	s := mustLoad(t, Options{}, writeFile(t, "report", text))
	checkValues(t, s, 4096, 1024, 3072, 1024, 2048, 1024)
	checkWarning(t, s, "")
}

func TestTrafficThatStartsAfterLoopbackWasPicked(t *testing.T) {
	var text strings.Builder
	for i := range 4000 {
		fmt.Fprintf(&text, "%[1]s lo 1.00 9.00 9.00\n%[1]s eth0 1.00 %[2]d.00 0.00\n", time.Unix(int64(i), 0).UTC().Format(time.TimeOnly), i/3990)
	}
	checkWarning(t, mustLoad(t, Options{}, writeFile(t, "report", sarTop+text.String())), `"eth0" has traffic later`)
}

func TestVeryShortCountersAreNotSummedSilently(t *testing.T) {
	for _, values := range [][]int{{88123456, 88133456}, {1000, 2500, 2900}} {
		_, err := loadText(t, influxTop+eachRow(influxRow, values...), Options{})
		checkError(t, err, "running counter")
	}
	for _, values := range [][]int{{88123456, 88133456, 88193456}, {1000, 2500, 2900, 7000, 7100}} {
		checkWarning(t, mustLoad(t, Options{}, writeFile(t, "polls", "time,value\n"+eachRow("170000000%d,%d\n", values...))), "--kind counter")
	}
}

func TestOtherLayoutsOfSadfAreRefused(t *testing.T) {
	for _, text := range []string{
		"# hostname;interval;timestamp;IFACE;rxpck/s;rxkB/s[...]\nbox;1;1700000000;lo;1.00;2.00;eth0;1.00;2.00\n",
		"{\"sysstat\": {\n\"hosts\": [{\"statistics\": [{\"rxkB\": 1}]}]}}\n",
	} {
		_, err := loadText(t, text, Options{})
		checkError(t, err, "sadf -d")
	}
}

func FuzzReports(f *testing.F) {
	for _, form := range reportForms {
		f.Add(form.text)
	}
	for _, form := range manualForms {
		f.Add(form.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if s, err := loadText(t, text, Options{}); err == nil && len(s.Values) == 0 {
			t.Errorf("no values and no error: %s", s.How)
		}
	})
}
