package capture

import (
	"fmt"

	"mfq/internal/notation"
	"mfq/sample/internal/slots"
)

const (
	microsecondMagic = 0xa1b2c3d4
	nanosecondMagic  = 0xa1b23c4d
	modifiedMagic    = 0xa1b2cd34 // some routers' tcpdump: 8 more bytes a record header
	fileHeaderSize   = 24
)

// A pcapFile is what the file header says about the records.
type pcapFile struct {
	order      order
	tick       int64 // nanoseconds
	headerSize int
	framing
}

func (s *scanner) scanPcap() error {
	s.format = "pcap"
	file, err := s.pcapHeader()
	var current *layout
	for described := (pcapFile{}); err == nil; {
		if file != described {
			current, described = s.layoutOf(file, []iface{{framing: file.framing}}, false), file
		}
		if err = s.takeRuns(current); err != nil {
			break
		}
		if err = s.need(file.headerSize); err != nil {
			break
		}
		// Files joined with cat have a new header where a record would start.
		if next, ok := parseMagic(s.unread); ok && next.order.uint16(s.unread[4:]) == 2 && next.order.uint16(s.unread[6:]) == 4 {
			file, err = s.pcapHeader()
		} else {
			err = s.pcapRecord(file)
		}
	}
	return err
}

func parseMagic(b []byte) (pcapFile, bool) {
	big := order(b[0] == 0xa1)
	switch big.uint32(b) {
	case microsecondMagic:
		return pcapFile{order: big, tick: 1000, headerSize: 16}, true
	case nanosecondMagic:
		return pcapFile{order: big, tick: 1, headerSize: 16}, true
	case modifiedMagic:
		return pcapFile{order: big, tick: 1000, headerSize: 24}, true
	}
	return pcapFile{}, false
}

func (s *scanner) pcapHeader() (pcapFile, error) {
	if err := s.need(fileHeaderSize); err != nil {
		return pcapFile{}, err
	}
	file, ok := parseMagic(s.unread)
	if major := file.order.uint16(s.unread[4:]); !ok || major != 2 {
		return file, fmt.Errorf("pcap version %d is not known; convert it with: editcap -F pcap IN OUT", major)
	}
	const statesChecksum = 1 << 26
	link := file.order.uint32(s.unread[20:])
	file.link = uint16(link)
	if link&statesChecksum != 0 {
		file.checksum = 2 * uint8(link>>28)
	}
	s.unread = s.unread[fileHeaderSize:]
	s.parts++
	return file, nil
}

func (f pcapFile) time(header []byte) int64 {
	return int64(f.order.uint32(header))*1e9 + int64(f.order.uint32(header[4:]))*f.tick
}

func (s *scanner) pcapRecord(file pcapFile) error {
	stored, wire := file.order.uint32(s.unread[8:]), file.order.uint32(s.unread[12:])
	if stored > mostRecord || wire > mostRecord {
		return s.damaged("a record claims " + notation.Counted(int64(max(stored, wire)), "bytes"))
	}
	size := file.headerSize + int(stored)
	if err := s.need(size); err != nil {
		return err
	}
	record := s.unread[:size]
	s.unread = s.unread[size:]
	if stored == 0 && wire == 0 && file.time(record) == 0 { // as a crash leaves a file's end
		s.zeroFilled = true
		return nil
	}
	return s.packet(file.time(record), wire, origin{framing: file.framing}, record[file.headerSize:])
}

// walkRecords is pcapRecord for a run.
func (r *run) walkRecords(l *layout, data []byte, limit int) {
	w, perByte, perPacket := r.runBuffer, l.perByte, l.perPacket
	n, at, bytes := 0, 0, uint64(0)
	for limit = min(limit, len(data)-15); at < limit; n++ {
		time, lengths := l.pcap.order.pairs(wordAt(data, at), wordAt(data, at+8))
		// A file header has zero, or rarely a time zone, where the lengths would be.
		if (lengths-(1<<32|1))&^((mostRecord-1)<<32|(mostRecord-1)) != 0 {
			break
		}
		wire := lengths >> 32
		w.records[n&(mostInRun-1)] = slots.Record{At: int64(uint32(time))*1e9 + int64(time>>32)*l.pcap.tick, Work: float64(int64(wire))*perByte + perPacket}
		w.starts[n&(mostInRun-1)] = uint32(at)
		at, bytes = at+l.pcap.headerSize+int(uint32(lengths)), bytes+wire
	}
	if at > len(data) { // the last is not whole
		n--
		at = int(w.starts[n])
		bytes -= uint64(l.pcap.order.uint32(data[at+12:]))
	}
	r.packets, r.size, r.loads[0] = int64(n), at, load{int64(n), int64(bytes)}
}

// seemsRecord reports whether data starts with a few likely record headers, close in time.
func (l *layout) seemsRecord(data []byte) bool {
	const enough, longestGap = 6, 3600e9
	file, previous := l.pcap, int64(0)
	for i := range enough {
		if len(data) < file.headerSize {
			return i > 1
		}
		stored, wire, at := file.order.uint32(data[8:]), file.order.uint32(data[12:]), file.time(data)
		if stored == 0 || stored > wire || wire > chunkSize/2 || int64(file.order.uint32(data[4:]))*file.tick >= 1e9 ||
			i > 0 && max(at-previous, previous-at) > longestGap {
			return false
		}
		data, previous = data[min(len(data), file.headerSize+int(stored)):], at
	}
	return true
}
