package sample

import (
	"archive/zip"
	"fmt"
	"strings"
	"testing"
	"time"
)

const (
	dstatNet   = `"net/total",` + "\n" + `"recv","send"` + "\n"
	nginxStart = `192.0.2.1 - - [20/Jan/2026:10:00:0%d +0000] "GET / HTTP/1.1" `
)

// manualForms are layouts and units that the tools' manuals describe.
var manualForms = []struct {
	name, text string
	want       []float64
}{
	{"dool", `"dool 1.3.2 CSV output"` + "\n" + dstatNet + eachRow("%d,%d\n", 80, 160), []float64{10, 20}},
	{"dool --bytes", `"dool 1.3.2 CSV output"` + "\n" + `"Cmdline:","dool --bytes -n"` + "\n" + dstatNet + eachRow("%d,%d\n", 9, 80, 160), []float64{80, 160}},
	{"dool 1.2", `"dool 1.2.0 CSV output"` + "\n" + dstatNet + eachRow("%d,%d\n", 80, 160), []float64{80, 160}},
	{"dool's screen", "┄net/total┄ ┄┄procs┄┄\n recv  send│run blk\n 800b   16K│  1   0\n   0  8000b│  1   0\n", []float64{2000, 1000}},
	{"dool's screen in bytes", "┄net/total┄\n recv  send\n 800B   16k\n   0  8000B\n", []float64{16384, 8000}},
	{"iostat -xh", linuxBanner + eachRow(" r/s rkB/s %%rrqm Device\n%d.00 1.0k 0.0%% sda\n\n w/s wkB/s Device\n1.00 %d.0M sda\n\n f/s %%util Device\n0.00 1.0%% sda\n\n\n", 9, 2, 1),
		[]float64{2 << 20, 1 << 20}},
	{"iostat in blocks", linuxBanner + eachRow("Device: tps Blk_read/s Blk_wrtn/s\nsda %d.00 0.00 %d.00\n\n", 9, 2, 1), []float64{1024, 512}},
	{"iostat -z with no banner", eachRow("Device tps kB_read/s kB_wrtn/s\nsd%[2]d 1.00 0.00 %[2]d.00\n\n", 1, 7, 1, 1, 7), []float64{0, 7168, 0, 0, 7168}},
	{"vmstat with no heading", eachRow("%d 0 0 9 9 9 0 0 1 %d 50 60 5 5 90 0 0\n", 2, 5), []float64{2048, 5120}},
	{"sar -d", "10:00:00 DEV tps rkB/s wkB/s await\n" + eachRow("10:00:0%[1]d sda 1.00 1.00 %[2]d.00 0.10\n", 2, 5, 3), []float64{2048, 5120, 3072}},
	{"sar through grep", eachRow("10:00:0%d eth0 9.00 9.00 %d.00 1.00 0.00 0.00 0.00 0.00\n", 2, 5, 3), []float64{2048, 5120, 3072}},
	{"sadf -- -b", eachRow("box\t1\t170000000%[1]d\t-\tbread/s\t%[2]d.00\nbox\t1\t170000000%[1]d\t-\tbwrtn/s\t1.00\n", 2, 5, 3), []float64{1024, 2560, 1536}},
	{"nfdump -b", "Date first seen Duration Proto Src IP Addr:Port Dst IP Addr:Port Out Pkt In Pkt Out Byte In Byte Flows\n" +
		"2026-01-20 10:00:00.000 2.000 TCP 192.0.2.1:1 <-> 192.0.2.2:2 9 9 1.2 M 400 2\n", []float64{600200, 600200}},
	{"fio's jobs in one log", eachRow("%d100, %d, 0, 0, 0\n", 1, 2, 3, 4) + eachRow("%d101, %d, 0, 0, 0\n", 1, 1, 1, 1), []float64{2048, 3072, 4096, 5120}},
	{"nginx, at the starts", fmt.Sprintf(nginxStart+`200 5 "-" "a \" b" 0.004`+"\n"+nginxStart+`0 7 "-" "a" 0.400`+"\n"+nginxStart+`200 9 "-" "a" 2.700`+"\n", 0, 2, 4),
		[]float64{5, 9, 7}},
	{"Squid, at the starts", "1700000000.500 500 a TCP_MISS/200 5 GET /\n1700000002.500 1 a TCP_MISS/200 7 GET /\n1700000002.600 2500 a TCP_MISS/200 9 GET /\n", []float64{14, 0, 7}},
	{"tcpdump of VXLAN", eachRow("170000000%d.000000 IP 192.0.2.1.5 > 192.0.2.2.4789: VXLAN, flags [I] (0x08), vni 1\nIP 10.0.0.1.1 > 10.0.0.2.2: UDP, length %d\n", 58, 70), []float64{58, 70}},
}

func TestFormsFromTheManuals(t *testing.T) {
	for _, form := range manualForms {
		t.Run(form.name, func(t *testing.T) {
			s := mustLoad(t, perSecond, writeFile(t, "log", form.text))
			checkValues(t, s, form.want...)
			if said := strings.Join(s.Warnings, "\n"); strings.Contains(said, "order") {
				t.Error(said)
			}
		})
	}
}

func sadfOf(host string, start, step, rows, rate int) string {
	return sadfHeader + eachLine(rows, func(i int) string {
		return fmt.Sprintf("%s;%d;%d;eth0;1.00;1.00;%d.00;0.00", host, step, 1700000000+start+(i+1)*step, rate)
	})
}

func TestRatesCountForTheirOwnIntervals(t *testing.T) {
	const minute = 60 * 1024
	first := writeFile(t, "a", sadfOf("a", 0, 60, 4, 1))
	checkValues(t, mustLoad(t, Options{}, first, writeFile(t, "b", sadfOf("b", 61, 60, 4, 2))), minute, 3*minute, 3*minute, 3*minute, 2*minute)
	checkValues(t, mustLoad(t, Options{}, first, writeFile(t, "b", sadfOf("b", 0, 10, 12, 2))), 3*minute, 3*minute, minute, minute)
	changing := writeFile(t, "a", sadfOf("a", 0, 60, 4, 1)+sadfOf("a", 240, 10, 12, 2))
	checkValues(t, mustLoad(t, Options{}, changing), minute, minute, minute, minute, 2*minute, 2*minute)
}

func TestTheRepeatedHourFollowsTheFirst(t *testing.T) {
	for _, c := range []struct {
		day, clocks, warning string
		slots                int
	}{
		{"2026-10-25", "01:00 01:30 02:00 02:30 02:00 02:30 03:00", "comes twice", 7},
		{"2026-10-25", "03:30 03:00 02:30 02:00 02:30 02:00 01:30", "comes twice", 7},
		{"2026-11-01", "00:00 00:30 01:00 01:30 01:00 01:30 02:00", "comes twice", 7},
		{"2026-10-25", "00:00 01:00 02:00 02:00 03:00 04:00", "comes twice", 6},
		{"2026-10-25", "01:00 01:30 02:00 02:30 03:00", "", 5},
		{"2026-10-25", "00:00 00:00 01:00 01:00 02:00 02:00 03:00 03:00", "same step", 4},
		{"2026-10-25", "01:00Z 01:30Z 02:00Z 02:30Z 02:00Z 02:30Z 03:00Z", "same step", 5},
		{"2026-10-20", "01:00 01:30 02:00 02:30 02:00 02:30 03:00", "same step", 5},
	} {
		text := "time,bytes\n"
		for clock := range strings.FieldsSeq(c.clocks) {
			text += c.day + " " + clock + ",5\n"
		}
		s := mustLoad(t, Options{Kind: "series"}, writeFile(t, "local", text))
		checkWarning(t, s, c.warning)
		if len(s.Values) != c.slots {
			t.Errorf("%s %s gives %v", c.day, c.clocks, s.Values)
		}
	}
}

func TestUnitRequestsCountsRows(t *testing.T) {
	log := writeFile(t, "log", eachRow(nginxStart+"200 %d\n", 500, 600, 700))
	checkValues(t, mustLoad(t, Options{Unit: "requests", Slot: time.Second}, log), 1, 1, 1)
	_, err := loadText(t, "time,bytes\n"+eachRow("170000000%d,%d\n", 500, 600, 700), Options{Unit: "requests"})
	checkError(t, err, "--value-col none")
}

func TestBloatedWorkbooksAreRefused(t *testing.T) {
	for name, text := range map[string]string{
		"xl/sharedStrings.xml":     strings.Repeat("<si><t>a</t></si>", 500000),
		"xl/styles.xml":            strings.Repeat("<xf/>", 1000000),
		"xl/worksheets/sheet1.xml": strings.Repeat(" ", 30<<20),
	} {
		var file strings.Builder
		archive := zip.NewWriter(&file)
		_, _ = archive.Create("xl/workbook.xml")
		part, _ := archive.Create(name)
		fmt.Fprint(part, text)
		archive.Close()
		_, err := loadText(t, file.String(), Options{})
		checkError(t, err, "far more", "CSV")
	}
}
