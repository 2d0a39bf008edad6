// Package capture reads the time and wire length of each packet in pcap and pcapng
// files (IETF drafts opsawg-pcap and opsawg-pcapng). It scans record headers in
// place, several times faster than a reader that hands out each packet.
package capture

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math/bits"
	"net/netip"
	"strings"

	"mfq/internal/arrivals"
	"mfq/internal/flows"
	"mfq/internal/headers"
	"mfq/internal/notation"
	"mfq/sample/internal/relay"
	"mfq/sample/internal/slots"
)

const (
	bufferSize = 256 << 10
	batchSize  = 2048
	// mostRecord bounds a record, stored or on the wire. A longer one is damage.
	mostRecord = 16 << 20
)

// Magics are the first bytes of the files that [Read] takes: pcap in microseconds,
// in nanoseconds and modified, each in both byte orders, and pcapng.
var Magics = []string{
	"\xd4\xc3\xb2\xa1", "\xa1\xb2\xc3\xd4", "\x4d\x3c\xb2\xa1", "\xa1\xb2\x3c\x4d",
	"\x34\xcd\xb2\xa1", "\xa1\xb2\xcd\x34", "\x0a\x0d\x0d\x0a",
}

// Options select and weigh packets.
type Options struct {
	Unit     string // bytes if empty, bits or packets
	Src, Dst netip.Prefix
	Where    []string // patterns that a packet must all match
	Marks    bool     // also give each packet's number and sender
	Tunnel   string   // outer, inner, or empty for inner senders and outer sizes
	// Flows, if not nil, will tag the marks. It numbers their tunnels.
	Flows *flows.Builder
	Dedup bool // count once what a mirror port shows twice
	// Order, if not nil, lays the packets after a step back of the clock after those before it.
	Order FileOrder
	// File, if not nil, holds the same bytes as the reader, and is read in its place.
	File io.ReaderAt
	// Segments, if not nil, gets every TCP and UDP packet, before any is filtered out.
	Segments *arrivals.SourceBuilder
	// Headers, if not nil, gets the start of every packet that is counted.
	Headers *headers.Store

	plainOnly bool // take every packet singly
}

// A scanner walks one capture and passes its packets on in batches.
type scanner struct {
	source io.Reader
	buffer []byte
	unread []byte // the part of buffer not yet scanned
	offset int64  // in the capture, of the end of unread
	err    error  // from source, held until unread is used up

	selection
	run                     run
	chunks                  relay.Relay[*chunk]
	triedChunk              int64
	sink                    slots.Sink
	format                  string
	batch                   []slots.Record
	marks                   [batchSize]slots.Mark
	linkRate, describedRate float64
	talkers                 talkers
	offload                 offload
	ports                   ports
	copies                  Copies
	contents                contents
	sizes                   sizeSurvey
	cut                     int64
	mirror                  mirror
	clock                   clock
	namer                   namer
	parts                   int // file headers or sections
	dropped                 int64
	lastLink                uint16

	packets, kept, untimed, unaddressed int64
	others                              int64 // records that Wireshark numbers, and that are no packets
	zeroFilled                          bool
}

// Read passes the packets of the capture in r to sink.
func Read(r io.Reader, opt Options, sink slots.Sink) error {
	opt.Unit = cmp.Or(opt.Unit, "bytes")
	opt.plainOnly = opt.plainOnly || opt.Segments != nil
	opt.plainOnly = opt.plainOnly || opt.Dedup || opt.Order != nil || opt.Headers != nil
	s := &scanner{
		source: r, buffer: make([]byte, bufferSize), selection: selectionOf(opt), sink: sink,
		batch: make([]slots.Record, 0, batchSize), talkers: talkers{}, ports: ports{bytes: map[port]*int64{}},
	}
	s.namer = namerFor(opt)
	if opt.Flows != nil {
		opt.Flows.Decodes()
	}
	for _, pattern := range opt.Where {
		interfaces, rest := flows.CutField(pattern, InterfaceField)
		s.ports.wanted = append(s.ports.wanted, interfaces...)
		if rest == "" && interfaces != nil {
			continue
		}
		matches, err := flows.Compile(rest)
		if err != nil {
			return fmt.Errorf("--where %s: %w", pattern, err)
		}
		s.wanted = append(s.wanted, matches)
	}
	switch opt.Unit {
	case "bytes":
		s.perByte = 1
	case "bits":
		s.perByte = 8
	case "packets":
		s.perPacket = 1
	default:
		return fmt.Errorf("--unit %q: a capture is counted in bytes, bits or packets", opt.Unit)
	}
	if err := sink.Begin(slots.Form{Kind: slots.Events, Unit: opt.Unit, Noun: "packets"}); err != nil {
		return err
	}
	err := s.need(4)
	if err == nil && order(false).uint32(s.unread) == sectionBlock {
		err = s.scanPcapng()
	} else if err == nil {
		err = s.scanPcap()
	}
	return s.finish(err)
}

func (s *scanner) finish(cause error) error {
	cutShort := errors.Is(cause, io.ErrUnexpectedEOF)
	if !cutShort && cause != io.EOF {
		return cause
	}
	if err := s.flush(); err != nil {
		return err
	}
	switch {
	case s.kept > 0:
	case s.packets > 0 && s.ports.lacks() != "":
		return fmt.Errorf("%w: no packet is on interface %s; the capture has %s", slots.ErrEmpty, s.ports.lacks(), s.ports.list())
	case s.packets > 0 && s.unaddressed == s.packets:
		return fmt.Errorf("%w: no packet shows an IP address (the link type is %d), so --src and --dst match none", slots.ErrEmpty, s.lastLink)
	case s.packets > 0 && len(s.Where) > 0:
		return fmt.Errorf("%w: no packet matches --where %s; mfq bursts shows who is in the capture", slots.ErrEmpty, strings.Join(s.Where, ","))
	case s.packets > 0:
		return fmt.Errorf("%w: no packet matches --src and --dst; the busiest sender is %v", slots.ErrEmpty, s.talkers.busiest().src)
	case s.untimed > 0:
		return fmt.Errorf("%w: no packet has a timestamp (%s without one)", slots.ErrEmpty, notation.Counted(s.untimed, "packets"))
	case cutShort:
		return fmt.Errorf("%w: the capture is cut short before its first timed packet", slots.ErrEmpty)
	default:
		return fmt.Errorf("%w: the capture holds no packets with a timestamp", slots.ErrEmpty)
	}
	slots.WarnAll(s.sink, s.clock.warning(s.parts == 1 && (len(s.ports.bytes) == 1 || s.lastLink == linkCooked2)), s.mirror.warning(s.Dedup))
	if s.Dedup || s.Order != nil {
		s.sink.Describe(s.describe())
	}
	if cutShort {
		s.sink.Warn("the capture is cut short; its last, incomplete record was left out")
	}
	slots.WarnAll(s.sink, DropWarning(s.dropped), s.ports.warning(), s.copies.Warning(), s.offload.warning())
	if s.perByte > 0 {
		slots.WarnAll(s.sink, s.sizes.warning(), cutWarning(s.cut))
	}
	if s.zeroFilled {
		s.sink.Warn("part of the capture is filled with zeros, so packets may be missing")
	}
	if s.untimed > 0 {
		s.sink.Warn("left out " + notation.Counted(s.untimed, "packets") + " without a timestamp")
	}
	if s.unaddressed > 0 {
		s.sink.Warn("left out " + notation.Counted(s.unaddressed, "packets") + " without an IP address to match")
	}
	return nil
}

// need makes at least n bytes unread. It returns io.EOF only between records.
func (s *scanner) need(n int) error {
	if len(s.unread) >= n {
		return nil
	}
	// Pass on what has arrived before waiting for more.
	if err := s.flush(); err != nil {
		return err
	}
	if n > len(s.buffer) {
		s.buffer = make([]byte, n)
	}
	have := copy(s.buffer, s.unread)
	for have < n && s.err == nil {
		var got int
		got, s.err = s.fill(s.buffer[have:], n-have)
		have, s.offset = have+got, s.offset+int64(got)
	}
	s.unread = s.buffer[:have]
	switch {
	case have >= n:
		return nil
	case s.err == io.EOF && have > 0:
		return io.ErrUnexpectedEOF
	}
	return s.err
}

// fill reads on from offset. A file is read little further than is needed, since chunks bring most of it.
func (s *scanner) fill(buffer []byte, needed int) (int, error) {
	if s.File == nil {
		return s.source.Read(buffer)
	}
	n, err := s.File.ReadAt(buffer[:min(len(buffer), needed+bufferSize/4)], s.offset)
	if n > 0 {
		err = nil // a file may yet grow, and any other error will come again
	}
	return n, err
}

// position is that of the start of unread, in the capture.
func (s *scanner) position() int64 { return s.offset - int64(len(s.unread)) }

// skip passes over n bytes without holding them all.
func (s *scanner) skip(n int64) error {
	for n > int64(len(s.unread)) {
		n, s.unread = n-int64(len(s.unread)), nil
		if err := s.need(1); err != nil {
			return err
		}
	}
	s.unread = s.unread[n:]
	return nil
}

// packet takes one packet, of which data is the part that was stored.
func (s *scanner) packet(at int64, wireLength uint32, on origin, data []byte) error {
	if on.link == linkERF && len(data) >= erfHeaderSize {
		return s.erfPacket(on, data)
	}
	inspected := s.inspects()
	s.packets, s.lastLink = s.packets+1, on.link
	if s.namer.book != nil {
		s.namer.look(&s.selection, s.packets, &on.framing, data, wireLength)
	}
	if s.Order != nil {
		at = s.Order.place(at, on.iface)
	}
	if s.isMirrorCopy(at, wireLength, on, data) {
		return nil
	}
	if s.Segments != nil {
		s.keepSegment(at, wireLength, on.framing, data)
	}
	if !s.ports.takes(portOf(on, data), int64(wireLength)) {
		return nil
	}
	s.noteSpeed(on.speed)
	c, size := &s.contents, wireLength
	if mayBeCopy := s.mayBeCopy(on.link); inspected || s.Marks || s.resizes || mayBeCopy {
		f := &s.marks[len(s.batch)].Flow
		s.unwrap(c, f, &on.framing, data, wireLength)
		if inspected && !s.inspect(f, c, on.framing) {
			return nil
		}
		var seen Sighting
		if mayBeCopy && seen.read(at, on.link, data, f, c.linkHeader) && s.copies.IsCopy(&seen) {
			return nil
		}
		size = c.size
		if c.cut {
			s.cut++
		}
	}
	if s.Marks {
		mark := &s.marks[len(s.batch)]
		mark.Number = s.packets + s.untimed + s.others
		mark.Flow.Way, mark.Flow.Interface = cmp.Or(on.way, mark.Flow.Way), cmp.Or(mark.Flow.Interface, on.iface)
		if c.outer() != nil {
			s.putInTunnel(&mark.Flow, c)
		}
		if wireLength > longFrame {
			s.offload.note(on.link, data, wireLength)
		}
	}
	if s.Headers != nil {
		s.Headers.Add(at, wireLength, headers.Link{Type: on.link, Checksum: on.checksum}, data)
	}
	s.batch = append(s.batch, slots.Record{At: at, Work: s.work(size)})
	if len(s.batch) == batchSize {
		return s.flush()
	}
	return nil
}

// noteSpeed keeps the link rate only while all interfaces agree on it.
func (s *scanner) noteSpeed(speed float64) {
	if s.kept == 0 && len(s.batch) == 0 {
		s.linkRate = speed
	} else if s.linkRate != speed {
		s.linkRate = 0
	}
}

// An origin is what a file says of a packet, outside the packet itself.
type origin struct {
	framing
	iface uint16
	way   flows.Way
	name  string  // of the interface
	speed float64 // and its bit/s, if known
}

func (s *scanner) mayBeCopy(link uint16) bool {
	return (link == linkCooked || link == linkCooked2) && s.ports.wanted == nil
}

// inspects says whether the next packet's addresses matter, to a filter or to the survey of directions.
func (s *scanner) inspects() bool {
	return s.filtered || s.wanted != nil || s.packets < packetsSurveyed
}

// inspect notes who a packet is between, and reports whether it is wanted.
func (s *scanner) inspect(f *flows.Flow, c *contents, on framing) bool {
	surveyed := s.packets-s.unaddressed <= packetsSurveyed
	if surveyed && (c.cut || c.leftOut != noTunnel) {
		s.resizes = true
	}
	if !s.matches(f, c.outer()) {
		return false
	}
	if ends := (endpoints{f.Src.IP(), f.Dst.IP()}); surveyed && ends.src.IsValid() {
		s.talkers.add(ends, c.size)
	}
	if s.filtered && !s.covers(f, c.outer(), &s.unaddressed) {
		return false
	}
	if surveyed || s.sizes.packets == 0 {
		s.sizes.add(c, on)
	}
	return true
}

func (s *scanner) flush() error {
	batch := s.batch
	s.batch = batch[:0]
	return s.pass(batch, s.marks[:len(batch)])
}

func (s *scanner) pass(records []slots.Record, marks []slots.Mark, shares ...slots.Share) error {
	if len(records) == 0 {
		return nil
	}
	if s.kept <= packetsSurveyed || s.linkRate != s.describedRate {
		s.describedRate = s.linkRate
		s.sink.Describe(s.describe())
	}
	s.kept += int64(len(records))
	s.clock.follow(records)
	if !s.Marks {
		marks = nil
	}
	return s.sink.Add(records, marks, shares...)
}

func (s *scanner) describe() slots.Summary {
	how := s.format + ", wire " + s.Unit
	if s.Unit == "packets" {
		how = s.format + ", packets counted"
	}
	if s.sizes.leftOut > 0 {
		how += " inside " + s.sizes.leftOutName
	}
	if s.Src.IsValid() {
		how += " from " + prefixName(s.Src)
	}
	if s.Dst.IsValid() {
		how += " to " + prefixName(s.Dst)
	}
	if len(s.Where) > 0 {
		how += " where " + strings.Join(s.Where, ",")
	}
	if s.Dedup {
		how += ", without " + notation.Counted(s.mirror.count, "packets") + " seen again"
	}
	if lost := s.Order.lost(); lost > 0 {
		how += ", in file order, which adds " + notation.Duration(lost)
	}
	summary := slots.Summary{How: how, Noun: "packets", LinkRate: s.linkRate, Captured: true, Surplus: s.sizes.surplus}
	if sender, ok := s.talkers.twoWay(); ok && !s.filtered {
		summary.OneWayFlag = "--src " + sender.String()
	}
	return summary
}

func prefixName(p netip.Prefix) string {
	if p.IsSingleIP() {
		return p.Addr().String()
	}
	return p.String()
}

// damaged reports a record that cannot be right, at the start of unread.
func (s *scanner) damaged(fault string) error {
	return fmt.Errorf("damaged at byte %d, after %s: %s; repair it with pcapfix, or keep the good part with: head -c %[1]d",
		s.position(), notation.Counted(s.packets, "packets"), fault)
}

// An order is true for big-endian. Unlike a binary.ByteOrder, it is inlined.
type order bool

func (big order) uint16(b []byte) uint16 {
	if big {
		return uint16(b[0])<<8 | uint16(b[1])
	}
	return uint16(b[1])<<8 | uint16(b[0])
}

func (big order) uint32(b []byte) uint32 {
	n := binary.LittleEndian.Uint32(b)
	if big {
		return bits.ReverseBytes32(n)
	}
	return n
}

// pairs takes two little-endian words, and gives each its first 32-bit field as its lower half.
func (big order) pairs(a, b uint64) (uint64, uint64) {
	if big {
		return bits.RotateLeft64(bits.ReverseBytes64(a), 32), bits.RotateLeft64(bits.ReverseBytes64(b), 32)
	}
	return a, b
}

func (big order) uint64(b []byte) uint64 {
	n := binary.LittleEndian.Uint64(b)
	if big {
		return bits.ReverseBytes64(n)
	}
	return n
}
