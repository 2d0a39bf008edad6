package sample

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"mfq/internal/arrivals"
	"mfq/internal/doubt"
	"mfq/internal/notation"
	"mfq/internal/quantity"
	"mfq/sample/internal/slots"
)

// choose reads the pattern that a flag was given.
func (s *Series) choose(flag, pattern string) (func(tag uint32) bool, error) {
	if err := s.needArrivals(flag, "read a capture or a list of requests, or pass --kind events to take each row as one arrival"); err != nil {
		return nil, err
	}
	if s.Arrivals.Flows == nil {
		return nil, fmt.Errorf("%s needs to know who sent the %s, and this does not show it; name a table's columns with --by", flag, s.Arrivals.Noun)
	}
	chosen, err := s.Arrivals.Flows.Select(pattern)
	if err != nil {
		return nil, fmt.Errorf("%s %s: %w", flag, pattern, err)
	}
	return chosen, nil
}

// warnOfMatch says so if a pattern matched nothing, or may have missed some.
func (s *Series) warnOfMatch(flag, pattern string, matched int) {
	if matched == 0 {
		s.raise(doubt.NoMatch, fmt.Sprintf("%s %s matches no %s, and so changes nothing", flag, pattern, s.Arrivals.Noun))
	}
	if s.Arrivals.Flows.Approximate {
		s.raise(doubt.MergedSenders, fmt.Sprintf("%s %s may miss some %s: there are too many flows to keep their rarer addresses and ports", flag, pattern, s.Arrivals.Noun))
	}
}

// A removal is the pattern of a --without.
type removal string

func (r removal) apply(ctx context.Context, s *Series) (*arrivals.Trace, string, error) {
	chosen, err := s.choose("--without", string(r))
	if err != nil {
		return nil, "", err
	}
	rest, err := s.Arrivals.Without(ctx, chosen)
	if err != nil {
		return nil, "", err
	}
	if rest.Len() == 0 {
		return nil, "", fmt.Errorf("--without %s %w: it matches all the %s; fix more fields, or use --pace", r, errNoneLeft, rest.Noun)
	}
	removed := s.Arrivals.Len() - rest.Len()
	s.warnOfMatch("--without", string(r), removed)
	return rest, fmt.Sprintf("without %s (%s)", r, notation.Counted(int64(removed), rest.Noun)), nil
}

// A pace is one --pace.
type pace struct {
	pattern string
	rate    quantity.Rate
	growth  float64 // pacing at rate/growth and then growing is the same as pacing the grown traffic
}

func parsePace(text string) (pace, error) {
	at := strings.LastIndexByte(text, '@')
	if at < 0 {
		return pace{}, fmt.Errorf("--pace %q: use PATTERN@RATE, like src=192.0.2.7@20Mbit/s", text)
	}
	rate, err := quantity.ParseRate(text[at+1:])
	if err != nil {
		return pace{}, fmt.Errorf("--pace: %w", err)
	}
	return pace{pattern: text[:at], rate: rate}, nil
}

func (p pace) apply(ctx context.Context, s *Series) (*arrivals.Trace, string, error) {
	chosen, err := s.choose("--pace", p.pattern)
	if err != nil {
		return nil, "", err
	}
	perSlot, err := quantity.PerSlot(p.rate, s.Unit, s.Slot)
	if err != nil {
		return nil, "", fmt.Errorf("--pace: %w", err)
	}
	flag := fmt.Sprintf("--pace %s@%s", p.pattern, p.rate)
	paced, err := s.Arrivals.Pace(ctx, chosen, perSlot/s.Slot.Seconds()/p.growth)
	if errors.Is(err, arrivals.ErrTooSlow) || err == nil && (paced.Last-paced.Origin)/int64(s.Slot) >= slots.MostSlots {
		return nil, "", fmt.Errorf("%s: %w, which would go on for over %s; give a higher rate", flag, arrivals.ErrTooSlow, notation.Counted(slots.MostSlots, "slots"))
	} else if err != nil {
		return nil, "", err
	}
	did := &paced.Paced[len(paced.Paced)-1]
	did.Pattern = Printable(p.pattern)
	s.warnOfMatch("--pace", p.pattern, did.Count)
	if mean := did.Work / (float64(len(s.Values)) * s.Slot.Seconds()); mean > did.Rate {
		own := notation.SI(mean*p.growth, "") + " " + s.Unit + "/s"
		if bits := quantity.BitsEach(s.Unit); bits > 0 {
			own = notation.SI(mean*p.growth*bits, "bit/s")
		}
		s.raise(doubt.Reading, fmt.Sprintf("%s is below that traffic's own mean of %s, so the shaper falls ever further behind and the trace gets longer", flag, own))
	}
	count := notation.Counted(int64(did.Count), paced.Noun)
	if did.Count == paced.Len() {
		count = "all " + count
	}
	return paced, fmt.Sprintf("%s paced at %s (%s, held up to %s)", p.pattern, p.rate, count, notation.Seconds(did.Longest)), nil
}
