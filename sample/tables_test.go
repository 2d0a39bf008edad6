package sample

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"
)

func eachLine(n int, line func(i int) string) string {
	var text strings.Builder
	for i := range n {
		text.WriteString(line(i) + "\n")
	}
	return text.String()
}

const (
	sarBanner  = "Linux 6.1.0 (a) \t05/03/2024 \t_x86_64_\t(8 CPU)\n\n"
	sadfHeader = "# hostname;interval;timestamp;IFACE;rxpck/s;txpck/s;rxkB/s;txkB/s\n"
	dstatTop   = `"Dstat 0.7.4 CSV output"` + "\n" + `"Cmdline:","dstat -n --output f 2",,,,"Date:","31 Dec 2023 23:59:56 UTC"` + "\n\n"
)

// Each of these holds 2048, 4096 and 6144 bytes in three steps of 2 s.
var monitorForms = []struct {
	name, text   string
	opt          Options
	how, warning string
}{
	{name: "sar across noon", how: "only eth1 (--where IFACE=eth0 picks another)", text: sarBanner +
		"11:59:56 AM IFACE rxpck/s txpck/s rxkB/s txkB/s\n" + eachLine(3, func(i int) string {
		at := []string{"11:59:58 AM", "12:00:00 PM", "12:00:02 PM"}[i]
		return fmt.Sprintf("%s lo 1 1 99 99\n%[1]s eth0 1 1 0.50 0.10\n%[1]s eth1 1 1 0.10 %d.00", at, i+1)
	}) + "Average: eth1 1 1 0.10 2.00\n"},
	{name: "sar in German, with errors too", text: sarBanner + "10:00:00 IFACE rxpck/s txpck/s rxkB/s txkB/s\n" +
		eachLine(3, func(i int) string { return fmt.Sprintf("10:00:0%d eth0 1,00 1,00 %d,00 0,00", 2*i+2, i+1) }) +
		"Durchschn.: eth0 1,00 1,00 2,00 0,00\n\n10:00:00 IFACE rxerr/s txerr/s coll/s rxdrop/s\n10:00:02 eth0 7,00 7,00 7,00 7,00\n"},
	{name: "old sar in Chinese", text: "10时00分00秒 IFACE rxpck/s txpck/s rxbyt/s txbyt/s\n" +
		eachLine(3, func(i int) string { return fmt.Sprintf("10时00分0%d秒 eth0 1 1 %d 0", 2*i+2, 1024*(i+1)) })},
	{name: "sar -h", text: "10:00:00 rxpck/s txpck/s rxkB/s txkB/s %ifutil IFACE\n" +
		eachLine(3, func(i int) string { return fmt.Sprintf("10:00:0%d 1 1 %d.0k 0.0k 0.0%% eth0", 2*i+2, i+1) })},
	{name: "sar -A", text: sarBanner + "10:00:00 CPU %usr %idle\n" + strings.Repeat("10:00:02 all 1.00 99.00\n", 12000) +
		"\n10:00:00 IFACE rxpck/s txpck/s rxkB/s txkB/s\n" + eachLine(3, func(i int) string { return fmt.Sprintf("10:00:0%d eth0 1 1 %d 0", 2*i+2, i+1) })},
	{name: "sadf with a restart and errors", text: "a;-1;1700000000;LINUX-RESTART\t(8 CPU)\n" + sadfHeader +
		eachLine(3, func(i int) string { return fmt.Sprintf("a;2;170000000%d;eth0;1;1;%d,00;0", 2*i, i+1) }) +
		"# hostname;interval;timestamp;IFACE;rxerr/s;txerr/s;coll/s;rxdrop/s\na;2;1700000002;eth0;7;7;7;7\n"},
	{name: "flags override a tool", opt: Options{ValueCol: "txkB/s", Where: []string{"iface=lo"}}, text: sadfHeader +
		eachLine(3, func(i int) string {
			return fmt.Sprintf("a;2;170000000%d;eth0;1;1;50;60\na;2;170000000%[1]d;lo;1;1;9;%d", 2*i, i+1)
		})},
	{name: "dstat at new year", text: dstatTop + `"system","dsk/total",,"net/total",` + "\n" + `"time","read","writ","recv","send"` +
		"\n31-12 23:59:56,9e9,0,0,0\n31-12 23:59:58,9e9,0,1024,1\n01-01 00:00:00,9e9,0,2048,1\n01-01 00:00:02,9e9,0,3072,1\n"},
	{name: "dstat with no clock", text: dstatTop + `"net/eth0",,"net/lo",` + "\n" + `"recv","send","recv","send"` +
		"\n0,0,0,0\n1,1024,9e9,9e9\n1,2048,9e9,9e9\n1,3072,9e9,9e9\n"},
	{name: "pcp-dstat", text: `"epoch","net/total",` + "\n" + `"epoch","net/total:recv","net/total:send"` +
		"\n1700000000,,\n1700000002,1024,1\n1700000004,2048,1\n1700000006,3072,1\n", warning: "no value"},
	{name: "dstat's screen", text: "----system---- -net/total-\n     time     | recv  send\n" +
		"20-08 02:01:02|1024B    0 \n20-08 02:01:04|   2k   60B\n20-08 02:01:06|   3k   60B\n"},
	{name: "ifstat -b -T", text: "  Time  eth0  Total\nHH:MM:SS  Kbps in  Kbps out  Kbps in  Kbps out\n" +
		eachLine(3, func(i int) string { return fmt.Sprintf("07:00:0%d 0.10 %d.00 99.00 99.00", 2*i, 8*(i+1)) })},
	{name: "bwm-ng", text: eachLine(3, func(i int) string {
		return fmt.Sprintf("170000000%d;eth0;0.00;%d.00;%[2]d.00;%d;0;1;1;2;1;1;0;0;0;0\n170000000%[1]d;total;0.00;9000.00;9000.00;18000;0;1;1;2;1;1;0;0;0;0",
			2*i, 1024*(i+1), 2048*(i+1))
	})},
	{name: "bwm-ng -T sum", text: eachLine(4, func(i int) string {
		return fmt.Sprintf("170000000%d;eth0;0;%d;%[2]d;1;1;2;0;0", 2*i, 1024*i*(i+1))
	})},
	{name: "groups over names, with spaces", opt: Options{ValueCol: "eth1 in"}, text: "  eth0  eth1\ntime in out in out\n0 1 1 2048 1\n2 1 1 4096 1\n4 1 1 6144 1\n"},
	{name: "a query's start beside the time", text: "_start,_time,_value\n" +
		eachLine(3, func(i int) string {
			return fmt.Sprintf("2025-01-01T00:00:00Z,2025-01-01T00:00:0%dZ,%d", 2*i, 2048*(i+1))
		})},
	{name: "netdata", text: "time,received,sent\n1700000004,1,-24.576\n1700000002,1,-16.384\n1700000000,1,-8.192\n"},
	{name: "rrdtool fetch", warning: "no value", text: "   INOCTETS  INERRORS\n\n1700000000: 1,0240000000e+03 9,0000000000e+09\n" +
		"1700000002: 2,0480000000e+03 -nan\n1700000004: 3,0720000000e+03 nan\n1700000006: -nan -nan\n"},
	{name: "Cacti", text: "\"Title\",\"a - 100 Mbit/s\"\n\"Vertical Label\",\"bytes per second\"\n\"Step\",\"2\"\n\"\"\n\"Date\",\"Inbound\",\"Outbound\"\n" +
		eachLine(3, func(i int) string { return fmt.Sprintf(`"2025-02-03 07:30:0%d","1","%d"`, 2*i, 1024*(i+1)) })},
	{name: "PRTG in German", text: "Datum Zeit;Datum Zeit(RAW);Eingehend (Volumen);Eingehend (Volumen)(RAW)\n" +
		eachLine(3, func(i int) string {
			return fmt.Sprintf("x;%.10f;%d KByte;%d.0000", 45755+float64(2*i)/86400, 2*(i+1), 2048*(i+1))
		})},
	{name: "Grafana by rows", text: "Series;Time;Value\n" + eachLine(6, func(i int) string {
		return fmt.Sprintf("%s;2025-10-03T05:52:0%d.000Z;%d", []string{"a", "b"}[i/3], i%3*2, 1+i/3*(2048*(i%3+1)-1))
	})},
	{name: "Grafana's rates from Prometheus", text: `"Time","{device=""a""}"` + "\n1700000000000,1024\n1700000002000,2048\n1700000004000,3072\n"},
	{name: "Grafana by columns", text: "Time,a,b\n" +
		eachLine(3, func(i int) string { return fmt.Sprintf("2025-06-15 02:13:0%d,900 B/s,%d KiB/s", 2*i, i+1) })},

	{name: "a rate after a direction", text: "time,wKiB/s\n0,1\n2,2\n4,3\n"},
	{name: "a rate with no slash", text: "time,kib_s\n0,1\n2,2\n4,3\n"},
	{name: "a recording rule", text: "time,bytes:irate5m\n0,1024\n2,2048\n4,3072\n"},
	{name: "a unit in the title", how: "unit from the title", text: "Uplink of 100 Mbit/s, traffic in KiB/s\ntime,a\n0,1\n2,2\n4,3\n"},
	{name: "a quantity in the title", how: "assumed", text: "# a link of 100 Mbit/s\ntime,a\n0,2048\n2,4096\n4,6144\n"},
	{name: "a unit in the label", opt: Options{Where: []string{"metric=rx_KiB/s"}}, text: "time,metric,value\n0,rx_KiB/s,1\n0,cpu,5\n2,rx_KiB/s,2\n4,rx_KiB/s,3\n"},
	{name: "groups over names", opt: Options{ValueCol: "eth1 bytes"}, text: ",eth0,,eth1,\ntime,bytes,drops,bytes,drops\n0,1,0,2048,0\n2,1,0,4096,0\n4,1,0,6144,0\n"},
	{name: "drawn below the axis", warning: "signs were dropped", text: "time,bytes\n0,-2048\n2,-4096\n4,-6144\n"},
	{name: "a total row, asked for", opt: Options{Where: []string{"host=total"}}, text: "host,time,bytes\n" +
		eachLine(3, func(i int) string { return fmt.Sprintf("a,%d,1\ntotal,%[1]d,%d", 2*i, 2048*(i+1)) })},
	{name: "messages among the rows", warning: "2 rows (the first on line 2) of another shape", text: "0 2048\nlink is up at 100 Mbit\n2 4096\n3 carrier was lost\n4 6144\n"},
}

func TestMonitorsAndTheirUnits(t *testing.T) {
	for _, form := range monitorForms {
		t.Run(form.name, func(t *testing.T) {
			s, err := loadText(t, form.text, form.opt)
			if err != nil {
				t.Fatal(err)
			}
			checkValues(t, s, 2048, 4096, 6144)
			checkWarning(t, s, form.warning)
			if s.Slot != 2*time.Second || s.Unit != "bytes" || !strings.Contains(s.How, form.how) {
				t.Errorf("%s in slots of %v, read as %s", s.Unit, s.Slot, s.How)
			}
		})
	}
}

func TestSeveralSeriesAreAskedAbout(t *testing.T) {
	const long = 3000 // rows, which is more than the layout is judged from
	for name, c := range map[string]struct {
		text    string
		choices []string
		first   float64
	}{
		"interleaved": {"time,if,bytes\n" + eachLine(30, func(i int) string { return fmt.Sprintf("%d,lo,90\n%[1]d,a,1\n%[1]d,b,2", i) }),
			[]string{"if=b", "if=a", "if=lo"}, 60},
		"numbered": {"time,port,bytes\n" + eachLine(30, func(i int) string { return fmt.Sprintf("%d,1,1\n%[1]d,2,2", i) }),
			[]string{"port=2", "port=1"}, 60},
		"with a total": {eachLine(30, func(i int) string { return fmt.Sprintf("%d a 1\n%[1]d b 2\n%[1]d all 3", 5*i) }),
			[]string{"2=all", "2=b", "2=a"}, 90},
		"polled in turn": {"time,host,bytes\n" + eachLine(30, func(i int) string { return fmt.Sprintf("%d,a,%d\n%d,b,1", 10*i, 2+i%2, 10*i+5) }),
			[]string{"host=a", "host=b"}, 75},
		"one after another": {"time,site,bytes\n" + eachLine(2*long, func(i int) string { return fmt.Sprintf("%d,%c,%d", i%long, 'a'+i/long, 1+i/long) }),
			[]string{"site=b", "site=a"}, 2 * long},
		"counters": {"time,ifIndex,ifInOctets\n" + eachLine(30, func(i int) string { return fmt.Sprintf("%d,1,%d\n%d,2,%d", 60*i, i, 60*i+1, 9*i) }),
			[]string{"ifIndex=2", "ifIndex=1"}, 29 * 9},
		"uneven polls": {"time,x,bytes\n" + eachLine(30, func(i int) string { return fmt.Sprintf("%d,a,1\n%[1]d,b,2", i*i) }),
			[]string{"x=b", "x=a"}, 60},
		"no clock": {"iface,bytes\n" + strings.Repeat("a,1\nb,2\n", 5), []string{"iface=b", "iface=a"}, 10},
		"thousands": {"time,iface,bytes\n" + eachLine(6000, func(i int) string { return fmt.Sprintf("%d,e%d,%[2]d", i/1500, i%1500) }),
			strings.Fields("iface=e1499 iface=e1498 iface=e1497 iface=e1496 iface=e1495 iface=e1494 iface=e1493 iface=e1492"), 4 * 1499},
		"metrics at any time": {`{"t":0.1,"metric":"a","value":5}` + "\n" + eachLine(5, func(i int) string { return fmt.Sprintf(`{"t":%d,"metric":"b","value":2}`, i*i) }),
			[]string{"metric=b", "metric=a"}, 10},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := loadText(t, c.text, Options{})
			choice, asked := errors.AsType[*ChoiceError](err)
			if !asked || !slices.Equal(choice.Choices, c.choices) {
				t.Fatalf("got %v, want the choices %v", err, c.choices)
			}
			if got := total(mustLoad(t, Options{}.With(choice.Flag, choice.Choices[0]), writeFile(t, "trace", c.text))); got != c.first {
				t.Errorf("the first choice gives %v, want %v", got, c.first)
			}
		})
	}
}

func TestLabelsAloneMakeNoSeries(t *testing.T) {
	for name, line := range map[string]func(int) string{
		"requests":        func(i int) string { return fmt.Sprintf("%.3f,h%d,1", float64(i*i)/997, i*i%7) },
		"coarse requests": func(i int) string { return fmt.Sprintf("%d,h%d,1", i/10, i*i%7) },
		"weekdays":        func(i int) string { return fmt.Sprintf("%d,day%d,1", i, i%7) },
		"a late state":    func(i int) string { return fmt.Sprintf("%d,state%d,1", i, i/2500*(i%2)) },
	} {
		if s, err := loadText(t, "time,host,bytes\n"+eachLine(3000, line), Options{}); err != nil || total(s) != 3000 {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestFilesOfOneTraceShareTheirSeries(t *testing.T) {
	file := func(start, eth0, eth1 int) string {
		return writeFile(t, "sa", sadfHeader+eachLine(3, func(i int) string {
			return fmt.Sprintf("a;1;%d;eth0;1;1;%d;0\na;1;%[1]d;eth1;1;1;%[3]d;0", 1700000000+start+i, eth0, eth1)
		}))
	}
	s := mustLoad(t, Options{}, file(0, 2, 1), file(3, 1, 5))
	checkValues(t, s, 2048, 2048, 2048, 1024, 1024, 1024)
	checkWarning(t, s, `"a eth1" carries more`)
}

func TestUnknownAndNegativeValuesInASeries(t *testing.T) {
	s := mustLoad(t, Options{}, writeFile(t, "trace", "t,bytes\n0,5\n1,-2\n2,NaN\n3,4\n4,1\n5,#N/A\n6,1\n7,1\n8,1\n"))
	checkValues(t, s, 5, -2, 0, 4, 1, 0, 1, 1, 1)
	checkWarning(t, s, "negative work in 1 row (line 3)")
	checkWarning(t, s, "2 rows (the first on line 4) with no time or no value")
}

func TestIfstatFasterThanItsClock(t *testing.T) {
	rows := eachLine(20, func(i int) string { return fmt.Sprintf("07:00:%02d 1.00 0.00", (i+1)/2) })
	if s := mustLoad(t, Options{}, writeFile(t, "trace", "Time eth0\nHH:MM:SS KB/s in KB/s out\n"+rows)); s.Slot != time.Second/2 || total(s) != 10*1024 {
		t.Errorf("%v bytes in slots of %v", total(s), s.Slot)
	}
}

func TestOnlyColumnsThatLoadAreOffered(t *testing.T) {
	_, err := loadText(t, "time,a,b,c,hits\n"+eachLine(30, func(i int) string { return fmt.Sprintf("%d,7,%d,%d,%[3]d", i*i, i%3-1, i%5) }), Options{})
	checkError(t, err, "one of: hits, c, a, none")
}

func TestDatesOutOfRangeAreRefused(t *testing.T) {
	_, err := loadText(t, "2300-01-01,1\n2300-01-02,1\n", Options{})
	checkError(t, err, "2116")
}
