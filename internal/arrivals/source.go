package arrivals

import (
	"context"

	"mfq/internal/flows"
)

// A Source is the packets behind a Trace as they were read, before any were picked or changed.
// It shows the other direction of a connection. Its packets have the same Numbers as the Trace's.
type Source struct {
	*Log
	Flows *flows.Table
	// Headers has an entry for each packet, to be read with [SegmentOf]; nil if they were not kept.
	Headers *Log
	// PerByte is the size here of one byte, and WorkPerByte its size in the Trace as read; 0 if sizes are not lengths.
	PerByte, WorkPerByte float64
	// ForModel says that it was read for a model of its senders, which may take more time than an estimate.
	ForModel bool
}

// A Segment is what a TCP header shows. The zero Segment is any other packet, or one cut too short.
type Segment struct {
	Seq, Ack uint32
	Length   uint32 // of the payload; for a SYN, the most that it allows (MSS), or 0
	Flags    uint16
}

// The bits of Flags. The first three are TCP's own.
const (
	SYN   = 0x02
	RST   = 0x04
	ACK   = 0x10
	Shown = 0x100
)

// SegmentOf unpacks an entry of Headers.
func SegmentOf(a Arrival) Segment {
	return Segment{Seq: uint32(a.Number >> 32), Ack: uint32(a.Number), Length: uint32(a.Size), Flags: uint16(a.Tag)}
}

// A SourceBuilder gathers packets with their headers. Both logs get the same times, and so the same order.
type SourceBuilder struct {
	flows            *flows.Builder
	packets, headers *Builder
}

// NewSourceBuilder returns an empty SourceBuilder.
func NewSourceBuilder() *SourceBuilder {
	return &SourceBuilder{flows.NewBuilder(), NewBuilder(), NewBuilder()}
}

// Add takes one packet.
func (b *SourceBuilder) Add(at int64, bytes uint32, mark *flows.Mark, s Segment) {
	b.packets.Add([]Arrival{{At: at, Size: float64(bytes), Number: mark.Number, Tag: b.flows.Tag(&mark.Flow)}})
	b.headers.Add([]Arrival{{At: at, Size: float64(s.Length), Number: int64(s.Seq)<<32 | int64(s.Ack), Tag: uint32(s.Flags)}})
}

// Fill gives s the packets so far, if any shows its flow.
func (b *SourceBuilder) Fill(ctx context.Context, s *Source) (err error) {
	table := b.flows.Table()
	if table == nil {
		return nil
	}
	s.Flows, s.PerByte = table, 1
	if s.Log, err = b.packets.Log(ctx); err != nil {
		return err
	}
	s.Headers, err = b.headers.Log(ctx)
	return err
}
