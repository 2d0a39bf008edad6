package causes

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"net/netip"
	"testing"

	"mfq/internal/arrivals"
	"mfq/internal/flows"
)

// randomTrace has few values in each field, so that patterns overlap, and some unknown ports.
func randomTrace(t *testing.T, random *rand.Rand) (*arrivals.Trace, []arrivals.Arrival) {
	who, log := flows.NewBuilder(), arrivals.NewBuilder()
	pick := func() uint16 { return uint16(min(3, random.ExpFloat64()*0.9)) }
	host := func() flows.Value { return flows.OfIP(netip.AddrFrom4([4]byte{192, 0, 2, byte(pick())})) }
	var all []arrivals.Arrival
	var f flows.Flow
	for at := int64(0); len(all) < 300; at += int64(1000 * random.ExpFloat64()) {
		if len(all) == 0 || random.IntN(3) == 0 {
			f = flows.Flow{Src: host(), Dst: host(), Protocol: []uint16{6, 17}[pick()%2], Known: flows.HasProtocol}
			if random.IntN(8) > 0 {
				f.SrcPort, f.DstPort, f.Known = pick(), pick(), flows.HasProtocol|flows.HasSrcPort|flows.HasDstPort
			}
		}
		all = append(all, arrivals.Arrival{At: at, Size: float64(60 + random.IntN(1400)), Number: int64(len(all) + 1), Tag: who.Tag(&f)})
	}
	log.Add(all)
	built, err := log.Log(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return &arrivals.Trace{Log: built, Flows: who.Table()}, all
}

// bruteForce tries every pattern of every packet in the build-up.
func bruteForce(table *flows.Table, all []arrivals.Arrival, first, peak int, plain bool) (fixed int, share float64) {
	excess := func(p flows.Pattern) (sum float64) {
		portion := float64(all[peak].At-all[first].At) / float64(all[len(all)-1].At-all[0].At)
		for i, a := range all {
			if table.Matches(p, a.Tag) && i >= first && i <= peak {
				sum += a.Size
			}
			if table.Matches(p, a.Tag) && !plain {
				sum -= portion * a.Size
			}
		}
		return sum
	}
	whole, tried := excess(flows.Pattern{}), map[flows.Pattern]bool{}
	for _, a := range all[first : peak+1] {
		for mask := range uint(1 << len(table.Fields())) {
			var p flows.Pattern
			count := 0
			for field := range table.Fields() {
				if v := table.Value(a.Tag, field); mask>>field&1 == 1 && v.Kind != flows.Unknown {
					p[field], count = v, count+1
				}
			}
			if count == 0 || count != bits.OnesCount(mask) || tried[p] {
				continue
			}
			tried[p] = true
			if s := excess(p) / whole; s >= 2.0/3 && (count > fixed || count == fixed && s > share) {
				fixed, share = count, s
			}
		}
	}
	return fixed, min(1, share)
}

func TestRuleAgainstBruteForce(t *testing.T) {
	seen := map[int]int{}
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 3))
		trace, all := randomTrace(t, random)
		index, err := NewIndex(t.Context(), trace)
		if err != nil {
			t.Fatal(err)
		}
		first := random.IntN(100)
		peak := first + random.IntN([]int{10, 40, 200}[seed%3])
		f := index.Explain(first, peak)
		if most := 2*(all[peak].At-all[first].At) > trace.Last-trace.First; most && !f.Plain {
			t.Errorf("seed %d: the build-up is most of the trace, but shares are not plain", seed)
		}
		fixed, share, sum := 0, 0.0, 0.0
		if f.Cause != nil {
			fixed = f.Cause.key.fixed()
			share = f.Cause.Share
			if !f.Cause.Broad {
				sum = share
			}
		}
		if wantFixed, want := bruteForce(trace.Flows, all, first, peak, f.Plain); fixed != wantFixed || math.Abs(share-want) > 1e-9 {
			t.Errorf("seed %d: %d fields with share %v, want %d with %v", seed, fixed, share, wantFixed, want)
		}
		for _, next := range f.Next {
			sum += next.Share
		}
		seen[fixed]++
		if sum > 1+1e-9 {
			t.Errorf("seed %d: shares add up to %v", seed, sum)
		}
	}
	if len(seen) < 6 {
		t.Errorf("the cases do not cover every number of fixed fields: %v", seen)
	}
}
