package model

// mginf is the HOO's M/G/∞ companion (Liu and Baras, Definition 4).
var mginf = &Model{
	Name:    "mginf",
	Summary: "M/G/∞: Poisson connections of Pareto length and constant rate",
	Formula: "hoo",
	Params: []Param{
		paretoIndexParam,
		workParam("r", "work/slot", 1, "rate of one connection"),
		shortestParam,
		arrivalParam,
	},
	build: func(s Spec, _ int) *Process { return newFlows(s, s.Get("r"), alwaysOn, alwaysOn).process() },
}
