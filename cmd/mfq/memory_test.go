package main

import (
	"runtime/debug"
	"testing"
)

func TestTheUsersCollectorSettingsAreObeyed(t *testing.T) {
	for _, setting := range [][2]string{{"GOGC", "77"}, {"GOMEMLIMIT", "1GiB"}} {
		t.Run(setting[0], func(t *testing.T) {
			t.Setenv(setting[0], setting[1])
			usual := debug.SetGCPercent(77)
			tuneCollector()
			if got := debug.SetGCPercent(usual); got != 77 {
				t.Errorf("the collector's percentage became %d", got)
			}
		})
	}
}
