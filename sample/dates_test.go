package sample

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"mfq/internal/notation"
)

// tenDays writes hourly totals from 2026-11-01 06:00 at UTC+2. Each is the number of its row.
func tenDays(t *testing.T, layout string) []string {
	start, text := time.Date(2026, 11, 1, 6, 0, 0, 0, time.FixedZone("", 7200)), "time,bytes\n"
	for i := range 240 {
		text += fmt.Sprintf("%s,%d\n", start.Add(time.Duration(i)*time.Hour).Format(layout), i)
	}
	path := filepath.Join(t.TempDir(), "days.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return []string{path}
}

func TestWindowByTheClock(t *testing.T) {
	paths, all := tenDays(t, time.RFC3339), Options{Kind: "series"}
	whole, err := Load(t.Context(), paths, all, nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct{ from, to, want string }{
		{"2026-11-01", "", "2026-11-01 06:00 UTC+02:00: 240 from 0"},
		{"2026-11-02", "2026-11-03", "2026-11-02 00:00 UTC+02:00: 24 from 18"},
		{"2026-11-02T09:00", "", "2026-11-02 09:00 UTC+02:00: 213 from 27"},
		{"2026-11-02 09:00 UTC+02:00", "08:00", "2026-11-02 09:00 UTC+02:00: 23 from 27"},
		{"2026-11-02 09:00 UTC", "", "2026-11-02 11:00 UTC+02:00: 211 from 29"},
		{"05:00", "07:00", "2026-11-02 05:00 UTC+02:00: 2 from 23"},
		{"-7d", "-1d", "2026-11-04 06:00 UTC+02:00: 144 from 72"},
		{"2026-12-01", "", "outside the trace, which runs from 2026-11-01 06:00 UTC+02:00 to 2026-11-11 06:00"},
		{"2026-10-01", "", "outside the trace"},
		{"", "-20d", "leaves nothing"},
		{"-1d", "-2d", "later than --from"},
		{"01/02/2026", "", "a date like"},
		{"25:00", "", "a date like"},
	} {
		opt := all
		opt.FromClock, opt.ToClock = c.from, c.to
		check := func(s *Series, err error) {
			got := fmt.Sprint(err)
			if s != nil {
				got = fmt.Sprintf("%s: %d from %g", notation.Moment(s.Start, 60), len(s.Values), s.Values[0])
			}
			if !strings.Contains(got, c.want) {
				t.Errorf("from %q to %q: got %s, want %s", c.from, c.to, got, c.want)
			}
		}
		check(Load(t.Context(), paths, opt, nil))
		check(whole.Rebuild(t.Context(), all, opt))
	}
}

func TestWhichTimesAreDates(t *testing.T) {
	for layout, want := range map[string]string{"02/01/2006 15:04": "2026-11-01 06:00 UTC", "Jan 2 15:04:05": "no dates"} {
		s, err := Load(t.Context(), tenDays(t, layout), Options{Kind: "series", FromClock: "06:00"}, nil)
		got := fmt.Sprint(err)
		if s != nil {
			got = notation.Moment(s.Start, 60)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%s: got %s, want %s", layout, got, want)
		}
	}
}
