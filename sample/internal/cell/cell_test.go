package cell

import (
	"fmt"
	"math/big"
	"testing"
	"time"

	"pgregory.net/rapid"
)

func TestTimesAreExactToTheNanosecond(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		number := rapid.StringMatching(`[0-9]{1,7}\.[0-9]{1,18}(e-?[0-2])?`).Draw(t, "seconds")
		exact, _ := new(big.Rat).SetString(number)
		want := exact.Mul(exact, big.NewRat(1e9, 1)).FloatString(0)
		if got, ok := ToNanoseconds(number, time.Second); !ok || fmt.Sprint(got) != want {
			t.Fatalf("got %d, want %s", got, want)
		}
	})
}

func TestDatesAgreeWithTheStandardLibrary(t *testing.T) {
	layouts := []string{
		time.RFC3339Nano, time.RFC1123Z, time.RubyDate, "02/Jan/2006:15:04:05 -0700", "20060102T150405Z0700",
		"2006/01/02 3:04:05.000 PM -07:00", "02.01.2006 15:04:05,000000 -0700", "January 2, 2006 15:04:05 GMT-0700",
	}
	rapid.Check(t, func(t *rapid.T) {
		zone := time.FixedZone("", 1800*rapid.IntRange(-22, 26).Draw(t, "zone"))
		layout := rapid.SampledFrom(layouts).Draw(t, "layout")
		text := time.Unix(0, rapid.Int64Range(0, 4e18).Draw(t, "time")).In(zone).Format(layout)
		want, _ := time.Parse(layout, text)
		s, ok := ParseStamp(text)
		if got, _ := new(Clock).Timestamp(s); !ok || got != want.UnixNano() {
			t.Fatalf("%s: got %v", text, time.Unix(0, got).In(zone))
		}
	})
}
