package sample

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"mfq/internal/notation"
	"mfq/sample/internal/netdev"
	"mfq/sample/internal/slots"
)

const (
	defaultWatchSlot = 10 * time.Millisecond
	finestWatchSlot  = time.Millisecond
)

// Watch samples a Linux interface's counters once a slot, until ctx ends or the
// offset opt.To is reached. Direction is "rx" or "tx".
func Watch(ctx context.Context, iface, direction string, opt Options) (*Live, error) {
	opt.Slot, opt.Unit = cmp.Or(opt.Slot, defaultWatchSlot), cmp.Or(opt.unit(), "bytes")
	opt.Direction = "" // the counter is of one direction already
	if err := validateWatch(direction, opt); err != nil {
		return nil, err
	}
	if opt.byClock() {
		return nil, errLiveClock
	}
	counter, err := netdev.Open(iface, direction == "tx")
	if err != nil {
		return nil, errors.New(Printable(err.Error()))
	}
	first, err := counter.Read()
	if err != nil {
		counter.Close()
		return nil, errorIn(iface, err)
	}
	w := newWatcher(iface, direction, opt)
	w.last = first
	go func() {
		defer counter.Close()
		if err := w.run(ctx, counter); err != nil {
			w.live.trace.Warn("sampling stopped: " + err.Error())
		}
		w.live.end(w.live.current())
	}()
	return w.live, nil
}

func validateWatch(direction string, opt Options) error {
	switch {
	case direction != "rx" && direction != "tx":
		return fmt.Errorf("direction %q: use rx or tx", direction)
	case len(opt.Without)+len(opt.Pace) > 0:
		return errors.New("--without and --pace need single packets, and an interface's counters are totals; pipe in a capture: tcpdump -U -w - | mfq -")
	case len(opt.steps()) > 0:
		return errors.New("--overhead and --sizes need single packets, and an interface's counters are totals; pipe in a capture: tcpdump -U -w - | mfq -")
	case opt.Slot < finestWatchSlot:
		return fmt.Errorf("interface counters cannot be read every %s; pass --slot %s or more",
			notation.Duration(opt.Slot), notation.Flag(finestWatchSlot))
	case opt.Unit != "bytes" && opt.Unit != "bits" && opt.Unit != "packets":
		return fmt.Errorf("--unit %q: an interface counts bytes, bits or packets", opt.Unit)
	case opt.forTable().TableFlag() != "" || opt.Src != "" || opt.Dst != "":
		return errors.New("interface counters cannot be filtered; pipe a capture instead: tcpdump -U -w - | mfq -")
	}
	return opt.Validate()
}

// A watcher turns readings of a counter into slots.
type watcher struct {
	live   *Live
	opt    Options
	last   netdev.Reading
	filled int64 // slots so far
	missed int64 // slots that got no reading of their own

	lastMove int64   // the slot in which the counter last jumped
	pauses   []int64 // slots between its latest jumps
	warned   []string
}

func newWatcher(iface, direction string, opt Options) *watcher {
	live := newLive(iface+" "+direction, opt)
	live.trace.Describe(slots.Summary{How: fmt.Sprintf("%s counter of %s, read every %s", direction, iface, notation.Duration(opt.Slot))})
	// Only a second input can be refused.
	_ = live.trace.Begin(slots.Form{Kind: slots.Series, Clockless: true, Step: opt.Slot, Unit: opt.Unit, Noun: "readings"})
	return &watcher{live: live, opt: opt}
}

func (w *watcher) run(ctx context.Context, counter *netdev.Counter) error {
	start, slot := time.Now(), w.opt.Slot
	end := max(int64(w.opt.ToSlot), int64((w.opt.To+slot-1)/slot))
	ticker := time.NewTicker(slot)
	defer ticker.Stop()
	for end == 0 || w.filled < end {
		select {
		case <-ctx.Done():
			return nil
		case <-ticker.C:
		}
		elapsed := int64(time.Since(start)/slot) - w.filled
		if elapsed < 1 {
			continue
		}
		reading, err := counter.Read()
		if err != nil {
			return err
		}
		if err := w.record(reading, min(elapsed, liveWindow)); err != nil {
			return err
		}
	}
	return nil
}

// record spreads the counter's rise over the slots that have elapsed.
func (w *watcher) record(now netdev.Reading, elapsed int64) error {
	if now.Bytes < w.last.Bytes || now.Packets < w.last.Packets {
		w.warnOnce("reset", "the interface's counters were reset, and one slot was counted as empty")
		w.last = now
	}
	packets, work := now.Packets-w.last.Packets, float64(now.Bytes-w.last.Bytes)
	switch w.opt.Unit {
	case "bits":
		work *= 8
	case "packets":
		work = float64(packets)
	}
	records := slices.Repeat([]slots.Record{{Work: work / float64(elapsed)}}, int(elapsed))
	if err := w.live.trace.Add(records, nil); err != nil {
		return err
	}
	w.last, w.filled, w.missed = now, w.filled+elapsed, w.missed+elapsed-1
	if w.missed > 10 && w.missed > w.filled/20 {
		w.warnOnce("late", "many readings came late and were spread over the slots missed; pass a longer --slot")
	}
	if work > 0 {
		w.checkRefresh(packets)
	}
	w.live.signal()
	return nil
}

// checkRefresh warns when the counter jumps by several packets at a steady period
// longer than the slot, as it does when a driver refreshes it on a timer.
func (w *watcher) checkRefresh(packets uint64) {
	const jumpsToJudge = 4
	w.pauses = append(w.pauses, w.filled-w.lastMove)
	w.lastMove = w.filled
	if packets < 2 {
		w.pauses = w.pauses[:0]
	}
	if len(w.pauses) < jumpsToJudge {
		return
	}
	shortest, longest := slices.Min(w.pauses), slices.Max(w.pauses)
	w.pauses = slices.Delete(w.pauses, 0, 1)
	if shortest >= 3 && longest-shortest <= 1+shortest/10 {
		period := time.Duration((shortest+longest)/2) * w.opt.Slot
		w.warnOnce("slow", fmt.Sprintf("the counters change only about every %s, so bursts may come from the driver and not "+
			"from the traffic; pass --slot %s or more", notation.Duration(period), notation.Flag(period)))
	}
}

func (w *watcher) warnOnce(topic, text string) {
	if !slices.Contains(w.warned, topic) {
		w.warned = append(w.warned, topic)
		w.live.trace.Warn(text)
	}
}
