package discipline

import "math"

// Timers are a heap of times, each with an owner that can cancel it. Owners are small numbers. The zero value is empty.
type Timers struct {
	heap   []timer
	places []int32 // of each owner in the heap, from 1
}

type timer struct {
	at    float64
	owner int32
}

// Next is the earliest time; +Inf if there is none.
func (t *Timers) Next() float64 {
	if len(t.heap) == 0 {
		return math.Inf(1)
	}
	return t.heap[0].at
}

// Due says whether any time has come.
func (t *Timers) Due(now float64) bool { return len(t.heap) > 0 && t.heap[0].at <= now }

// Set is for an owner that has no time yet.
func (t *Timers) Set(owner int32, at float64) {
	for len(t.places) <= int(owner) {
		t.places = append(t.places, 0)
	}
	t.heap = append(t.heap, timer{})
	t.settle(len(t.heap)-1, timer{at, owner})
}

// Pop cancels the earliest time, and returns its owner.
func (t *Timers) Pop() int32 {
	owner := t.heap[0].owner
	t.Cancel(owner)
	return owner
}

// Cancel removes an owner's time, if it has one.
func (t *Timers) Cancel(owner int32) {
	if int(owner) >= len(t.places) || t.places[owner] == 0 {
		return
	}
	hole := int(t.places[owner]) - 1
	t.places[owner] = 0
	last := t.heap[len(t.heap)-1]
	t.heap = t.heap[:len(t.heap)-1]
	if hole < len(t.heap) {
		t.settle(hole, last)
	}
}

// settle moves a hole up or down to where a timer belongs.
func (t *Timers) settle(hole int, v timer) {
	for ; hole > 0 && v.at < t.heap[(hole-1)/2].at; hole = (hole - 1) / 2 {
		t.put(hole, t.heap[(hole-1)/2])
	}
	for child := 2*hole + 1; child < len(t.heap); child = 2*hole + 1 {
		if child+1 < len(t.heap) {
			child += oneIf(t.heap[child+1].at < t.heap[child].at)
		}
		if v.at <= t.heap[child].at {
			break
		}
		t.put(hole, t.heap[child])
		hole = child
	}
	t.put(hole, v)
}

func (t *Timers) put(place int, v timer) {
	t.heap[place] = v
	t.places[v.owner] = int32(place + 1)
}
