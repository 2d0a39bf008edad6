package tools

import (
	"slices"
	"strings"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/lazy"
	"mfq/sample/internal/table"
)

var iostatHeading = lazy.Compile(`^Device:? .*/s |/s .* Device:?\s*$`).Needing("Device")

// An iostatPass gathers each report, which with -xh is several tables, into a row for each device.
type iostatPass struct {
	names       []string // Device, and then the columns of all the tables
	first, last string   // the headings of a report's tables
	isTimed     bool
	devices     []string // all that have rows so far: -z leaves out the idle ones

	heading   string // of the table under way
	rows      map[string][]string
	stamp     string
	sinceBoot bool // the report is the first after a banner, and so a mean since the machine started
}

func iostatLines(lines []string) (table.Dialect, bool) {
	top := table.SampleOf(lines)
	at := slices.IndexFunc(top, iostatHeading.MatchString)
	if at < 0 {
		return table.Dialect{}, false
	}
	pass := iostatPass{names: []string{"Device"}, first: top[at], isTimed: slices.ContainsFunc(top, isFullStamp)}
	for _, line := range top[at:] {
		if line == pass.first && pass.last != "" {
			break
		}
		if iostatHeading.MatchString(line) {
			_, columns := iostatRow(line, line)
			pass.names, pass.last = append(pass.names, columns...), line
		}
	}
	survey := pass
	for _, line := range lines {
		survey.take(line, nil)
	}
	pass.devices = slices.Clip(survey.devices)
	d := table.Dialect{Names: pass.names, AnyMark: true, ManyRows: true, Begin: func() table.Extractor { return new(pass).take }}
	if !strings.HasPrefix(top[0], "Linux ") {
		d.ValueWarning = keptFirstReport
	}
	if pass.isTimed {
		d.Names = append([]string{"time"}, pass.names...)
	}
	return d, slices.ContainsFunc(sysstatRates, func(rates sysstatRate) bool { return slices.ContainsFunc(pass.names, rates.names.MatchString) })
}

func isFullStamp(text string) bool {
	return cell.StampShapeOf(strings.TrimSpace(text)) == cell.StampShape
}

// iostatRow splits off the device, which --pretty and -h put last.
func iostatRow(line, heading string) (device string, cells []string) {
	words := strings.Fields(line)
	if strings.HasPrefix(heading, "Device") {
		return words[0], words[1:]
	}
	return words[len(words)-1], words[:len(words)-1]
}

func (p *iostatPass) take(line string, cells []string) []string {
	switch {
	case strings.TrimSpace(line) == "":
		return p.endTable(cells)
	case strings.HasPrefix(line, "Linux "):
		p.sinceBoot = true
	case strings.Contains(line, "Device"):
		cells = p.endTable(cells)
		p.heading = line
		if line == p.first || p.first == p.last {
			p.heading, p.rows = p.first, map[string][]string{}
		}
	case isFullStamp(line):
		cells = p.endTable(cells)
		p.stamp = strings.TrimSpace(line)
	case p.heading != "" && p.rows != nil:
		device, values := iostatRow(line, p.heading)
		if cell.IsNumber(device) || len(values) == 0 || !cell.IsDigit(values[0][0]) {
			break // the processor's lines
		}
		if p.rows[device] = appendSizes(p.rows[device], values, -1); len(p.rows[device]) != len(p.names)-1 {
			break
		}
		const mostDevices = 1024
		if len(p.devices) < mostDevices && !slices.Contains(p.devices, device) {
			p.devices = append(p.devices, device)
		}
		cells = p.appendRow(cells, device, p.rows[device])
	}
	return cells
}

// endTable gives a row of zeros to each device that a finished report has left out.
func (p *iostatPass) endTable(cells []string) []string {
	if p.heading == p.last {
		for _, device := range p.devices {
			if p.rows[device] == nil {
				cells = p.appendRow(cells, device, slices.Repeat([]string{"0"}, len(p.names)-1))
			}
		}
		p.sinceBoot = false
	}
	p.heading = ""
	return cells
}

func (p *iostatPass) appendRow(cells []string, device string, values []string) []string {
	if p.sinceBoot || p.isTimed && p.stamp == "" {
		return cells
	}
	if p.isTimed {
		cells = append(cells, p.stamp)
	}
	return append(append(cells, device), values...)
}
