//go:build linux

package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os/exec"
	"regexp"
	"strconv"
	"time"
)

// A question is what the mfq binary is asked about some frames.
type question struct {
	binary string
	rate   int64 // bit/s
	delay  time.Duration
}

// An outcome is the share of frames that wait longer than the delay, and the 99% wait in seconds.
type outcome struct{ late, p99 float64 }

func (q question) ask(frames []frame, args ...string) ([]byte, error) {
	var table, complaint bytes.Buffer
	table.WriteString("seconds,bytes\n")
	for _, f := range frames {
		fmt.Fprintf(&table, "%.9f,%d\n", f.at.Seconds(), f.size)
	}
	command := exec.Command(q.binary, append(args, "-", "--kind", "events", "--rate", strconv.FormatInt(q.rate, 10)+"bit/s")...)
	command.Stdin, command.Stderr = &table, &complaint
	said, err := command.Output()
	if err != nil {
		return nil, fmt.Errorf("%s %s: %w\n%s", q.binary, args[0], err, bytes.TrimSpace(complaint.Bytes()))
	}
	return said, nil
}

func (q question) predict(frames []frame) (outcome, error) {
	said, err := q.ask(frames, "report", "--format", "json", "--buffer", fmt.Sprintf("%dus", q.delay.Microseconds()))
	if err != nil {
		return outcome{}, err
	}
	var report struct {
		Trace struct {
			Arrivals struct {
				Wait struct{ P99 float64 }
				Late []float64
			}
		}
	}
	if err := json.Unmarshal(said, &report); err != nil {
		return outcome{}, fmt.Errorf("%s report: %w", q.binary, err)
	}
	arrivals := report.Trace.Arrivals
	if len(arrivals.Late) != 1 {
		return outcome{}, fmt.Errorf("%s report gave no share of late arrivals; build it from this checkout", q.binary)
	}
	return outcome{arrivals.Late[0], arrivals.Wait.P99}, nil
}

// A shaper is the parameters of a tbf, in bit/s and bytes.
type shaper struct{ rate, burst, limit int64 }

const shaperFormat = "rate %dbit burst %d limit %d"

func (s shaper) String() string { return fmt.Sprintf(shaperFormat, s.rate, s.burst, s.limit) }

var tcLine = regexp.MustCompile(`(?m)^tc qdisc replace dev eth0 root tbf (rate \d+bit burst \d+ limit \d+)$`)

// advise reads the tc line that mfq size prints.
func (q question) advise(frames []frame) (s shaper, err error) {
	said, err := q.ask(frames, "size")
	if err != nil {
		return s, err
	}
	line := tcLine.FindSubmatch(said)
	if line == nil {
		return s, fmt.Errorf("%s size printed no tc line:\n%s", q.binary, said)
	}
	_, err = fmt.Sscanf(string(line[1]), shaperFormat, &s.rate, &s.burst, &s.limit)
	return s, err
}
