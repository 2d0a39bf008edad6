package question

import (
	"fmt"
	"slices"
)

// inNotation says how Kendall's notation gives what a flag would.
var inNotation = map[string]string{
	"load": "give rho=0.8 in place of lambda", "rate": "give mu, the rate of one server", "each": "give mu, the rate of one server",
	"servers": "give the servers third, as in M/M/3", "limit": "give the room fourth, as in M/M/3/10", "buffer": "give the room fourth, as in M/M/3/10",
	"class": "give urgent=0.25 for a first class", "patience": "give patience=5min", "grow": "raise lambda",
}

// CheckForKendall says whether a setting goes with a queue in Kendall's notation, which says most things itself.
func CheckForKendall(setting, queue string) error {
	if slices.Contains([]string{"model", "discipline", "seed", "delay", "prob", "loss"}, setting) {
		return nil
	}
	if remedy := inNotation[setting]; remedy != "" {
		return fmt.Errorf("--%s does not go with %s; in the model, %s", setting, queue, remedy)
	}
	return fmt.Errorf("--%s does not bear on %s, which has no trace and no slots; leave it out", setting, queue)
}
