package headers

import (
	"bufio"
	"encoding/binary"
	"io"
	"math"
	"slices"
)

// Format is "pcap", or "pcapng" for what pcap cannot hold: several link types, or a time after 2106.
func (x Excerpt) Format() string {
	for i := range x.packets {
		if p := &x.packets[i]; p.link() != x.packets[0].link() || p.at/1e9 > math.MaxUint32 {
			return "pcapng"
		}
	}
	return "pcap"
}

// Write writes the packets in their Format, with times in nanoseconds. There must be at least one.
func (x Excerpt) Write(w io.Writer) error {
	out := bufio.NewWriter(w) // Flush reports the first error
	if x.Format() == "pcap" {
		x.writePcap(out)
	} else {
		x.writePcapng(out)
	}
	return out.Flush()
}

func writeWords(out *bufio.Writer, words ...uint32) {
	for _, word := range words {
		out.Write(binary.LittleEndian.AppendUint32(out.AvailableBuffer(), word))
	}
}

func (x Excerpt) writePcap(out *bufio.Writer) {
	const (
		nanosecondMagic = 0xa1b23c4d
		version         = 2 | 4<<16
		statesChecksum  = 1 << 26
	)
	link := uint32(x.packets[0].linkType)
	if checksum := uint32(x.packets[0].checksum); checksum > 0 {
		link |= statesChecksum | checksum/2<<28
	}
	writeWords(out, nanosecondMagic, version, 0, 0, Snaplen, link)
	for i := range x.packets {
		p := &x.packets[i]
		at := max(0, p.at)
		writeWords(out, uint32(at/1e9), uint32(at%1e9), uint32(p.stored), p.wire)
		out.Write(p.data[:p.stored])
	}
}

// writePcapng describes one interface for each link.
func (x Excerpt) writePcapng(out *bufio.Writer) {
	const (
		sectionBlock     = 0x0a0d0d0a
		interfaceBlock   = 1
		enhancedBlock    = 6
		byteOrderMagic   = 0x1a2b3c4d
		unknownLength    = math.MaxUint32
		resolutionOption = 9 | 1<<16 // its code, and a length of one byte
		checksumOption   = 13 | 1<<16
	)
	writeWords(out, sectionBlock, 28, byteOrderMagic, 1, unknownLength, unknownLength, 28)
	var links []Link
	var padding [3]byte
	for i := range x.packets {
		p := &x.packets[i]
		if !slices.Contains(links, p.link()) {
			links = append(links, p.link())
			writeWords(out, interfaceBlock, 40, uint32(p.linkType), Snaplen, resolutionOption, 9, checksumOption, uint32(p.checksum), 0, 40)
		}
		at := max(0, p.at)
		stored := uint32(p.stored)
		size := 32 + (stored+3)&^3
		writeWords(out, enhancedBlock, size, uint32(slices.Index(links, p.link())), uint32(at>>32), uint32(at), stored, p.wire)
		out.Write(p.data[:stored])
		out.Write(padding[:-stored&3])
		writeWords(out, size)
	}
}
