package textbook

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// parameters are in the order in which they are set, as rho and sd depend on earlier ones.
var parameters = []string{"k", "K", "N", "batch", "lambda", "gap", "mu", "service", "rho", "ca", "cs", "sd", "patience", "balk", "urgent"}

var greek = map[string]string{"λ": "lambda", "μ": "mu", "µ": "mu", "ρ": "rho", "σ": "sd"}

// parameterName finds a parameter by any of its spellings. Case matters only to k and K.
func parameterName(text string) (string, error) {
	text = strings.TrimSpace(text)
	if name, ok := greek[text]; ok {
		return name, nil
	}
	if text == "K" {
		return text, nil
	}
	i := slices.IndexFunc(parameters, func(name string) bool { return strings.EqualFold(name, text) })
	if i < 0 {
		return "", fmt.Errorf("%q is not a parameter: there are %s", text, strings.Join(parameters, ", "))
	}
	return parameters[i], nil
}

// parseParameters splits name=value,name=value.
func parseParameters(list string) (map[string]string, error) {
	given := map[string]string{}
	for part := range strings.SplitSeq(list, ",") {
		if strings.TrimSpace(part) == "" {
			continue
		}
		text, value, _ := strings.Cut(part, "=")
		value = strings.TrimSpace(value)
		if value == "" {
			return nil, fmt.Errorf("%q is not name=value", part)
		}
		name, err := parameterName(text)
		if err != nil {
			return nil, err
		}
		if given[name] != "" {
			return nil, fmt.Errorf("%s is given twice", name)
		}
		given[name] = value
	}
	for _, pair := range [][2]string{{"lambda", "gap"}, {"mu", "service"}, {"cs", "sd"}} {
		if given[pair[0]] != "" && given[pair[1]] != "" {
			return nil, fmt.Errorf("%s and %s say the same thing, so give only one", pair[0], pair[1])
		}
	}
	return given, nil
}

// withAll sets the parameters that are given, and the rates that are not.
func (q Queue) withAll(given map[string]string) (_ Queue, err error) {
	if q.Unit, err = commonUnit(given); err != nil {
		return q, err
	}
	arrivals := given["lambda"]+given["gap"] != ""
	service := given["mu"]+given["service"] != ""
	q.Mu = 1
	for _, name := range parameters {
		switch {
		case given[name] == "":
		case name != "rho" || !arrivals:
			err = q.set(name, given[name])
		case service:
			err = errors.New("rho follows from lambda and mu, so give only two of the three")
		default:
			err = q.setMuByLoad(given[name])
		}
		if err != nil {
			return q, err
		}
	}
	switch {
	case arrivals || given["rho"] != "":
	case q.Population > 0:
		q.Lambda = tidy(0.2 * q.Mu)
	default:
		err = q.set("rho", "0.8")
	}
	return q, err
}

// With sets one parameter from typed text. A bare number is in the queue's unit, and "none" or "inf" clears a limit.
// After an error the queue is as it was.
func (q Queue) With(name, value string) (Queue, error) {
	name, err := parameterName(name)
	if err != nil {
		return q, err
	}
	changed := q
	if err := changed.set(name, strings.TrimSpace(value)); err != nil {
		return q, err
	}
	if err := changed.Check(); err != nil {
		return q, err
	}
	return changed, nil
}

func (q *Queue) set(name, value string) (err error) {
	switch name {
	case "k":
		q.Servers, err = parseCount(value, Infinite)
	case "K":
		q.Room, err = parseCount(value, 0)
	case "N":
		q.Population, err = parseCount(value, 0)
	case "batch":
		q.Batch, err = parseBatch(value)
	case "lambda":
		q.Lambda, q.Lambdas, err = parseRates(value, q.Unit)
	case "mu":
		q.Mu, q.Mus, err = parseRates(value, q.Unit)
	case "gap":
		q.Lambda, err = parseMeanTime(value, q.Unit)
		q.Lambdas = nil
	case "service":
		q.Mu, err = parseMeanTime(value, q.Unit)
		q.Mus = nil
	case "rho":
		err = q.setLambdaByLoad(value)
	case "ca":
		q.CA, err = parseNumber(value)
	case "cs":
		q.CS, err = parseNumber(value)
	case "sd":
		q.CS, err = parseTime(value, q.Unit)
		q.CS = tidy(q.CS * q.Mu)
	case "patience":
		q.Patience, err = parsePatience(value, q.Unit)
	case "balk":
		q.Balk, err = parseShare(value)
	case "urgent":
		q.Urgent, err = parseShare(value)
	}
	if err != nil {
		return fmt.Errorf("%s=%s: %w", name, value, err)
	}
	return nil
}

func (q *Queue) setLambdaByLoad(value string) error {
	rho, err := parseLoad(value)
	if err != nil {
		return err
	}
	q.Lambda = 1
	q.Lambdas = nil
	q.Lambda = tidy(rho / q.Load())
	return nil
}

func (q *Queue) setMuByLoad(value string) error {
	rho, err := parseLoad(value)
	if err != nil {
		return fmt.Errorf("rho=%s: %w", value, err)
	}
	if q.isOutright() {
		return errors.New("a list of rates has no single rho, so give mu")
	}
	if err := checkRate("lambda", q.Lambda, nil); err != nil {
		return err
	}
	q.Mu = tidy(q.Mu * q.Load() / rho)
	return nil
}
