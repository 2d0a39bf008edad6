package formats

import (
	"cmp"
	"strconv"
	"strings"
	"time"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/jsondoc"
	"mfq/sample/internal/slots"
	"mfq/sample/internal/table"
)

func isHAR(s *source) bool { return s.document().Inside("log").Has("entries") }

// readHAR reads what each reply of an HTTP Archive took on the wire. The bodies,
// which may be most of the file, are never decoded.
func readHAR(s *source, doc jsondoc.Document) error {
	har := table.Hints{Time: "time", Values: []string{"bytes"}, Kind: slots.Events, Service: table.Service{Column: "duration", Unit: time.Millisecond}}
	advise := func(l *table.Layout, opt table.Options) table.Hints { return countIfSizeless(har, l, opt) }
	var creator string
	_ = jsondoc.Member(doc.Inside("log").Inside("creator"), "name", &creator) // it is then no browser that needs care
	return s.readGenerated(advise, []string{"time", "method", "url", "status", "bytes", "duration"}, func(row func(...string) error) error {
		return doc.Inside("log")["entries"].EachObject(func(entry jsondoc.Document) error {
			request, response := entry.Inside("request"), entry.Inside("response")
			var started, method, url string
			var status float64
			transfer, headers, body := -1.0, -1.0, -1.0 // as HAR writes an unknown size
			if err := cmp.Or(jsondoc.Member(entry, "startedDateTime", &started), jsondoc.Member(request, "method", &method), jsondoc.Member(response, "status", &status),
				jsondoc.Member(response, "_transferSize", &transfer), jsondoc.Member(response, "headersSize", &headers), jsondoc.Member(response, "bodySize", &body)); err != nil {
				return err
			}
			_ = jsondoc.Member(request, "url", &url) // a data: URL may be too long, and is only a label
			took := -1.0
			_ = jsondoc.Member(entry, "time", &took) // it then counts as unknown
			switch {
			case transfer >= 0:
			case body > 0 && strings.HasPrefix(creator, "Firefox"): // whose bodySize holds the headers
				transfer = body
			case body >= 0 || headers >= 0 && (status == 204 || status == 304 || method == "HEAD"):
				transfer = max(headers, 0) + max(body, 0)
			}
			size := ""
			if transfer >= 0 {
				size = strconv.FormatFloat(transfer, 'f', -1, 64)
			}
			return row(started, method, cell.Excerpt(url, 2000), strconv.Itoa(int(status)), size, strconv.FormatFloat(took, 'f', -1, 64))
		})
	})
}
