// Package netdev reads Linux's per-interface traffic counters, which need no
// privilege.
package netdev

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strconv"
	"strings"
)

// A Reading is what an interface has carried in one direction since it came up.
type Reading struct{ Bytes, Packets uint64 }

// A Counter reads one direction of one interface.
type Counter struct {
	file     *os.File
	name     string
	transmit bool
	text     bytes.Buffer
}

// Open finds the named interface, or lists those that exist.
func Open(name string, transmit bool) (*Counter, error) {
	if runtime.GOOS != "linux" {
		return nil, errors.New("--iface needs Linux; pipe a capture instead: tcpdump -U -w - | mfq -")
	}
	file, err := os.Open("/proc/net/dev")
	if err != nil {
		return nil, fmt.Errorf("cannot read interface counters: %w", err)
	}
	c := &Counter{file: file, name: name, transmit: transmit}
	if _, err := c.Read(); err != nil {
		c.Close()
		return nil, err
	}
	return c, nil
}

// Read returns the counter's present value.
func (c *Counter) Read() (Reading, error) {
	if _, err := c.file.Seek(0, io.SeekStart); err != nil {
		return Reading{}, err
	}
	c.text.Reset()
	if _, err := c.text.ReadFrom(c.file); err != nil {
		return Reading{}, err
	}
	return parse(c.text.String(), c.name, c.transmit)
}

// Close releases the counter.
func (c *Counter) Close() { c.file.Close() }

// parse reads lines of "name: bytes packets ...", eight fields a direction.
func parse(text, name string, transmit bool) (Reading, error) {
	const fieldsEachWay = 8
	var others []string
	for line := range strings.Lines(text) {
		label, counts, ok := strings.Cut(line, ":")
		if !ok {
			continue
		}
		if label = strings.TrimSpace(label); label != name {
			others = append(others, label)
			continue
		}
		fields := strings.Fields(counts)
		if len(fields) < 2*fieldsEachWay {
			return Reading{}, fmt.Errorf("the counters of %s are in an unknown layout", name)
		}
		if transmit {
			fields = fields[fieldsEachWay:]
		}
		size, sizeErr := strconv.ParseUint(fields[0], 10, 64)
		packets, packetsErr := strconv.ParseUint(fields[1], 10, 64)
		return Reading{size, packets}, errors.Join(sizeErr, packetsErr)
	}
	return Reading{}, fmt.Errorf("no interface named %q; there are: %s", name, strings.Join(others, ", "))
}
