//go:build !amd64 || purego

package scaling

func extentOf(values []float64) extent { return extentPortable(values) }

func sumPairs(dst, src []float64, offset float64) []float64 {
	return sumPairsPortable(dst, src, offset)
}

func addPowers(sums *[orders]float64, blocks []float64, gain float64) {
	addPowersPortable(sums, blocks, gain)
}
