package model

// Kendall stands for a whole queue in Kendall's notation, such as M/M/3/10. That has its servers and its room
// as well as its arrivals, so it is in no list of traffic, and a Spec does not hold its parameters.
var Kendall = &Model{
	Name:    "M/M/1",
	Summary: "a textbook queue in Kendall's notation, with no trace",
	Formula: "theory",
	Params: []Param{
		{Name: "λ", Meaning: "the rate of arrivals"},
		{Name: "μ", Meaning: "the rate of one server"},
		{Name: "k", Meaning: "the number of servers"},
		{Name: "K", Meaning: "the room, with those in service"},
	},
	build: func(_ Spec, slots int) *Process { return Spec{Model: gg}.Build(slots) },
}
