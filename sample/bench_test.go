package sample

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

// manyRecords returns Poisson packets, 5000 a second.
func manyRecords() func(int) (microseconds int64, length uint32) {
	random, at := rand.New(rand.NewPCG(1, 2)), int64(0)
	return func(int) (int64, uint32) {
		at += int64(200 * random.ExpFloat64())
		return at, 64 + random.Uint32N(1450)
	}
}

func linesOf(n int, format string) string {
	var text strings.Builder
	next := manyRecords()
	for i := range n {
		at, length := next(i)
		fmt.Fprintf(&text, format, at/1e6, at%1e6, length)
	}
	return text.String()
}

func BenchmarkLoad(b *testing.B) {
	for _, form := range []struct {
		name    string
		records int
		content func(n int) string
	}{
		{"pcap", 5e6, func(n int) string { return pcapOf(n, manyRecords()) }},
		{"text", 5e6, func(n int) string { return linesOf(n, "%d.%06d %d\n") }},
		{"quoted", 1e6, func(n int) string { return linesOf(n, "\"%d.%06d\",\"UDP\",\"%d\"\n") }},
		{"jsonl", 1e6, func(n int) string { return linesOf(n, "{\"ts\":%d.%06d,\"bytes\":%d}\n") }},
	} {
		b.Run(form.name, func(b *testing.B) {
			paths := []string{writeFile(b, form.name, form.content(form.records))}
			for b.Loop() {
				if _, err := Load(b.Context(), paths, Options{Slot: 10 * time.Millisecond}, nil); err != nil {
					b.Fatal(err)
				}
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N*form.records), "ns/record")
		})
	}
}
