package textbook

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"mfq/internal/quantity"
)

// These bound the work of a solution, and keep its products finite.
const (
	mostPlaces   = 1_000_000
	largestBatch = 1000
	longestList  = 1000
	mostVaried   = 100
	smallestRate = 1e-12
	largestRate  = 1e12
)

// Check says why a queue cannot be solved or simulated. One with no steady state passes, since it can be watched.
func (q Queue) Check() error {
	if err := cmp.Or(q.checkCounts(), q.checkRates(), q.checkShapes(), q.checkCombination()); err != nil {
		return err
	}
	return q.checkSize()
}

// within is false for NaN.
func within(v, low, high float64) bool { return v >= low && v <= high }

func (q Queue) checkCounts() error {
	switch {
	case q.Servers < 1 || q.Servers > mostPlaces && q.Servers != Infinite:
		return errors.New("the number of servers k must be from 1 to a million, or inf")
	case q.Room < 0 || q.Room > mostPlaces:
		return errors.New("the room K must be from 1 to a million, or inf")
	case q.Population < 0 || q.Population > mostPlaces:
		return errors.New("the population N must be from 1 to a million, or inf")
	case q.Room > 0 && q.Servers == Infinite:
		return errors.New("unlimited servers need an unlimited room, as K counts those in service too")
	case q.Room > 0 && q.Room < q.Servers:
		return fmt.Errorf("the room K = %d is less than the k = %d servers, and K counts those in service too", q.Room, q.Servers)
	case q.Batch < 0 || q.Batch > largestBatch:
		return fmt.Errorf("batch must be from 1 to %d", largestBatch)
	}
	return nil
}

func (q Queue) checkRates() error {
	if _, ok := quantity.SecondsIn(q.Unit); !ok && q.Unit != "" && q.Unit != "slot" {
		return fmt.Errorf("%q is not a unit of time", q.Unit)
	}
	// Zeros may end a list of λ: nobody arrives from there on.
	lambdas := q.Lambdas
	for len(lambdas) > 1 && lambdas[len(lambdas)-1] == 0 {
		lambdas = lambdas[:len(lambdas)-1]
	}
	if len(lambdas) > 1 && slices.Contains(lambdas, 0) {
		return errors.New("a 0 can only end the list of lambda, as no later state is reached")
	}
	// μ comes first, as a λ that was not given follows from it.
	return cmp.Or(checkRate("mu", q.Mu, q.Mus), checkRate("lambda", q.Lambda, lambdas))
}

func checkRate(name string, single float64, list []float64) error {
	if len(list) == 0 {
		list = []float64{single}
	}
	if len(list) > longestList {
		return fmt.Errorf("%s can list at most %d rates", name, longestList)
	}
	for _, rate := range list {
		if rate <= 0 {
			return fmt.Errorf("%s must be above 0", name)
		}
		if !within(rate, smallestRate, largestRate) {
			return fmt.Errorf("%s must be from %g to %g", name, smallestRate, largestRate)
		}
	}
	return nil
}

func (q Queue) checkShapes() error {
	switch {
	case !within(q.CA, 0, mostVaried):
		return fmt.Errorf("ca must be from 0 to %d", mostVaried)
	case !within(q.CS, 0, mostVaried):
		return fmt.Errorf("cs must be from 0 to %d", mostVaried)
	case q.Patience != 0 && !within(q.Patience, 1/largestRate, 1/smallestRate):
		return fmt.Errorf("patience must be from %g to %g", 1/largestRate, 1/smallestRate)
	case !within(q.Balk, 0, 1):
		return errors.New("balk is a share, from 0 to 1")
	case !within(q.Urgent, 0, 1) || q.Urgent == 1:
		return errors.New("urgent is a share, from 0 to below 1")
	}
	return nil
}

func (q Queue) checkCombination() error {
	switch {
	case !slices.Contains([]string{"", Priority, Preempt, Sharing}, q.Discipline):
		return fmt.Errorf("a textbook queue is served in order of arrival or by priority, preempt or ps, not by %s", q.Discipline)
	case q.Population > 0 && q.CA != 1:
		return errors.New("a population needs M arrivals")
	case len(q.Lambdas) > 0 && q.CA != 1:
		return errors.New("a list of lambda needs M arrivals")
	case len(q.Mus) > 0 && q.CS != 1:
		return errors.New("a list of mu needs M service")
	case len(q.Lambdas) > 0 && q.Population > 0:
		return errors.New("a list of lambda gives the whole rate in each state, so it cannot have a population too")
	case len(q.Mus) > 0 && q.Servers == Infinite:
		return errors.New("a list of mu needs a finite number of servers")
	case q.batch() > 1 && (q.Population > 0 || q.isOutright()):
		return errors.New("batches cannot go with a population or with a list of rates")
	case q.Discipline == Sharing && q.Patience > 0:
		return errors.New("nobody waits under ps, so patience cannot go with it")
	}
	return nil
}

// checkSize refuses a queue that settles, but only beyond the states that a sum can cover.
func (q Queue) checkSize() error {
	if q.top() < Infinite || q.Servers < Infinite && q.Patience == 0 {
		return nil
	}
	lambda, mu := q.Rates(mostPlaces)
	if lambda*float64(q.batch()) > 0.999*mu {
		return errors.New("about a million or more would be in the system, which is too many to solve")
	}
	return nil
}
