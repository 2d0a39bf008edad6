package hugepages

import (
	"sync"
	"time"
)

// spare is the latest room to be returned. Without it, the steps of an analysis would each leave
// a dead array as large as the trace. A sync.Pool would keep one for each core.
var spare struct {
	sync.Mutex
	room   []float64
	expiry *time.Timer
}

const spareLife = 3 * time.Second

// Borrow gives room for a value at each border of so many slots. It may hold anything.
func Borrow(slots int) (room []float64) {
	spare.Lock()
	defer spare.Unlock()
	if len(spare.room) != slots+1 {
		return Make[float64](slots + 1)
	}
	room, spare.room = spare.room, nil
	return room
}

// Return offers a room to the next borrower for a while, unless a larger one is on offer.
func Return(room []float64) {
	spare.Lock()
	defer spare.Unlock()
	if len(spare.room) > len(room) {
		return
	}
	if spare.expiry == nil {
		spare.expiry = time.AfterFunc(spareLife, dropSpare)
	}
	spare.room = room
	spare.expiry.Reset(spareLife)
}

func dropSpare() {
	spare.Lock()
	defer spare.Unlock()
	spare.room = nil
}
