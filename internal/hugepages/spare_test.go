package hugepages

import "testing"

func TestARoomIsLentToOneBorrowerAtATime(t *testing.T) {
	first := Borrow(100)
	Return(first)
	Return(Borrow(10)) // too small to take its place
	again, other := Borrow(100), Borrow(100)
	if len(again) != 101 || len(other) != 101 || &again[0] != &first[0] || &other[0] == &first[0] {
		t.Errorf("lent %p, then %p and %p", first, again, other)
	}
}
