package views

import (
	"mfq/analysis/scaling"
	"mfq/views/plot"
)

type leadersJSON struct {
	C1     cumulantJSON `json:"c1"`
	C2     cumulantJSON `json:"c2"`
	Q      []number     `json:"q"`
	Zeta   []number     `json:"zeta"`
	Scales []int        `json:"scales"`
}

type cumulantJSON struct {
	Value number `json:"value"`
	Low   number `json:"low"`
	High  number `json:"high"`
}

func newLeadersJSON(l *scaling.Leaders) *leadersJSON {
	if l == nil {
		return nil
	}
	cumulant := func(c scaling.Cumulant) cumulantJSON {
		return cumulantJSON{number(c.Value), number(c.Low), number(c.High)}
	}
	return &leadersJSON{cumulant(l.C1), cumulant(l.C2), plot.Numbers(l.Q), plot.Numbers(l.Zeta), []int{1 << l.First, 1 << l.Last}}
}
