package tui

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	tea "charm.land/bubbletea/v2"

	"mfq/analysis"
)

func TestAGlanceFinishesALongerPassGivesWayAndTheLastJobWins(t *testing.T) {
	t.Parallel()
	for effort, want := range map[analysis.Effort]string{
		analysis.Glance:   "first <nil> false, third <nil> true",
		analysis.Complete: "first context canceled false, third <nil> true",
	} {
		e := &explorer{ctx: context.Background(), after: func(time.Duration, continuation) tea.Cmd { return nil }}
		var s scheduler
		var finished []string
		ask := func(name string) tea.Cmd {
			return e.schedule(&s, job{effort: effort, prepare: func(analysis.Effort) work {
				return func(ctx context.Context, _ func(func())) func(bool) tea.Cmd {
					err := ctx.Err()
					return func(current bool) tea.Cmd {
						finished = append(finished, fmt.Sprintf("%s %v %t", name, err, current))
						return nil
					}
				}
			}})
		}
		drive(e, tea.Batch(ask("first"), ask("second"), ask("third")))
		if got := strings.Join(finished, ", "); got != want || s.busy() {
			t.Errorf("at effort %d: %s, want %s", effort, got, want)
		}
	}
}
