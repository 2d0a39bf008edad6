package plot

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"encoding/json"
	"math"
	"strconv"
	"strings"
)

// Cell keeps text from being run as a formula when a spreadsheet opens a CSV file.
func Cell(text string) string {
	if text != "" && strings.ContainsRune("=+-@\t\r", rune(text[0])) {
		return "'" + text
	}
	return text
}

// A Number is written at full precision, and as null or an empty cell if not finite.
type Number float64

func (n Number) String() string {
	size := math.Abs(float64(n))
	switch {
	case math.IsNaN(size) || math.IsInf(size, 0):
		return ""
	case size != 0 && (size < 1e-6 || size >= 1e21):
		return strconv.FormatFloat(float64(n), 'e', -1, 64)
	}
	return strconv.FormatFloat(float64(n), 'f', -1, 64)
}

// MarshalJSON implements json.Marshaler.
func (n Number) MarshalJSON() ([]byte, error) { return []byte(cmp.Or(n.String(), "null")), nil }

// Numbers converts values for JSON; nil stays nil.
func Numbers(values []float64) []Number {
	var numbers []Number
	for _, v := range values {
		numbers = append(numbers, Number(v))
	}
	return numbers
}

func (a Axis) heading() string {
	unit := a.Unit
	if a.Notation == Time {
		unit = "s"
	}
	if unit == "" {
		return a.Name
	}
	return a.Name + " (" + unit + ")"
}

// named gives each unnamed curve the name of the one that it is drawn for.
func (f Figure) named() []Curve {
	var curves []Curve
	owner := ""
	for _, c := range f.Curves {
		c.Name = cmp.Or(c.Series, c.Name)
		if c.Name == "" {
			c.Name = owner + " (line)"
		} else {
			owner = c.Name
		}
		curves = append(curves, c)
	}
	return curves
}

// bandName is empty for a curve without a band.
func (c Curve) bandName() string {
	if len(c.Low) == 0 {
		return ""
	}
	return cmp.Or(c.Band, "95% interval")
}

// csv has one row a point. The origin fills a column of the first row, where it
// needs no comment syntax and cannot be mistaken for data.
func (f Figure) csv(origin string) ([]byte, error) {
	rows := [][]string{{"curve", Cell(f.X.heading()), Cell(f.Y.heading()), "low", "high", "little_evidence", "command"}}
	for _, c := range f.named() {
		for i, y := range c.Y {
			row := []string{Cell(c.Name), Number(c.X[i]).String(), Number(y).String(), "", "", strconv.FormatBool(i >= len(c.Y)-c.Tentative), Cell(origin)}
			if c.Low != nil {
				row[3], row[4] = Number(c.Low[i]).String(), Number(c.High[i]).String()
			}
			rows, origin = append(rows, row), ""
		}
	}
	var out bytes.Buffer
	err := csv.NewWriter(&out).WriteAll(rows)
	return out.Bytes(), err
}

func (f Figure) json(origin string) ([]byte, error) {
	type curve struct {
		Name      string   `json:"name"`
		X         []Number `json:"x"`
		Y         []Number `json:"y"`
		Low       []Number `json:"low,omitempty"`
		High      []Number `json:"high,omitempty"`
		Tentative int      `json:"last_points_with_little_evidence,omitempty"`
		Absent    string   `json:"absent,omitempty"`
		Band      string   `json:"band,omitempty"`
	}
	document := struct {
		Format  int     `json:"format"`
		Title   string  `json:"title"`
		Caption string  `json:"caption"`
		Command string  `json:"command"`
		X       string  `json:"x_axis"`
		Y       string  `json:"y_axis"`
		Curves  []curve `json:"curves"`
	}{1, f.Title, f.Caption, origin, f.X.heading(), f.Y.heading(), nil}
	for _, c := range f.named() {
		document.Curves = append(document.Curves,
			curve{c.Name, Numbers(c.X[:len(c.Y)]), Numbers(c.Y), Numbers(c.Low), Numbers(c.High), c.Tentative, c.Absent, c.bandName()})
	}
	out, err := json.Marshal(document)
	return append(out, '\n'), err
}
