package formats

import (
	"strings"
	"testing"

	"pgregory.net/rapid"

	"mfq/sample/internal/page"
)

// The first page teaches the scanner a time's leading digits, and the lines after it are read as pairs.
func TestPairsAfterTheFirstPageReadAsTheCarefulPathReadsThem(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		separator := rapid.SampledFrom([]string{" ", ",", "\t", ";"}).Draw(t, "separator")
		whole := rapid.StringMatching(`[1-9][0-9]{0,9}\.?`).Draw(t, "whole")
		last := rapid.StringMatching(`[0-9]{1,9}`).Draw(t, "last")
		row := whole + last + separator + "1500" + rapid.SampledFrom([]string{"\n", "\r\n"}).Draw(t, "end")
		text := "time" + separator + "bytes\n" + strings.Repeat(row, page.Size/len(row)+20)
		for range 4 {
			at := rapid.IntRange(0, len(row)-1).Draw(t, "at")
			damage := rapid.StringMatching(`[0-9]{0,6}|[ ,.x#"\r\n]`).Draw(t, "damage")
			text += row[:at] + damage + row[at+rapid.IntRange(0, 1).Draw(t, "lost"):] + strings.Repeat(row, 25)
		}
		if difference := pathsDiffer(text); difference != "" {
			t.Fatal(difference)
		}
	})
}
