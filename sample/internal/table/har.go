package table

import (
	"cmp"
	"strconv"

	"mfq/sample/internal/slots"
)

func isHAR(s *source) bool { return s.document().inside("log").has("entries") }

// readHAR reads what each reply of an HTTP Archive took on the wire. The bodies,
// which may be most of the file, are never decoded.
func readHAR(s *source, doc document) error {
	har := tool{time: "time", values: []string{"bytes"}, kind: slots.Events}
	return s.readMade(har, []string{"time", "method", "url", "status", "bytes"}, func(row func(...string) error) error {
		return doc.inside("log")["entries"].eachObject(func(entry document) error {
			request, response := entry.inside("request"), entry.inside("response")
			var started, method, url string
			var status float64
			transfer, headers, body := -1.0, -1.0, -1.0 // as HAR writes an unknown size
			if err := cmp.Or(member(entry, "startedDateTime", &started), member(request, "method", &method), member(response, "status", &status),
				member(response, "_transferSize", &transfer), member(response, "headersSize", &headers), member(response, "bodySize", &body)); err != nil {
				return err
			}
			_ = member(request, "url", &url) // a data: URL may be too long, and is only a label
			if transfer < 0 && max(headers, body) >= 0 {
				transfer = max(headers, 0) + max(body, 0)
			}
			size := ""
			if transfer >= 0 {
				size = strconv.FormatFloat(transfer, 'f', -1, 64)
			}
			return row(started, method, excerpt(url, 2000), strconv.Itoa(int(status)), size)
		})
	})
}
