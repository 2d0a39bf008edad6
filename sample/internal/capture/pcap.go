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
	link       uint16
}

func (s *scanner) scanPcap() error {
	s.format = "pcap"
	file, err := s.pcapHeader()
	for err == nil {
		if !s.inspects() && s.ports.wanted == nil && !isCooked(file.link) && file.link != linkERF {
			s.plainRecords(file)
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
	file.link = uint16(file.order.uint32(s.unread[20:])) // the upper half describes the FCS
	s.unread = s.unread[fileHeaderSize:]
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
	return s.packet(file.time(record), wire, origin{link: file.link}, record[file.headerSize:])
}

// plainRecords is pcapRecord for a run of whole records that are all
// wanted. It stops at anything else, and leaves the batch room for one more.
func (s *scanner) plainRecords(file pcapFile) {
	unread, batch, n := s.unread, s.batch[:batchSize-1], len(s.batch)
	perByte, perPacket := s.perByte, s.perPacket
	for ; n < len(batch) && len(unread) >= 16; n++ {
		header := unread[:16]
		stored, wire := file.order.uint32(header[8:]), file.order.uint32(header[12:])
		size := file.headerSize + int(stored)
		// A file header has zero, or rarely a time zone, where these would be.
		if stored-1 >= mostRecord || wire-1 >= mostRecord || size > len(unread) {
			break
		}
		batch[n] = slots.Record{At: file.time(header), Work: float64(wire)*perByte + perPacket}
		if s.Marks {
			frame := unread[file.headerSize:size]
			s.marks[n].Number = s.packets + int64(n-len(s.batch)) + 1
			if decode(&s.marks[n].Flow, file.link, frame); wire > longFrame {
				s.offload.note(file.link, frame, wire)
			}
		}
		unread = unread[size:]
	}
	s.packets += int64(n - len(s.batch))
	s.unread, s.batch = unread, batch[:n]
}
