package sample

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"

	"mfq/internal/arrivals"
	"mfq/internal/notation"
)

// A step changes the arrivals of a series after it is read. It returns the new
// arrivals and some words for How.
type step func(ctx context.Context, s *Series) (*arrivals.Trace, string, error)

// steps lists what the options ask for, in the order in which it is done.
func (o Options) steps() (steps []step) {
	if o.Direction != "" {
		steps = append(steps, o.pickDirection)
	}
	for _, pattern := range o.Without {
		steps = append(steps, removal(pattern).apply)
	}
	if extra, _ := parseOverhead(o.Overhead); extra != (overhead{}) {
		steps = append(steps, extra.add)
	}
	if o.Sizes == "mean" {
		steps = append(steps, meanSizes)
	}
	for _, text := range o.Pace {
		pace, _ := parsePace(text)
		pace.growth = cmp.Or(o.Growth, 1)
		steps = append(steps, pace.apply)
	}
	return steps
}

// withoutSteps leaves what decides how the source is read and cut into slots.
func (o Options) withoutSteps() Options {
	o.Direction, o.Overhead, o.Sizes, o.Without = "", "", "", nil
	o.Pace, o.Growth = nil, 0
	return o
}

// stepsAfter returns options with only the steps that o has beyond had's, if it is had with more steps at the end.
func (o Options) stepsAfter(had Options) (rest Options, ok bool) {
	done := o.withoutSteps()
	done.Direction, done.Without = o.Direction, had.Without
	count := len(had.Without)
	if !done.Equal(had) || len(o.Without) < count || !slices.Equal(o.Without[:count], had.Without) {
		return o, false
	}
	o.Direction, o.Without = "", o.Without[count:]
	return o, true
}

// afterSteps applies the options' steps to s, and counts the outcome in the same slots,
// and in more if pacing holds arrivals beyond the last.
func (s *Series) afterSteps(ctx context.Context, opt Options) (*Series, error) {
	changed, steps := *s, opt.steps()
	for _, apply := range steps {
		trace, how, err := apply(ctx, &changed)
		if err != nil {
			return nil, errorIn(s.Name, err)
		}
		changed.Arrivals, changed.How = trace, changed.How+"; "+Printable(how)
	}
	if len(steps) > 0 {
		t := changed.Arrivals
		count := max(len(s.Values), int((t.Last-t.Origin)/int64(s.Slot))+1)
		changed.Values, changed.Records, changed.ItemSize = t.Bin(t.Origin, int64(s.Slot), count), int64(t.Len()), t.Work/float64(t.Len())
		if err := t.Err(); err != nil {
			return nil, err
		}
	}
	if opt.SlotsOnly {
		changed.Arrivals, changed.whole = nil, nil
	}
	return &changed, nil
}

// needArrivals says why a flag cannot work, if s has no arrivals.
func (s *Series) needArrivals(flag, remedy string) error {
	switch {
	case s.Arrivals != nil:
		return nil
	case s.unkept != nil:
		return fmt.Errorf("%s needs single packets, which could not be kept: %w", flag, s.unkept)
	case s.Records == 0:
		return fmt.Errorf("%s needs packets, and there are none between --from and --to", flag)
	}
	return fmt.Errorf("%s needs single packets, and this has only totals; %s", flag, remedy)
}

// errNoneLeft may pass, on a live source.
var errNoneLeft = errors.New("leaves nothing")

func (o Options) pickDirection(ctx context.Context, s *Series) (*arrivals.Trace, string, error) {
	if err := s.needArrivals("--direction", "pick a column with --value-col or rows with --where"); err != nil {
		return nil, "", err
	}
	one, err := s.Arrivals.Only(ctx, o.Direction, false)
	if err != nil {
		return nil, "", err
	}
	how := map[string]string{"rx": "received", "tx": "sent"}[o.Direction]
	switch sides := one.Flows.Sides; {
	case sides.Host == "":
		how += ", as the capture marks them"
	case sides.Tied:
		how += " by " + sides.Host + ", taken as the local one of two hosts (if not, swap rx and tx)"
	default:
		how += " by " + sides.Host + ", which is on nearly all of them"
	}
	if one.Len() == 0 {
		return nil, "", fmt.Errorf("--direction %s %w: no %s were %s; leave the flag out, or use --src or --dst", o.Direction, errNoneLeft, one.Noun, how)
	}
	s.unmix()
	return one, "only " + one.Noun + " " + how, nil
}

// An overhead is what the wire adds to a packet, in bytes.
type overhead struct{ padTo, extra float64 }

// ethernet pads a frame to 60 bytes, and adds a preamble of 8, a checksum of 4 and a gap of 12 (IEEE 802.3).
var ethernet = overhead{60, 24}

func parseOverhead(text string) (overhead, error) {
	if text == "" {
		return overhead{}, nil
	}
	if text == "ethernet" {
		return ethernet, nil
	}
	extra, err := strconv.ParseUint(text, 10, 16)
	if err != nil {
		return overhead{}, fmt.Errorf("--overhead %q: use the bytes to add to each packet, from 0 to 65535, or ethernet", text)
	}
	return overhead{extra: float64(extra)}, nil
}

func (o overhead) add(ctx context.Context, s *Series) (*arrivals.Trace, string, error) {
	if err := s.needArrivals("--overhead", "read a capture or a list of packets, or scale the totals with --grow"); err != nil {
		return nil, "", err
	}
	if !slices.Contains([]string{"bytes", "bits"}, s.Unit) {
		return nil, "", fmt.Errorf("--overhead adds bytes, and this is counted in %s; leave it out, or count bytes", s.Unit)
	}
	if s.Arrivals.Noun == "requests" {
		return nil, "", errors.New("--overhead is added to each packet, and these rows are requests; scale them with --grow")
	}
	how := notation.Counted(int64(o.extra), "bytes") + " added to each packet"
	if o.padTo > 0 {
		how += ", after padding to " + notation.Count(int64(o.padTo))
		if surplus := s.Arrivals.Surplus; surplus > 0 {
			how += fmt.Sprintf(", less the %d that its checksum or cooked header already adds", surplus)
			o = overhead{o.padTo + float64(surplus), o.extra - float64(surplus)}
		}
	}
	if s.Unit == "bits" {
		o = overhead{8 * o.padTo, 8 * o.extra}
	}
	heavier, err := s.Arrivals.Edit(ctx, func(some []arrivals.Arrival) []arrivals.Arrival {
		for i := range some {
			some[i].Size = max(some[i].Size, o.padTo) + o.extra
		}
		return some
	})
	return heavier, how, err
}

// meanSizes makes the traffic a count of arrivals, with its unit and its mean kept (Gao and Rubin, §2).
func meanSizes(ctx context.Context, s *Series) (*arrivals.Trace, string, error) {
	if err := s.needArrivals("--sizes", "read a capture or a list of packets"); err != nil {
		return nil, "", err
	}
	mean := s.Arrivals.Work / float64(s.Arrivals.Len())
	even, err := s.Arrivals.Edit(ctx, func(some []arrivals.Arrival) []arrivals.Arrival {
		for i := range some {
			some[i].Size = mean
		}
		return some
	})
	return even, fmt.Sprintf("all %s given the mean size, %s %s", s.Arrivals.Noun, notation.Number(mean), s.Unit), err
}
