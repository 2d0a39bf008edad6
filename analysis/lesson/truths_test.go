package lesson

// These calculations use none of mfq's own: it supplies only the traffic that they read.

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/dsp/fourier"

	"mfq/internal/arrivals"
	"mfq/sample"
)

// mm1Wait is in mean gaps between arrivals.
func mm1Wait(rho float64) float64 { return rho * rho / (1 - rho) }

func mm1kFull(rho, room float64) float64 {
	return (1 - rho) * math.Pow(rho, room) / (1 - math.Pow(rho, room+1))
}

func mm1kStay(lambda, mu, room float64) float64 {
	rho := lambda / mu
	present := rho/(1-rho) - (room+1)*math.Pow(rho, room+1)/(1-math.Pow(rho, room+1))
	return present / lambda / (1 - mm1kFull(rho, room))
}

func erlangB(servers, offered float64) float64 {
	if servers == 0 {
		return 1
	}
	fewer := erlangB(servers-1, offered)
	return offered * fewer / (servers + offered*fewer)
}

// repairerIdle is Erlang B, since the working machines are a loss system fed by the repairer.
func repairerIdle(s sheet, machines float64) float64 {
	return erlangB(machines, s.number("mu")/s.number("lambda"))
}

// gammaM1Wait finds G/M/1's root σ = A*(μ(1 − σ)) for gamma gaps of mean 1.
func gammaM1Wait(rho, ca float64) float64 {
	sigma := 0.5
	for range 10000 {
		sigma = math.Pow(1+ca*ca*(1-sigma)/rho, -1/(ca*ca))
	}
	return rho * sigma / (1 - sigma)
}

func meanOfAll(x []float64) (mean float64) {
	for _, v := range x {
		mean += v / float64(len(x))
	}
	return mean
}

func slotsIn(trace *sample.Series, seconds float64) float64 { return seconds / trace.Slot.Seconds() }

func bytesASlot(trace *sample.Series, megabits float64) float64 {
	return megabits * 1e6 / 8 * trace.Slot.Seconds()
}

// shareAbove is Lindley's recursion over slots.
func shareAbove(work []float64, service, buffer float64) float64 {
	backlog, above := 0.0, 0.0
	for _, x := range work {
		backlog = max(0, backlog+x-service)
		if backlog > buffer {
			above++
		}
	}
	return above / float64(len(work))
}

func packetsOf(trace *sample.Series) (all []arrivals.Arrival) {
	for some := range trace.Arrivals.Reader().Arrivals(0, trace.Arrivals.Len()) {
		all = append(all, some...)
	}
	return all
}

// packetWaits is Lindley's recursion over packets. The service is per slot, and the waits are in slots.
func packetWaits(trace *sample.Series, service float64) (waits []float64) {
	free := 0.0
	for _, p := range packetsOf(trace) {
		at := float64(p.At-trace.Arrivals.Origin) / float64(trace.Slot)
		waits = append(waits, max(0, free-at))
		free = max(free, at) + p.Size/service
	}
	return waits
}

func shareLate(trace *sample.Series, service, seconds float64) float64 {
	waits, late := packetWaits(trace, service), 0.0
	for _, wait := range waits {
		if wait > slotsIn(trace, seconds) {
			late++
		}
	}
	return late / float64(len(waits))
}

// leastService bisects between a trace's mean and a hundred times it.
func leastService(trace *sample.Series, isEnough func(service float64) bool) float64 {
	low := meanOfAll(trace.Values)
	high := 100 * low
	for range 16 {
		if middle := math.Sqrt(low * high); isEnough(middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return high
}

func packetNeed(trace *sample.Series, seconds, share float64) float64 {
	return leastService(trace, func(service float64) bool { return shareLate(trace, service, seconds) <= share })
}

// poissonNeed sizes for a million slots of Poisson arrivals, with the trace's mean rate and mean size.
func poissonNeed(trace *sample.Series, delay, share float64) float64 {
	random, work := rand.New(rand.NewPCG(1, 2)), make([]float64, 1<<20)
	gap := trace.ItemSize / meanOfAll(trace.Values)
	for at := 0.0; at < float64(len(work)); at += gap * random.ExpFloat64() {
		work[int(at)] += trace.ItemSize
	}
	return leastService(trace, func(service float64) bool { return shareAbove(work, service, service*delay) <= share })
}

func norros(h, sd, spare, buffer float64) float64 {
	kappa := math.Pow(h, h) * math.Pow(1-h, 1-h)
	return math.Exp(-math.Pow(spare, 2*h) * math.Pow(buffer, 2-2*h) / (2 * kappa * kappa * sd * sd))
}

// fgnShareAbove makes fGn by Davies and Harte's method. It is self-similar, so one step can stand for 1,024 slots.
func fgnShareAbove(h, sd, spare, buffer float64) (share float64) {
	const steps, slots, runs = 1 << 17, 1024, 16
	fft, row := fourier.NewCmplxFFT(2*steps), make([]complex128, 2*steps)
	for i := range row {
		lag := float64(min(i, 2*steps-i))
		row[i] = complex((math.Pow(lag+1, 2*h)-2*math.Pow(lag, 2*h)+math.Pow(math.Abs(lag-1), 2*h))/2, 0)
	}
	spectrum, random := fft.Coefficients(nil, row), rand.New(rand.NewPCG(1, 2))
	for range runs {
		for i, power := range spectrum {
			row[i] = complex(random.NormFloat64(), random.NormFloat64()) * complex(math.Sqrt(max(0, real(power))/(2*steps)), 0)
		}
		noise, work := fft.Coefficients(nil, row)[:steps], make([]float64, steps)
		scale := sd * math.Pow(slots, h)
		for _, turn := range []complex128{1, -1, 1i, -1i} { // each run and its mirror image, whose means err in opposite ways
			for i, z := range noise {
				work[i] = real(turn*z) * scale
			}
			share += shareAbove(work, spare*slots, buffer) / (4 * runs)
		}
	}
	return share
}

// cascadeShareAbove serves cascades of 16 levels at load 0.5. A split is even with chance p, and else uniform on ½ ± d.
func cascadeShareAbove(mean, p, d, buffer float64) (share float64) {
	const levels, runs = 16, 100
	random := rand.New(rand.NewPCG(1, 2))
	for range runs {
		work := []float64{mean * (1 << levels)}
		for range levels {
			halves := make([]float64, 0, 2*len(work))
			for _, x := range work {
				left := 0.5
				if random.Float64() >= p {
					left += d * (2*random.Float64() - 1)
				}
				halves = append(halves, x*left, x*(1-left))
			}
			work = halves
		}
		share += shareAbove(work, 2*mean, buffer) / runs
	}
	return share
}

// betaMoment is E r^q for r from the beta law (α, α).
func betaMoment(alpha, q float64) float64 {
	return math.Gamma(alpha+q) / math.Gamma(alpha) * math.Gamma(2*alpha) / math.Gamma(2*alpha+q)
}

// cascadeBound is eq. 4 of Dang, Molnár and Maricza, for a beta cascade of mean 1.
func cascadeBound(alpha, levels, service, buffer float64) float64 {
	least := 0.0
	for q := 1.01; q < 60; q += 0.01 {
		tau := -math.Log2(betaMoment(alpha, q))
		logC := levels * (q - tau) * math.Ln2
		least = min(least, logC+tau*math.Log(buffer*tau/(service*(q-tau)))-q*math.Log(buffer*q/(q-tau)))
	}
	return math.Exp(least)
}

// liuBaras is their power law for fast flows on a link of rate 1.
func liuBaras(alpha, lambda, shortest, rate, buffer float64) float64 {
	load := lambda * alpha * shortest / (alpha - 1) * rate
	return lambda * math.Pow(shortest*(load+rate-1), alpha) / ((alpha - 1) * (1 - load)) * math.Pow(buffer, 1-alpha)
}
