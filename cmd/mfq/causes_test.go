package main

import (
	"encoding/json"
	"testing"
)

// Two senders that share each burst about evenly are the cause of none, though the larger is still worth a cure.
func TestTheMainCauseIsBehindOnlyTheBurstsThatNameIt(t *testing.T) {
	const one, other = "198.51.100.1,192.0.2.1,udp,1,2", "198.51.100.2,192.0.2.2,tcp,3,4"
	for alone := range 3 {
		path := packetList(t, func(add func(float64, string, int)) {
			for burst := range 4 {
				for packet := range 100 {
					flow := one
					if burst >= alone && packet%20 >= 11 {
						flow = other
					}
					add(float64(burst)+float64(packet)*1e-5, flow, 1000)
				}
			}
		})
		var all struct {
			Main   *struct{ Bursts int } `json:"main"`
			Bursts []struct{ Cause *struct{} }
		}
		if err := json.Unmarshal(output(t, "bursts", "--rate", "10M", "--top", "4", "--format", "json", path), &all); err != nil {
			t.Fatal(err)
		}
		if all.Main == nil {
			t.Fatal("there is no sender to cure")
		}
		named, behind := 0, all.Main.Bursts
		for _, burst := range all.Bursts {
			if burst.Cause != nil {
				named++
			}
		}
		if len(all.Bursts) != 4 || named != alone || behind != alone {
			t.Errorf("one sender makes %d of %d bursts; %d name a cause, and the main one is behind %d", alone, len(all.Bursts), named, behind)
		}
	}
}
