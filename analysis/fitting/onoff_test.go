package fitting

import (
	"context"
	"math"
	"testing"

	"mfq/model"
)

func TestOnOffIsRecoveredWhateverIsGiven(t *testing.T) {
	truth, _ := model.Parse("onoff:n=10,r=4,on=20,off=80")
	for seed := range uint64(5) {
		x, _ := truth.Generate(context.Background(), 1<<17, seed)
		target, _ := NewTarget(x, 1)
		for _, text := range []string{"onoff:n=10", "onoff:n=10,r=4", "onoff:n=10,on=20", "onoff:n=10,off=80", "onoff:on=20,off=80", "onoff:r=4,on=20,off=80"} {
			given, _ := model.Parse(text)
			fit, err := target.Quick(context.Background(), given)
			for _, p := range truth.Model.Params {
				if err != nil || !(math.Abs(fit.Get(p.Name)/truth.Get(p.Name)-1) < 0.15) {
					t.Errorf("%s, seed %d: fitted %s; %v", text, seed, fit, err)
				}
			}
		}
	}
}
