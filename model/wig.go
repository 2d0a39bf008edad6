package model

import "math"

// wig is the wavelet-domain independent Gaussian model (Ribeiro et al., §2.3): the
// children of K_2t are K_2t/2 ± D, with Var D = Var K_t − Var K_2t / 4.
var wig = &Model{
	Name:     "wig",
	Summary:  "Gaussian Haar tree with a chosen variance at each scale",
	Formula:  "msq-wig",
	Params:   waveletParams,
	Profiled: true,
	build:    buildWIG,
}

func buildWIG(s Spec, _ int) *Process {
	mean, levels := s.Get("mean"), int(s.Get("levels"))
	variances := targetVariances(s, levels)
	normal := normalTable()
	rootMean, rootSD := math.Ldexp(mean, levels), math.Sqrt(variances[levels])
	t := tree{levels: levels, additive: true, tables: make([]*halfTable, levels), gains: make([]float64, levels),
		root: func(bits uint64) float64 { return rootMean + rootSD*normal.signed(bits) }}
	for j := levels - 1; j >= 0; j-- {
		variances[j] = max(variances[j], variances[j+1]/4)
		t.tables[j], t.gains[j] = normal, math.Sqrt(variances[j]-variances[j+1]/4)
	}
	process := gaussianProcess(mean, variances)
	process.generate, process.Cost = t.fill, treeCost
	if s.Profile == nil {
		process.Hurst = s.Get("H")
	}
	return process
}
