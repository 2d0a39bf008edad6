package jsondoc

import (
	"bytes"
	"encoding/json"
	"io"
	"slices"
	"strconv"
	"strings"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/lazy"
)

// A Series is rows that were found in a document: a list of records or of pairs, an object
// whose keys are times, or arrays of equal length.
type Series struct {
	Path   string   // keys and places from 1, each after a point; @N stands for the arrays of length N
	Length int      // of a list of records, counted only up to mostItems
	Timed  bool     // its first row holds a time
	Names  []string // of the places in a row, if the document gives them
	Labels []string // what the document calls it, and its unit

	nodes   []Node
	isArray bool // of bare values, which may be a column beside others
	width   int  // of a row that is an array
}

const (
	mostItems = 256 // of a list that are searched, and columns of one series
	mostDepth = 16
	mostNodes = 100_000
	shortText = 64 << 10 // the most of a value that is looked at
)

// A leaf is a string in the document, which may describe a series near it.
type leaf struct{ path, text string }

type search struct{ nodes int }

// Search returns the series in the object, wherever they lie.
func (o *Object) Search() ([]Series, error) {
	found, _, err := new(search).walk(o.whole, "", 0)
	return joinArrays(found, "", true), err
}

var (
	timeInText = lazy.Compile(`(^|[^\w.])1\d{9}(\d{3})*\b|\d{4}-\d\d-\d\d`)
	timeInKey  = lazy.Compile(`(?i)"(\w*time\w*|ts|t|date)"\s*:`)
)

// NestsSeries reports whether the first item of the array that head starts with holds many times, as no single record does.
func NestsSeries(head []byte) bool {
	const many = 10
	item := head[1:]
	if end := new(nesting).delimiter(item); end >= 0 {
		item = item[:end]
	}
	return len(timeInText.Compiled().FindAllIndex(item, many)) == many
}

var runOfTimes = lazy.Compile(`(1\d{9,18}, ?){10}`)

// LinesHoldSeries reports whether the first of some JSON Lines has an array of times.
func LinesHoldSeries(head []byte) bool {
	line, _, _ := bytes.Cut(head, []byte("\n"))
	return runOfTimes.Match(line)
}

// AsArray presents a run of values as the items of an array.
func AsArray(text io.Reader) io.Reader {
	values := &items{decoder: DecoderOf(text)}
	return io.MultiReader(strings.NewReader("["), &lineReader{write: func(line *bytes.Buffer) error {
		defer line.WriteByte(',')
		return values.writeNext(line)
	}}, strings.NewReader("null]"))
}

// head returns the first of a node's text.
func (n Node) head() []byte {
	text, _ := io.ReadAll(io.LimitReader(n.Reader(), shortText)) // a fault shows when the series is read
	return bytes.TrimSpace(text)
}

func (s *search) walk(n Node, path string, depth int) (found []Series, leaves []leaf, err error) {
	s.nodes++
	switch opener := n.opening()[0]; {
	case depth > mostDepth || s.nodes > mostNodes:
	case opener == '{':
		return s.walkObject(n, path, depth)
	case opener == '[':
		return s.walkArray(n, path, depth)
	case opener == '"':
		var text string
		if json.Unmarshal(n.head(), &text) == nil {
			leaves = []leaf{{path, text}}
		}
	}
	return nil, leaves, nil
}

// firstParts returns some parts of an array or an object, and how many it has up to a limit.
func (n Node) firstParts(opener byte, limit int) (first []Node, length int, err error) {
	err = n.parts(opener, func(part Node) error {
		if len(first) < 2*mostItems {
			first = append(first, part)
		}
		if length++; length == limit {
			return ErrEnough
		}
		return nil
	})
	if err == ErrEnough {
		err = nil
	}
	return first, length, err
}

func (s *search) walkObject(n Node, path string, depth int) (found []Series, leaves []leaf, err error) {
	parts, length, err := n.firstParts('{', 2*mostItems)
	if err == nil && length >= 4 && timeInText.Match(parts[0].head()) && timeInText.Match(parts[2].head()) && parts[1].opening() != [2]byte{'[', '{'} {
		return []Series{{Path: path, Length: length / 2, Timed: true, Names: []string{"time"}, Labels: []string{path[strings.LastIndexByte(path, '.')+1:]}, nodes: []Node{n}}}, nil, nil
	}
	for i := 1; i < len(parts) && err == nil; i += 2 {
		var key string
		if err = decode(parts[i-1], &key); err == nil {
			inner, more, fault := s.walk(parts[i], path+"."+key, depth+1)
			found, leaves, err = append(found, inner...), append(leaves, more...), fault
		}
	}
	found = joinArrays(found, path, depth == 0)
	for i := range found {
		found[i].describe(leaves, path)
	}
	if slices.ContainsFunc(found, func(one Series) bool { return one.Timed && !one.isArray }) {
		leaves = nil // they describe these series, and no others
	}
	return found, leaves, err
}

func (s *search) walkArray(n Node, path string, depth int) (found []Series, leaves []leaf, err error) {
	opener, limit := n.opening()[1], mostItems
	isArray := opener != '{' && opener != '['
	if isArray {
		limit = -1
	}
	items, length, err := n.firstParts('[', limit)
	if length == 0 || err != nil {
		return nil, nil, err
	}
	first := items[0].head()
	whole := Series{Path: path, Length: length, Timed: timeInText.Match(first) || timeInKey.Match(first), nodes: []Node{n}, isArray: isArray}
	for i, item := range items[:min(len(items), mostItems)] {
		inner, more, err := s.walk(item, path+"."+strconv.Itoa(i+1), depth+1)
		if err != nil {
			return nil, nil, err
		}
		if i == 0 && opener == '[' && len(inner) == 1 {
			whole.width = inner[0].Length
		}
		// A list holds series, and not records, if those in its first item are the longer.
		isNest := slices.ContainsFunc(inner, func(one Series) bool {
			return one.Timed && (one.Length > max(length, 2) || one.Length >= 10 && opener == '{') && (opener == '{' || !one.isArray || one.holdsOnlyTimes())
		})
		if i == 0 && !isNest && (whole.Timed || length == mostItems) {
			break
		}
		if isNest || found != nil {
			found = append(found, inner...)
		}
		leaves = append(leaves, more...)
	}
	switch {
	case found != nil && length >= 10 && timeInKey.Match(first[:1+bytes.IndexByte(first, '[')]): // records that have times of their own
		return append([]Series{whole}, found...), nil, nil
	case found != nil:
		return found, nil, nil
	case opener == '"' && !whole.Timed && !cell.IsNumber(strings.Trim(string(first), `"`)):
		return nil, leaves, nil
	}
	return []Series{whole}, leaves, nil
}

func (one Series) holdsOnlyTimes() bool {
	items, _, _ := one.nodes[0].firstParts('[', 3) // they were read before
	return !slices.ContainsFunc(items, func(item Node) bool { return !timeInText.Match(item.head()) })
}

// joinArrays makes a series of the arrays that have one length, once one of them holds times or all are known.
func joinArrays(found []Series, path string, isLast bool) (joined []Series) {
	for len(found) > 0 {
		lead := found[0]
		isPartner := func(one Series) bool { return lead.isArray && one.isArray && one.Length == lead.Length }
		group := Series{Path: path + ".@" + strconv.Itoa(lead.Length), Length: lead.Length}
		for _, one := range found {
			if isPartner(one) && len(group.nodes) < mostItems {
				group.nodes, group.Names = append(group.nodes, one.nodes[0]), append(group.Names, strings.TrimPrefix(one.Path, path+"."))
				group.Timed = group.Timed || one.Timed || cell.RoleOf(one.Path[strings.LastIndexByte(one.Path, '.')+1:]) == cell.TimeRole
			}
		}
		if len(group.nodes) > 1 && (group.Timed || isLast) {
			joined, found = append(joined, group), slices.DeleteFunc(found, isPartner)
		} else {
			joined, found = append(joined, lead), found[1:]
		}
	}
	return joined
}

var (
	labelKey = lazy.Compile(`(?i)[._](name|name__|name\.value|metricname|metricid|metric|metric\.type|target|label|alias|expression|query|title)$`)
	unitKey  = lazy.Compile(`(?i)[._]units?(\.\d\.(name|plural))?$`)
	namesKey = lazy.Compile(`(?i)(.*\.(columns|fields|labels|headers?|names|meta))\.\d+(\.(name|text))?$`)
)

// describe takes a series' labels, its units and the names of its columns from the strings in an object around it.
func (one *Series) describe(leaves []leaf, path string) {
	lists, width := map[string][]string{}, max(one.width, len(one.nodes))
	var units []string
	for _, l := range leaves {
		column := slices.IndexFunc(one.Names, func(name string) bool {
			return strings.Contains(l.path, name[max(0, strings.LastIndexByte(name, '.')):]+".") && len(name) > 1
		})
		switch match := namesKey.FindStringSubmatch(l.path); {
		case match != nil:
			lists[match[1]] = append(lists[match[1]], l.text)
			if len(lists[match[1]]) == width && width > 1 && (one.Names == nil || cell.DigitsAt(one.Names[0][strings.LastIndexByte(one.Names[0], '.')+1:], 0) > 0) {
				one.Names = slices.Clone(lists[match[1]])
			}
		case strings.HasPrefix(l.path, one.Path+"."):
		case unitKey.MatchString(l.path) && column >= 0:
			one.Names[column] += " [" + l.text + "]"
		case unitKey.MatchString(l.path):
			units = append(units, l.text)
		case labelKey.MatchString(l.path) && strings.Count(l.path[len(path):], ".") <= 2:
			one.Labels = append(one.Labels, l.text)
		}
	}
	if units != nil {
		one.Labels = slices.Insert(one.Labels, 0, "["+strings.Join(units, "/")+"]") // a second unit divides the first
	}
}

// Lines presents the rows as JSON values, one a line.
func (one Series) Lines() (io.Reader, error) {
	isKeyed := one.nodes[0].opening()[0] == '{'
	if len(one.nodes) == 1 && !isKeyed {
		return AsLines(one.nodes[0].Reader(), true)
	}
	columns := make([]*items, len(one.nodes))
	for i, n := range one.nodes {
		var err error
		if columns[i], err = itemsOf(n.Reader(), true); err != nil {
			return nil, err
		}
	}
	return &lineReader{write: func(line *bytes.Buffer) error {
		line.WriteByte('[')
		if d := columns[0].decoder; isKeyed && d.More() {
			key, err := d.Token()
			if err != nil {
				return Explain(err)
			}
			text, _ := json.Marshal(key) // a string
			line.Write(append(text, ','))
		}
		for _, column := range columns {
			if err := column.writeNext(line); err != nil {
				return err
			}
			line.WriteByte(',')
		}
		line.Bytes()[line.Len()-1] = ']'
		return nil
	}}, nil
}
