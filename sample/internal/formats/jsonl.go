package formats

import (
	"bytes"
	"cmp"
	"encoding/json"
	"io"
	"slices"
	"strconv"
	"strings"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/jsondoc"
	"mfq/sample/internal/page"
	"mfq/sample/internal/table"
	"mfq/sample/internal/tools"
)

// readItems reads JSON values, one a line, as the rows of a table. Any names in d are for the places in an array.
func (s *source) readItems(in *input, d table.Dialect) error {
	lines := in.HeadLines()
	if d, known := tools.VPCLines(lines); known {
		return s.readTable(in, d)
	}
	placeNames := d.Names
	d.Name, d.Names, d.IsPure = cmp.Or(d.Name, s.name), nil, true
	place := map[string]int{}
	for _, line := range lines[:min(len(lines), table.RowsForLayout)] {
		jsondoc.EachLeaf(line, func(path, _ string) {
			if _, known := place[path]; !known && len(place) < table.MostColumns {
				place[path], d.Names = len(place), append(d.Names, path)
			}
		})
	}
	width := len(d.Names)
	d.Cutter = templateCutter(lines, place)
	d.Extract = func(line string, cells []string) []string {
		cells = append(cells, make([]string, width)...)
		if !s.PlainOnly && d.Cutter.CutOne(line, cells) {
			for i, cell := range cells {
				if cell != "" && !table.IsBare(cell) {
					if cell[0] == '"' {
						cell, _ = jsondoc.CutString(cell)
					}
					cells[i] = strings.TrimSpace(cell)
				}
			}
			return cells
		}
		if jsondoc.EachLeaf(line, func(path, value string) {
			if i, known := place[path]; known {
				cells[i] = value
			}
		}) {
			return cells
		}
		return append(cells[:0], strings.TrimSpace(line))
	}
	for i, name := range d.Names {
		if cell.DigitsAt(name, 0) == len(name) {
			d.Names[i] = "" // a place in an array is no name
			if n, _ := strconv.Atoi(name); n >= 1 && n <= len(placeNames) {
				d.Names[i] = placeNames[n-1]
			}
		}
	}
	return s.readTable(in, d)
}

// readSequence reads the values in a text as the rows of a table.
func (s *source) readSequence(text io.Reader, inArray bool) error {
	lines, err := jsondoc.AsLines(text, inArray)
	if err != nil {
		return err
	}
	return s.readItemLines(lines, table.Dialect{})
}

func (s *source) readItemLines(lines io.Reader, d table.Dialect) error {
	items, err := readHead(lines, nil)
	if err == nil {
		err = s.readItems(items, d)
	}
	return table.AsItemError(err)
}

// hasValuePerLine reports whether JSON has a whole value on its first line, and a
// like one on the next.
func hasValuePerLine(head []byte) bool {
	text := skipPreamble(head)
	first, rest := page.CutLine(text)
	looksWhole := json.Valid(first) || text[0] == '{' && bytes.HasSuffix(first, []byte("}"))
	next := skipPreamble(rest)
	return looksWhole && len(next) > 0 && next[0] == text[0]
}

// isJSON tells JSON from a log whose lines start with a bracket.
func isJSON(head []byte) bool {
	text := skipPreamble(head)
	if len(text) == 0 || !slices.Contains([]byte("{["), text[0]) {
		return false
	}
	inside := bytes.TrimLeft(text[1:], " \t\r\n")
	if text[0] == '{' || len(inside) == 0 || inside[0] == '{' || inside[0] == '[' {
		return true
	}
	line, _ := page.CutLine(text)
	closing := bytes.IndexByte(line, ']')
	return closing < 0 || json.Valid(line)
}
