package textbook

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Form shows the notation, for messages and help.
const Form = "A/S/k[/K[/N]][:name=value,…], such as M/M/3/10:lambda=30/h,mu=12/h"

// IsNotation says whether text looks like Kendall's notation, even if it is malformed.
func IsNotation(text string) bool {
	head, _, _ := strings.Cut(text, ":")
	return strings.Contains(head, "/")
}

// Parse reads a queue in Kendall's notation, with its parameters after a colon.
func Parse(text string) (Queue, error) {
	q, err := parse(text)
	if err != nil {
		return Queue{}, fmt.Errorf("%w; the form is %s", err, Form)
	}
	return q, nil
}

func parse(text string) (Queue, error) {
	head, list, _ := strings.Cut(text, ":")
	head, impatient := strings.CutSuffix(strings.ToUpper(strings.TrimSpace(head)), "+M")
	letters, err := parseLetters(head)
	if err != nil {
		return Queue{}, err
	}
	given, err := parseParameters(list)
	if err != nil {
		return Queue{}, err
	}
	q, err := letters.withAll(given)
	if err != nil {
		return Queue{}, err
	}
	switch {
	case math.IsNaN(q.CA):
		return Queue{}, errors.New("general arrivals (G) need ca=, the coefficient of variation of the gaps")
	case math.IsNaN(q.CS):
		return Queue{}, errors.New("general service (G) needs cs=, its coefficient of variation, or sd=, its standard deviation")
	case math.Abs(q.CA-letters.CA) > 1e-3:
		return Queue{}, fmt.Errorf("%s arrivals have ca=%.4g, so write G for ca=%.4g", letter(letters.CA), letters.CA, q.CA)
	case math.Abs(q.CS-letters.CS) > 1e-3:
		return Queue{}, fmt.Errorf("%s service has cs=%.4g, so write G for cs=%.4g", letter(letters.CS), letters.CS, q.CS)
	case impatient && q.Patience == 0:
		return Queue{}, errors.New("+M needs patience=, the mean time for which one will wait")
	}
	return q, q.Check()
}

// parseLetters reads A/S/k/K/N, in upper case. The variation of a G is NaN until a parameter gives it.
func parseLetters(head string) (q Queue, err error) {
	if strings.Contains(head, "=") {
		return q, errors.New("a colon must come before the parameters")
	}
	parts := strings.Split(strings.ReplaceAll(head, " ", ""), "/")
	if len(parts) < 3 {
		return q, errors.New("the notation needs the arrivals, the service and the number of servers")
	}
	if len(parts) > 5 {
		return q, errors.New("the notation has at most five parts, and --discipline gives the order of service")
	}
	arrivals, batch, batched := strings.Cut(parts[0], "^")
	if batched {
		if err = q.set("batch", strings.Trim(batch, "[]")); err != nil {
			return q, err
		}
	}
	if q.CA, err = parseLetter(arrivals); err != nil {
		return q, err
	}
	if q.CS, err = parseLetter(parts[1]); err != nil {
		return q, err
	}
	for i, part := range parts[2:] {
		if err = q.set([]string{"k", "K", "N"}[i], part); err != nil {
			return q, err
		}
	}
	return q, nil
}

var erlang = regexp.MustCompile(`^E_?([1-9]\d{0,3})$`)

// parseLetter returns the coefficient of variation that a letter stands for.
func parseLetter(text string) (float64, error) {
	switch text {
	case "M":
		return 1, nil
	case "D":
		return 0, nil
	case "G", "GI":
		return math.NaN(), nil
	}
	match := erlang.FindStringSubmatch(text)
	if match == nil {
		return 0, fmt.Errorf("%q is not a distribution: use M, D, G, or E2, E3, … for Erlang's", text)
	}
	phases, err := strconv.ParseFloat(match[1], 64)
	return 1 / math.Sqrt(phases), err
}

// letter names a distribution. A round figure such as cs=0.5 stays G, though it is also E4.
func letter(cv float64) string {
	phases := math.Round(1 / (cv * cv))
	root := math.Sqrt(phases)
	switch {
	case cv == 1:
		return "M"
	case cv == 0:
		return "D"
	case phases < 100 && cv == 1/root && root != math.Trunc(root):
		return "E" + exact(phases)
	}
	return "G"
}

// Name is the queue as a textbook heads it, such as M/M/3/10.
func (q Queue) Name() string {
	if q.isOutright() {
		return "birth-and-death queue"
	}
	name := q.letters("∞")
	if q.batch() > 1 {
		name = strings.Replace(name, "/", fmt.Sprintf("^%d/", q.Batch), 1)
	}
	if q.Patience > 0 {
		name += "+M"
	}
	return name
}

func (q Queue) letters(infinity string) string {
	limit := func(n int) string {
		if n == 0 || n == Infinite {
			return infinity
		}
		return strconv.Itoa(n)
	}
	parts := []string{letter(q.CA), letter(q.CS), limit(q.Servers)}
	if q.Room > 0 || q.Population > 0 {
		parts = append(parts, limit(q.Room))
	}
	if q.Population > 0 {
		parts = append(parts, limit(q.Population))
	}
	return strings.Join(parts, "/")
}

// String is the notation that Parse reads back. It leaves out the discipline, and needs no quotes in a shell.
func (q Queue) String() string {
	parts := []string{"lambda=" + q.ratesText(q.Lambda, q.Lambdas), "mu=" + q.ratesText(q.Mu, q.Mus)}
	add := func(given bool, name, value string) {
		if given {
			parts = append(parts, name+"="+value)
		}
	}
	add(letter(q.CA) == "G", "ca", exact(q.CA))
	add(letter(q.CS) == "G", "cs", exact(q.CS))
	add(q.Patience > 0, "patience", exact(q.Patience)+q.Unit)
	add(q.Balk > 0, "balk", exact(q.Balk))
	add(q.Batch > 1, "batch", strconv.Itoa(q.Batch))
	add(q.Urgent > 0, "urgent", exact(q.Urgent))
	return q.letters("inf") + ":" + strings.Join(parts, ",")
}

func (q Queue) ratesText(rate float64, outright []float64) string {
	text := exact(rate)
	if len(outright) > 0 {
		text = exact(outright[0])
		// A list of one is written twice, which keeps it a list.
		for _, next := range outright[min(1, len(outright)-1):] {
			text += ":" + exact(next)
		}
	}
	if q.Unit == "" {
		return text
	}
	return text + "/" + q.Unit
}

// exact writes a number that reads back the same.
func exact(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }
