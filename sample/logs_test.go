package sample

import (
	"archive/zip"
	"bytes"
	"fmt"
	"strings"
	"testing"
	"time"
)

const (
	udpLine = "IP 192.0.2.1.40 > 192.0.2.2.41: UDP, length "
	ns3Path = " /NodeList/%d/DeviceList/1/$ns3::PointToPointNetDevice/TxQueue/Enqueue ns3::PppHeader (IP (0x0021)) ns3::Ipv4Header (tos 0x0 id 0 protocol 17 length: %d 192.0.2.1 > 192.0.2.2) ns3::UdpHeader (length: 9 1 > 9)\n"
	k6Point = `{"type":"Point","metric":"%s","data":{"time":"2026-01-01T00:00:0%d.25Z","value":%d,"tags":null}}` + "\n"
	k6Rows  = "metric_name,timestamp,metric_value,extra_tags\nhttp_reqs,1700000000,1.0,\ndata_sent,1700000000,70.0,\nhttp_reqs,1700000000,1.0,\nvus,1700000001,9.0,\nhttp_reqs,1700000002,1.0,\ndata_sent,1700000002,30.0,\n"
	fioRows = "1000, 4, 0, 0, 0\n1000, 1, 1, 0, 0\n2000, 8, 0, 0, 0\n2000, 1, 1, 0, 0\n3000, 2, 0, 0, 0\n3000, 1, 1, 0, 0\n"
)

// logForms are read in slots of one second.
var logForms = []struct {
	name, text, unit, warning string
	opt                       Options
	want                      []float64
}{
	{name: "tcpdump -v -#", warning: "link's header", opt: Options{Src: "192.0.2.1"}, want: []float64{128, 0, 48}, text: "" +
		"    1  10:00:00.1 IP (tos 0x0, id 1, proto UDP (17), length 128)\n    192.0.2.1.40 > 192.0.2.2.41: UDP, length 100\n" +
		"    2  10:00:01.1 IP (tos 0x0, id 2, proto UDP (17), length 38)\n    192.0.2.2.41 > 192.0.2.1.40: UDP, length 10\n" +
		"    3  10:00:02.2 IP (tos 0x0, id 3, proto UDP (17), length 48)\n    192.0.2.1.40 > 192.0.2.2.41: UDP, length 20\n"},
	{name: "tcpdump -v, IPv6", warning: "dropped 7 packets", want: []float64{68, 68}, text: "" +
		"10:00:00.1 IP6 (hlim 64, next-header UDP (17) payload length: 28) 2001:db8::1.40 > 2001:db8::2.41: UDP, length 20\n" +
		"10:00:01.2 IP6 (hlim 64, next-header UDP (17) payload length: 28) 2001:db8::1.40 > 2001:db8::2.41: UDP, length 20\n^C\n2 packets captured\n7 packets dropped by kernel\n"},
	{name: "tcpdump -ttt", warning: "without -e", want: []float64{3, 4, 8},
		text: " 00:00:00.000000 " + udpLine + "1\n 00:00:00.900000 " + udpLine + "2\n 00:00:00.200000 " + udpLine + "4\n 00:00:01.000000 " + udpLine + "8\n"},
	{name: "tcpdump -ttttt", warning: "without -e", want: []float64{3, 4},
		text: " 00:00:00.000000 " + udpLine + "1\n 00:00:00.900000 " + udpLine + "2\n 00:00:01.200000 " + udpLine + "4\n"},
	{name: "tcpdump -A", warning: "without -e", want: []float64{1, 2},
		text: "10:00:00.000000 " + udpLine + "1\nE..(\n12 34\n\n10:00:01.100000 " + udpLine + "2\nE..(\nHost: a\nlength 9\n"},
	{name: "tcpdump -i any", warning: "left out 1 packet seen again", want: []float64{100, 100}, text: anyInterface},
	{name: "tcpdump, one interface", warning: "without -e", opt: Options{Where: []string{"interface=eth1"}}, want: []float64{100, 100}, text: anyInterface},
	{name: "iperf3", warning: "spread", want: []float64{3072, 1 << 20, 512}, text: `Connecting to host 192.0.2.2, port 5201
[  5]   0.00-1.00   sec  9.00 KBytes  1 Kbits/sec    0    669 KBytes  (omitted)
[  5]   0.00-1.00   sec  1.00 KBytes  1 Kbits/sec    0    669 KBytes
[  7]   0.00-1.00   sec  2.00 KBytes  1 Kbits/sec    0    669 KBytes
[SUM]   0.00-1.00   sec  3.00 KBytes  1 Kbits/sec    0
[  5]   1.00-2.00   sec  1.00 MBytes  1 Kbits/sec    0    669 KBytes
[  7]   1.00-2.00   sec  0.00 Bytes  1 Kbits/sec    0    669 KBytes
[  5]   2.00-3.00   sec   512 Bytes  1 Kbits/sec    0    669 KBytes
[  5]   0.00-3.00   sec  1.00 MBytes  1 Kbits/sec    0   sender
Server output:
[  5]   0.00-1.00   sec  1.00 KBytes  1 Kbits/sec
`},
	{name: "iperf3 --bidir", warning: "spread", want: []float64{5, 6, 7}, text: `[  5][TX-C]   0.00-1.00   sec  1 Bytes  8 bits/sec
[  7][RX-C]   0.00-1.00   sec  5 Bytes  8 bits/sec
[  5][TX-C]   1.00-2.00   sec  1 Bytes  8 bits/sec
[  7][RX-C]   1.00-2.00   sec  6 Bytes  8 bits/sec
[  7][RX-C]   2.00-3.00   sec  7 Bytes  8 bits/sec
`},
	{name: "iperf2, two tests", warning: "spread", want: []float64{1, 2, 4, 5}, text: `[  3]  0.0- 1.0 sec  1.00 Bytes  8 bits/sec
[  3]  1.0- 2.0 sec  2.00 Bytes  8 bits/sec
[  3]  0.0- 2.0 sec  3.00 Bytes  8 bits/sec
[  3] Server Report:
[  3]  0.0- 1.9 sec  3.00 Bytes  8 bits/sec   0.01 ms    0/  893 (0%)
[  4]  0.0- 1.0 sec  4.00 Bytes  8 bits/sec
[  4]  1.0- 2.0 sec  5.00 Bytes  8 bits/sec
`},
	{name: "iperf 2.2 CSV", warning: "spread", want: []float64{10, 20, 30}, text: `time,srcaddress,srcport,dstaddr,dstport,transferid,istart,iend,bytes,speed
+0100:20260101000001.5,192.0.2.1,40000,192.0.2.2,5001,1,0.0,1.0,10,80
+0100:20260101000001.5,192.0.2.1,0,192.0.2.2,5001,-1,0.0,1.0,10,80
+0100:20260101000002.5,192.0.2.1,40000,192.0.2.2,5001,1,1.0,2.0,20,160
+0100:20260101000003.5,192.0.2.1,40000,192.0.2.2,5001,1,2.0,3.0,30,240
+0100:20260101000003.5,192.0.2.1,40000,192.0.2.2,5001,1,0.0,3.0,60,160
`},
	{name: "k6 CSV", unit: "requests", want: []float64{2, 0, 1}, text: k6Rows},
	{name: "k6 bytes", opt: Options{Where: []string{"metric_name=data_sent"}}, want: []float64{70, 0, 30}, text: k6Rows},
	{name: "k6 JSON", unit: "requests", want: []float64{1, 0, 1}, text: `{"type":"Metric","data":{"name":"http_reqs"},"metric":"http_reqs"}` + "\n" +
		fmt.Sprintf(k6Point+k6Point+k6Point, "http_reqs", 0, 1, "data_sent", 1, 50, "http_reqs", 2, 1)},
	{name: "Locust", unit: "requests", want: []float64{5, 7, 1}, text: "Timestamp,Type,Name,Requests/s,Total Request Count\n1700000000,,Aggregated,0,0\n" +
		"1700000001,GET,/a,0,2\n1700000001,,Aggregated,0,5\n1700000002,GET,/a,1,4\n1700000002,,Aggregated,3,12\n1700000003,,Aggregated,4,13\n"},
	{name: "JMeter", want: []float64{900, 0, 50}, text: "timeStamp,elapsed,label,responseMessage,bytes,sentBytes\n1700000000000,9,home,OK,900,1\n" +
		"1700000000000,4,home-0,Found,100,1\n1700000000004,5,home-1,OK,800,1\n1700000002100,5,step-1,OK,50,1\n" +
		"1700000000000,20,visit,\"Number of samples in transaction : 2, number of failing samples : 0\",950,2\n"},
	{name: "JMeter with no header", want: []float64{900, 50}, text: "1700000000000,9,home,200,OK,T 1-1,text,true,,900,3\n1700000001100,9,home,500,No,T 1-1,text,false,,50,3\n"},
	{name: "HAProxy", warning: "left out", want: []float64{300, 40}, text: `Jan  1 00:00:00 lb haproxy[1]: Proxy web started.
Jan  1 00:00:00 lb haproxy[1]: 192.0.2.1:40 [01/Jan/2026:00:00:00.100] web~ pool/a 0/0/1/2/+3 200 +100 - - ---- 1/1/1/1/0 0/0 "GET / HTTP/1.1"
192.0.2.1:41 [01/Jan/2026:00:00:00.300] web web/<NOSRV> -1/-1/-1/-1/8 -1 200 - - CR-- 1/1/1/1/0 0/0 "<BADREQ>"
192.0.2.1:43 [01/Jan/2026:00:00:00.400] web/1: SSL handshake failure
2001:db8::1:42 [01/Jan/2026:00:00:01.200] db pool/b 0/0/5007 40 -- 0/0/0/0/3 0/0
`},
	{name: "fio_bw.1.log", want: []float64{4096, 8192, 2048}, text: fioRows},
	{name: "fio_iops.1.log", unit: "requests", want: []float64{4, 8, 2}, text: fioRows},
	{name: "both_bw.log", want: []float64{4096, 8192, 2048}, text: "1000, 4, 9, 1, 0, 0\n2000, 8, 9, 1, 0, 0\n3000, 2, 5, 1, 0, 0\n"},
	{name: "fio, renamed", warning: "IOPS", want: []float64{4096, 8192, 2048}, text: fioRows},
	{name: "fio_clat.1.log", want: []float64{4608, 4096}, text: "0, 81234, 0, 4096, 0\n1, 91234, 1, 512, 0\n1002, 7123, 0, 4096, 0\n"},
	{name: "Mahimahi", unit: "packets", want: []float64{100, 100}, text: deliveries()},
	{name: "Mahimahi in bytes", opt: Options{Unit: "bytes"}, want: []float64{150000, 150000}, text: deliveries()},
	{name: "mm-link", want: []float64{1500, 60}, text: "# mahimahi mm-link (up) [a] > b\n# base timestamp: 0\n5 # 1504\n10 + 1500\n12 - 1500 2\n1020 + 60\n1020 d 1 60\n"},
	{name: "ns-2", want: []float64{1000, 500}, text: "+ 1 0 2 tcp 1000 ------- 1 0.0 3.0 0 0\n- 1 0 2 tcp 1000 ------- 1 0.0 3.0 0 0\nr 1.1 0 2 tcp 1000 ------- 1 0.0 3.0 0 0\n" +
		"+ 1.1 2 3 tcp 1000 ------- 1 0.0 3.0 0 0\n+ 2.1 2 3 cbr 500 ------- 2 1.0 3.1 0 1\nd 2.1 2 3 cbr 500 ------- 2 1.0 3.1 0 1\n"},
	{name: "ns-2 wireless", want: []float64{512, 40}, text: "M 0.0 0 (5.0, 2.0, 0.0), (20.0, 18.0), 1.0\ns 1.0 _0_ AGT  --- 0 cbr 512 [0 0 0 0]\n" +
		"s 1.0 _0_ RTR  --- 0 cbr 5320 [0 0 0 0]\nr 1.1 _1_ AGT  --- 0 cbr 532 [0 0 0 0]\ns -t 2.1 -Hs 1 -Hd -2 -Nl AGT -Is 1.0 -Id 0.0 -It ack -Il 40\n"},
	{name: "ns-3", want: []float64{540, 100}, text: fmt.Sprintf("+ 1"+ns3Path+"- 1"+ns3Path+"+ 1.5"+ns3Path+"+ 2.1"+ns3Path, 0, 540, 0, 540, 1, 60, 0, 100)},
	{name: "workbook", want: []float64{10, 20, 30}, text: workbookOf(`<row r="1"><c r="A1"><v>2026</v></c></row>`, datedRows(46000.5, 1.0/86400))},
	{name: "workbook with an empty cell", warning: "no value", want: []float64{20, 30}, text: workbookOf(strings.Replace(datedRows(46000.5, 1.0/86400), "<v>10</v>", "", 1))},
	{name: "workbook of times of day", want: []float64{10, 20, 30}, text: workbookOf(datedRows(0.25, 1.0/86400))},
}

const anyInterface = "10:00:00.1 eth0  In  " + udpLine + "100\n10:00:00.1 eth1  Out " + udpLine + "100\n" +
	"10:00:01.2 eth1  Out IP 192.0.2.9.40 > 192.0.2.1.41: UDP, length 100\n"

func deliveries() (text string) {
	for i := range 200 {
		text += fmt.Sprintln(i*10 + i*i%7)
	}
	return text
}

func datedRows(first, step float64) string {
	const text = `<c r="%s" t="inlineStr"><is><t>%s</t></is></c>`
	rows := fmt.Sprintf(`<row r="1">`+text+`</row><row r="3">`+text+text+`</row>`, "A1", "Uplink, 2026", "A3", "When", "B3", "Bytes")
	for i := range 3 {
		rows += fmt.Sprintf(`<row r="%d"><c r="A%[1]d" s="1"><v>%.11f</v></c><c r="B%[1]d"><v>%[3]d</v></c></row>`, i+4, first+float64(i)*step, 10*i+10)
	}
	return rows
}

// workbookOf writes the least that makes an xlsx file. Style 1 shows a date without its seconds.
func workbookOf(sheets ...string) string {
	const office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
	const main, relations = ` xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"`, `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">`
	var file bytes.Buffer
	archive := zip.NewWriter(&file)
	add := func(name, content string) {
		w, _ := archive.Create(name)
		fmt.Fprint(w, content)
	}
	var listed, targets string
	for i, rows := range sheets {
		add(fmt.Sprintf("xl/worksheets/sheet%d.xml", i+1), "<worksheet"+main+"><sheetData>"+rows+"</sheetData></worksheet>")
		listed += fmt.Sprintf(`<sheet name="S%d" sheetId="%[1]d" r:id="r%[1]d"/>`, i+1)
		targets += fmt.Sprintf(`<Relationship Id="r%d" Type="%s/worksheet" Target="worksheets/sheet%[1]d.xml"/>`, i+1, office)
	}
	add("_rels/.rels", relations+`<Relationship Id="r" Type="`+office+`/officeDocument" Target="xl/workbook.xml"/></Relationships>`)
	add("xl/workbook.xml", "<workbook"+main+` xmlns:r="`+office+`"><sheets>`+listed+"</sheets></workbook>")
	add("xl/_rels/workbook.xml.rels", relations+targets+"</Relationships>")
	add("xl/styles.xml", "<styleSheet"+main+`><cellXfs><xf numFmtId="0"/><xf numFmtId="22"/></cellXfs></styleSheet>`)
	_ = archive.Close()
	return file.String()
}

func TestLogsOfKnownTools(t *testing.T) {
	for _, form := range logForms {
		t.Run(form.name, func(t *testing.T) {
			form.opt.Slot = time.Second
			s := mustLoad(t, form.opt, writeFile(t, form.name, form.text))
			checkValues(t, s, form.want...)
			checkWarning(t, s, form.warning)
			if s.Unit != form.unit && (form.unit != "" || s.Unit != "bytes") {
				t.Errorf("the unit is %s (%s)", s.Unit, s.How)
			}
		})
	}
}

func TestLogsThatAreRefused(t *testing.T) {
	var bomb bytes.Buffer
	archive := zip.NewWriter(&bomb)
	_, _ = archive.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", UncompressedSize64: 1 << 40})
	_ = archive.Close()
	for _, c := range []struct{ name, text, cause string }{
		{"job_lat.1.log", fioRows, "latencies"},
		{"stats.csv", "Type,Name,Request Count,Median Response Time\nGET,/,5,20\n,Aggregated,5,20\n", "_stats_history"},
		{"untimed.txt", udpLine + "1\n" + udpLine + "2\n", "no times"},
		{"damaged.txt", "[  3] 0.0-1.0 sec 1 Bytes 8 bits/sec\n[  3] 1.0-2.0 sec ? Bytes 8 bits/sec\n[  3] 2.0-3.0 sec 3 Bytes 8 bits/sec\n", "line 2"},
		{"bomb.xlsx", bomb.String(), "256 MiB"},
		{"cut.xlsx", workbookOf(datedRows(46000, 1))[:300], "cut short"},
	} {
		_, err := Load(t.Context(), []string{writeFile(t, c.name, c.text)}, Options{}, nil)
		checkError(t, err, c.cause)
	}
}

func FuzzLogs(f *testing.F) {
	for _, form := range logForms {
		if !strings.HasPrefix(form.name, "workbook") {
			f.Add(form.text, false)
		}
	}
	f.Add(datedRows(46000.5, 0.01), true)
	f.Fuzz(func(t *testing.T, text string, isSheet bool) {
		if isSheet {
			text = workbookOf(text)
		}
		if s, err := loadText(t, text, Options{}); err == nil && len(s.Values) == 0 {
			t.Errorf("no values and no error: %s", s.How)
		}
	})
}
