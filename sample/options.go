package sample

import (
	"cmp"
	"errors"
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"time"

	"mfq/internal/flows"
	"mfq/sample/internal/cell"
	"mfq/sample/internal/slots"
	"mfq/sample/internal/table"
)

// Options say how to read a source. Each field is the flag of the same name, and
// its zero value leaves the choice to the reader.
type Options struct {
	Slot     time.Duration // on a source with no clock, the length of each row
	Kind     string        // events, gaps, series, rate or counter
	TimeCol  string        // a name, a 1-based number, or "none"
	ValueCol string        // a name, a 1-based number, or "none" to count rows
	TimeUnit string        // s, ms, us, ns, min, h or d
	Unit     string        // bytes, bits, packets or any word
	Src, Dst string        // an address or a CIDR prefix
	Where    []string      // COLUMN=VALUE; a row must match all. On a capture, patterns

	// From and To are offsets from the earliest timestamp; a To of 0 is the end.
	// FromSlot and ToSlot are the same in slots, and need no clock.
	From, To         time.Duration
	FromSlot, ToSlot int
	// FromClock and ToClock are the same by the clock: 2026-11-01, 2026-11-01T09:30, 09:30, or -7d from the end.
	FromClock, ToClock string

	Dedup bool   // count once a packet that a mirror port shows twice
	Order string // "file" takes the steps back out of a capture's clock; "time" is the default

	Direction string // rx or tx
	Overhead  string // the bytes to add to each packet, or "ethernet"
	Tunnel    string // outer or inner: the headers that a tunnelled packet counts by
	Sizes     string // "mean" gives every arrival the mean size; "own" is the default

	Without []string // patterns of traffic to remove: src=192.0.2.7,dst_port=443
	Pace    []string // PATTERN@RATE: traffic to send through a shaper
	By      []string // the columns of a table, or fields of a packet, that say who sent it

	// ServiceCol names a column of durations. Each row is then one request, whose work is that many seconds.
	// A unit may follow the name, as in "elapsed:ms".
	ServiceCol string

	// Growth is the factor by which the caller will multiply the traffic. The rates in Pace are those after it.
	Growth float64
	// SlotsOnly, which is no flag, spares the time and memory of keeping single arrivals.
	SlotsOnly bool
	// Segments, which is no flag, also keeps what the TCP headers of a capture show, in both directions.
	Segments bool
	// Headers, which is no flag, has [Follow] keep the first bytes of a capture's latest packets.
	Headers bool
}

// Validate reports the first option that no source could accept.
func (o Options) Validate() error {
	if err := o.validate(); err != nil {
		return errors.New(Printable(err.Error()))
	}
	return nil
}

func (o Options) validate() error {
	kind, knownKind := slots.ParseKind(o.Kind)
	_, knownTimeUnit := cell.ParseTimeUnit(o.TimeUnit)
	switch {
	case o.Slot < 0:
		return errors.New("--slot must be positive, like 4ms")
	case !(o.Growth >= 0):
		return errors.New("--grow must be positive, like 1.5")
	case !knownKind:
		return fmt.Errorf("--kind %q: use events, gaps, series, rate or counter", o.Kind)
	case o.TimeUnit != "" && !knownTimeUnit:
		return fmt.Errorf("--time-unit %q: use s, ms, us, ns, min, h or d", o.TimeUnit)
	case o.ServiceCol != "" && o.ValueCol != "":
		return errors.New("--service-col and --value-col each say what a row's work is; give one of them")
	case o.ServiceCol != "" && o.Unit != "" && o.Unit != "seconds":
		return errors.New("with --service-col the work is in seconds, so leave out --unit; state the column's own unit as in --service-col elapsed:ms")
	case o.ServiceCol != "" && kind >= slots.Series:
		return fmt.Errorf("--service-col takes each row as one request, so leave out --kind %s", o.Kind)
	case o.Direction != "" && o.Direction != "rx" && o.Direction != "tx":
		return fmt.Errorf("--direction %q: use rx or tx", o.Direction)
	case o.Tunnel != "" && o.Tunnel != "outer" && o.Tunnel != "inner":
		return fmt.Errorf("--tunnel %q: use outer or inner", o.Tunnel)
	case o.Order != "" && o.Order != "time" && o.Order != "file":
		return fmt.Errorf("--order %q: use time or file", o.Order)
	case o.Sizes != "" && o.Sizes != "own" && o.Sizes != "mean":
		return fmt.Errorf("--sizes %q: use own or mean", o.Sizes)
	case o.From < 0 || o.To < 0 || o.FromSlot < 0 || o.ToSlot < 0:
		return errors.New("--from and --to are offsets into the trace and cannot be negative")
	case o.From > 0 && o.FromSlot > 0, o.To > 0 && o.ToSlot > 0:
		return errors.New("give each of --from and --to as a time or in slots, not both")
	case o.To > 0 && o.To <= o.From, o.ToSlot > 0 && o.ToSlot <= o.FromSlot:
		return errors.New("--to must be later than --from")
	}
	for _, where := range o.Where {
		if column, _, ok := strings.Cut(where, "="); !ok || strings.TrimSpace(column) == "" {
			return fmt.Errorf("--where %q: use COLUMN=VALUE, like Protocol=TCP", where)
		}
	}
	for _, pace := range o.Pace {
		if _, err := parsePace(pace); err != nil {
			return err
		}
	}
	if len(o.By) > flows.MostFields {
		return fmt.Errorf("--by takes at most %d columns", flows.MostFields)
	}
	_, badOverhead := parseOverhead(o.Overhead)
	_, badSrc := parsePrefix("--src", o.Src)
	_, badDst := parsePrefix("--dst", o.Dst)
	return cmp.Or(badOverhead, badSrc, badDst, o.validateClock())
}

// With returns o with the answer to a [ChoiceError] filled in.
func (o Options) With(flag, choice string) Options {
	flag = strings.TrimLeft(flag, "-")
	fields := map[string]*string{"kind": &o.Kind, "time-col": &o.TimeCol, "value-col": &o.ValueCol, "time-unit": &o.TimeUnit, "unit": &o.Unit,
		"service-col": &o.ServiceCol}
	if field, ok := fields[flag]; ok {
		*field = choice
	} else if flag == "where" {
		o.Where = append(slices.Clone(o.Where), choice)
	}
	return o
}

func parsePrefix(flag, text string) (netip.Prefix, error) {
	if text == "" {
		return netip.Prefix{}, nil
	}
	if addr, err := netip.ParseAddr(text); err == nil {
		return netip.PrefixFrom(addr, addr.BitLen()), nil
	}
	prefix, err := netip.ParsePrefix(text)
	if err != nil {
		return prefix, fmt.Errorf("%s %q: use an address or a prefix, like 192.0.2.1 or 2001:db8::/32", flag, text)
	}
	return prefix, nil
}

// The methods below hand each package its share of valid options.

func (o Options) forTable() table.Options {
	kind, _ := slots.ParseKind(o.Kind)
	timeUnit, _ := cell.ParseTimeUnit(o.TimeUnit)
	src, _ := parsePrefix("--src", o.Src)
	dst, _ := parsePrefix("--dst", o.Dst)
	return table.Options{
		Kind: kind, TimeCol: o.TimeCol, ValueCol: o.ValueCol, Slot: o.Slot, TimeUnit: timeUnit,
		Unit: o.unit(), Src: src, Dst: dst, Where: o.Where, By: o.By, ServiceCol: o.ServiceCol, Tunnel: o.Tunnel,
	}
}

func (o Options) forSlots() slots.Config {
	return slots.Config{Slot: o.Slot, From: o.From, To: o.To, FromSlot: o.FromSlot, ToSlot: o.ToSlot}
}

// unit gives the units that mfq converts between their usual spelling.
func (o Options) unit() string {
	word := strings.TrimSuffix(strings.ToLower(o.Unit), "s")
	if word == "byte" || word == "bit" || word == "packet" {
		return word + "s"
	}
	return o.Unit
}
