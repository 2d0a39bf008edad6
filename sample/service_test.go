package sample

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"
)

// checkRequests expects each request's offset from the first, and its work, in seconds.
func checkRequests(t *testing.T, s *Series, want ...[2]float64) {
	t.Helper()
	var got [][2]float64
	for some := range s.Arrivals.Reader().Arrivals(0, s.Arrivals.Len()) {
		for _, a := range some {
			got = append(got, [2]float64{float64(a.At-s.Arrivals.First) / 1e9, a.Size})
		}
	}
	if !slices.EqualFunc(got, want, func(a, b [2]float64) bool { return math.Abs(a[0]-b[0])+math.Abs(a[1]-b[1]) < 1e-9 }) {
		t.Errorf("got %v, want %v (%s)", got, want, s.How)
	}
	if s.Unit != "seconds" || s.Arrivals.Noun != "requests" || s.Spans != nil {
		t.Errorf("%s in %s, with spans %v", s.Arrivals.Noun, s.Unit, s.Spans)
	}
	if n := strings.Count(strings.Join(s.Warnings, "\n"), "include a wait"); n != 1 {
		t.Errorf("warnings %q", s.Warnings)
	}
}

func TestServiceTimesInAnyUnit(t *testing.T) {
	for _, c := range []struct{ column, text string }{
		{"duration_s", "time,bytes,duration_s\n10,5,0.15\n11,5,90\n13,5,1.5\n"},
		{"latency_ms", "time,latency_ms\n10,150\n11,90000\n13,1.5s\n"},
		{"took", "time,took\n10,150ms\n11,1m30s\n13,1500000µs\n"},
		{"took", "time,took\n10,0:00:00.15\n11,0:01:30\n13,0:00:01.5\n"},
		{"took", "took,time\n0:00:00.15,10\n0:01:30,11\n0:00:01.5,13\n"},
		{"elapsed:us", "elapsed,ts\n150000,10\n90000000,11\n1500000,13\n"},
		{"2:s", "10 0.15\n11 90\n13 1.5\n"},
		{"dauer_s", "zeit;dauer_s\n10;0,15\n11;90\n13;1,5\n"},
		{"work_s", "gap,work_s\n4,0.15\n1,90\n2,1.5\n"},
		{"work_s", "end_time,work_s\n10.15,0.15\n14.5,1.5\n101,90\n"},
		{"work_s", "end_time,start_time,work_s\n12,10,0.15\n20,13,1.5\n200,11,90\n"},
		{"r.ms", `{"ts":10,"r":{"ms":150}}` + "\n" + `{"ts":11,"r":{"ms":90000}}` + "\n" + `{"ts":13,"r":{"ms":1500}}` + "\n"},
	} {
		s, err := loadText(t, c.text, Options{ServiceCol: c.column})
		if err != nil {
			t.Errorf("%q: %v", c.text, err)
			continue
		}
		checkRequests(t, s, [2]float64{0, 0.15}, [2]float64{1, 90}, [2]float64{3, 1.5})
	}
}

func TestRowsWithNoServiceTimeAreCounted(t *testing.T) {
	s, err := loadText(t, "time,ms\n1,100\n2,-\n3,-1\n4,\n5,0\n6,300\n", Options{ServiceCol: "ms"})
	if err != nil {
		t.Fatal(err)
	}
	checkRequests(t, s, [2]float64{0, 0.1}, [2]float64{4, 0}, [2]float64{5, 0.3})
	checkWarning(t, s, "left out 3 rows (the first on line 3) with no duration")
}

func TestAServiceTimesUnitIsNeverGuessed(t *testing.T) {
	const text = "time,elapsed\n1,100\n2,250\n"
	opt := Options{ServiceCol: "elapsed"}
	_, err := loadText(t, text, opt)
	choice, ok := errors.AsType[*ChoiceError](err)
	if !ok {
		t.Fatal(err)
	}
	s, err := loadText(t, text, opt.With(choice.Flag, choice.Choices[0]))
	if err != nil {
		t.Fatal(err)
	}
	checkRequests(t, s, [2]float64{0, 0.1}, [2]float64{1, 0.25})

	_, err = loadText(t, "time,elapsed\n"+strings.Repeat("1,5ms\n", 3000)+"2,7\n", opt)
	checkError(t, err, "line 3002", "has no unit", "--service-col elapsed:ms")
}

func TestServiceTimesRefused(t *testing.T) {
	for _, c := range []struct {
		text, want string
		opt        Options
	}{
		{"time,x\n1,1\n", "give one of them", Options{ValueCol: "x"}},
		{"time,x\n1,1\n", "leave out --unit", Options{Unit: "ms"}},
		{"time,x\n1,1\n", "leave out --kind rate", Options{Kind: "rate"}},
		{"time,x\n1,1\n", "and --service-col name the same", Options{TimeCol: "x"}},
		{"time,y\n1,1\n", "there is no column", Options{}},
		{"x\n5\n1\n", "--time-col", Options{}},
		{"time,x\n1,-1\n2,-\n", "no row has both", Options{}},
		{"time,x\n1,01:30\n2,02:10\n", "is not a duration", Options{}},
		{"time,x\n1,5kB\n2,1kB\n", "is not a duration", Options{}},
		{"Timestamp,Name,Total Request Count,x\n1,Aggregated,1,1\n", "totals over time", Options{}},
		{pcapOf(2, func(i int) (int64, uint32) { return int64(i), 100 }), "--service-col is for tables", Options{}},
	} {
		c.opt.ServiceCol = "x:s"
		_, err := loadText(t, c.text, c.opt)
		checkError(t, err, c.want)
	}
}

// Each log has a request of 0.25 s stamped at second 10, and one of 1.5 s stamped at second 12.
func TestKnownLogsOfferTheirServiceTimes(t *testing.T) {
	const web = `192.0.2.1 - - [30/May/2026:11:34:%d +0000] "GET / HTTP/1.1" 200 512 "-" "agent 9.999 rt=7.000" `
	seconds, millis := [2]string{"0.250", "1.500"}, [2]string{"250", "1500"}
	for name, c := range map[string]struct {
		head, row, foot string
		took            [2]string
		atEnd           bool
	}{
		"nginx":       {row: web + "%s 0.001", took: seconds, atEnd: true},
		"nginx named": {row: web + `uct="0.001" rt=%s`, took: seconds, atEnd: true},
		"ingress":     {row: web + "431 %s [web-80] [] 192.0.2.8:80 512 0.001 200", took: seconds, atEnd: true},
		"nginx JSON":  {row: `{"time_iso8601":"2026-05-30T11:34:%d+00:00","bytes_sent":"9","request_time":"%s"}`, took: seconds, atEnd: true},
		"Apache":      {row: web + "%s000", took: millis},
		"Traefik":     {row: web + `1 "web@file" "http://192.0.2.8:80" %sms`, took: millis},
		"HAProxy":     {row: `192.0.2.1:5 [31/Jul/2024:04:06:%d.000] web pool/a 0/0/1/3/%s 200 37 - - ---- 3/3/1/1/0 0/0 "GET /"`, took: millis},
		"HAProxy TCP": {row: `192.0.2.1:5 [31/Jul/2024:04:06:%d.000] web pool/a 0/0/%s 212 -- 0/0/0/0/3 0/0`, took: millis},
		"Squid":       {row: `17801408%d.000 %s 192.0.2.1 TCP_MISS/200 512 GET http://example.com/ - DIRECT/- text/html`, took: millis, atEnd: true},
		"Caddy":       {row: `{"ts":17801408%d.5,"logger":"http.log.access","request":{"uri":"/"},"duration":%s,"size":9}`, took: seconds, atEnd: true},
		"IIS": {head: "#Software: Microsoft Internet Information Services 10.0\n#Fields: date time cs-method sc-status time-taken\n",
			row: "2026-01-05 10:00:%d GET 200 %s", took: millis, atEnd: true},
		"W3C":    {head: "#Fields: date time sc-bytes time-taken\n", row: "2026-01-05 10:00:%d 200 %s", took: seconds, atEnd: true},
		"JMeter": {head: "timeStamp,elapsed,label,bytes\n", row: "17801408%d000,%s,home,9", took: millis},
		"hey":    {head: "offset,response-time,status-code\n", row: "%d,%s,200", took: seconds},
		"k6": {head: "metric_name,timestamp,metric_value\nhttp_reqs,1780140810,1\nhttp_reqs,1780140812,1\n",
			row: "http_req_duration,17801408%d,%s", took: millis, atEnd: true},
		"HAR": {head: `{"log":{"entries":[`, row: `{"startedDateTime":"2026-05-30T11:34:%dZ","time":%s,"response":{"bodySize":9}},`, foot: "]}}", took: millis},
	} {
		t.Run(name, func(t *testing.T) {
			text := c.head + fmt.Sprintf(c.row+"\n", 10, c.took[0]) + fmt.Sprintf(strings.TrimSuffix(c.row, ",")+"\n", 12, c.took[1]) + c.foot
			plain, err := loadText(t, text, Options{})
			if err != nil {
				t.Fatal(err)
			}
			offer := regexp.MustCompile(`--service-col (\S+)`).FindStringSubmatch(plain.How)
			if offer == nil {
				t.Fatal(plain.How)
			}
			s, err := loadText(t, text, Options{ServiceCol: offer[1]})
			if err != nil {
				t.Fatal(err)
			}
			gap := 2.0
			if c.atEnd {
				gap = (12 - 1.5) - (10 - 0.25)
			}
			checkRequests(t, s, [2]float64{0, 0.25}, [2]float64{gap, 1.5})
			if c.atEnd && name != "Caddy" {
				checkWarning(t, s, "whole seconds")
			}
		})
	}
}

func TestSendersOfACapture(t *testing.T) {
	file := []byte(pcapOf(12, func(i int) (int64, uint32) { return int64(i) * time.Second.Microseconds(), 100 }))
	for i := range 12 {
		frame := file[24+16+80*i:]
		frame[11] = byte(i) // a MAC address of its own
		copy(frame[12:], []byte{8, 0, 0x45, 0, 0, 86, 0, 0, 0, 0, 64, 17, 0, 0, 192, 0, 2, byte(1 + i%2), 198, 51, 100, byte(1 + i%3), 0, 7, 0, 9})
	}
	for _, c := range []struct {
		by, without []string
		senders     int
		first       string
	}{
		{nil, nil, 6, "UDP from 192.0.2.1 port 7 to 198.51.100.1 port 9"},
		{[]string{"src"}, nil, 2, "from 192.0.2.1"},
		{[]string{"src"}, []string{"dst=198.51.100.1"}, 2, "from 192.0.2.2"},
		{[]string{"dst", "protocol"}, nil, 3, "UDP to 198.51.100.1"},
	} {
		s, err := loadText(t, string(file), Options{By: c.by, Without: c.without})
		if err != nil {
			t.Fatal(err)
		}
		who := s.Arrivals.Flows
		of, count := who.Senders()
		first := who.SenderWords(s.Arrivals.Reader().At(0).Tag)
		if count != c.senders+1 || of[1] != of[7] || of[1] == of[2] || first != c.first {
			t.Errorf("by %v: %d senders %v, the first %q", c.by, count, of, first)
		}
	}
	_, err := loadText(t, string(file), Options{By: []string{"url"}})
	checkError(t, err, "--by", "src, dst, protocol")
}
