package capture

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"runtime"
	"slices"
	"sync"
	"testing"
	"testing/iotest"
)

// A mixer writes captures in which one record in every `rarity` is odd in some way.
type mixer struct {
	*rand.Rand
	order  binary.AppendByteOrder
	rarity int
	file   []byte
	micros uint64
}

func (m *mixer) words(to []byte, values ...uint32) []byte {
	for _, v := range values {
		to = m.order.AppendUint32(to, v)
	}
	return to
}

func (m *mixer) pack(values ...any) []byte { return pack(m.order.(binary.ByteOrder), values...) }

func (m *mixer) odd() bool { return m.IntN(m.rarity) == 0 }

// frame may carry a copy of the file so far, whose records mislead a search for the next one.
func (m *mixer) frame(link uint16) (frame []byte, wire uint32) {
	m.micros += m.Uint64N(500)
	frame = make([]byte, 60+m.IntN(60))
	copy(frame, []byte{5: 1, 11: 2, 12: 8, 14: 0x45, 23: []byte{tcp, udp}[m.IntN(2)], 26: 10, 29: byte(m.IntN(4)), 30: 10, 33: byte(m.IntN(4))})
	way := byte(4 * m.IntN(2))
	switch link { // with a few identifications, so that some packets are copies
	case linkCooked:
		frame = slices.Concat([]byte{1: way, 3: 1, 14: 8, 15: 0}, frame[14:])
		frame[21] = byte(m.Uint32())
	case linkCooked2:
		frame = slices.Concat([]byte{8, 7: byte(1 + m.IntN(3)), 9: 1, 10: way, 19: 0}, frame[14:])
		frame[25] = byte(m.Uint32())
	}
	switch m.IntN(20) {
	case 0:
		copy(frame[12:], []byte{0x86, 0xdd, 0x60, 10: 0x20, 1, 0xd, 0xb8})
	case 1:
		frame = slices.Insert(frame, 12, 0x81, 0, 0, 1)
	case 2:
		frame = frame[:m.IntN(40)]
	case 3:
		frame = append(frame, m.file[max(0, len(m.file)-m.IntN(1500)):]...)
	}
	if m.IntN(20000) == 0 {
		frame = append(frame, make([]byte, m.IntN(2*chunkSize))...)
	}
	return frame, uint32(len(frame) + m.IntN(10000))
}

func (m *mixer) link() uint16 {
	return []uint16{linkEthernet, linkEthernet, linkEthernet, linkCooked2, linkRaw, linkCooked, linkCooked2}[m.IntN(7)]
}

func (m *mixer) pcap(size int) {
	magic := []uint32{microsecondMagic, nanosecondMagic, modifiedMagic}[m.IntN(3)]
	link := m.link()
	m.file = append(m.file, m.pack(magic, []uint16{2, 4}, []uint32{0, 0, 0xffff, uint32(link)})...)
	for len(m.file) < size {
		frame, wire := m.frame(link)
		header := []uint32{uint32(m.micros / 1e6), uint32(m.micros % 1e6), uint32(len(frame)), wire}
		if m.odd() {
			header, frame = make([]uint32, 4), nil
		}
		if magic == modifiedMagic {
			header = append(header, 0, 0)
		}
		m.file = append(m.words(m.file, header...), frame...)
	}
}

func (m *mixer) block(kind uint32, body []byte) {
	m.file = m.words(append(m.words(m.file, kind, uint32(len(body)+12)), body...), uint32(len(body)+12))
}

func (m *mixer) pcapng(size int) {
	m.file = append(m.file, sectionHeader(m.order.(binary.ByteOrder))...)
	for links := []uint16(nil); len(m.file) < size; {
		if len(links) == 0 || len(links) < 4 && m.odd() {
			links = append(links, m.link())
			m.block(interfaceBlock, m.pack([]uint16{links[len(links)-1], 0, 0, 0, speedOption, 8}, uint64(1e9+m.IntN(5)/4),
				[]uint16{resolutionOption, 1}, []byte{[]byte{6, 9, 0x8a}[m.IntN(3)], 0, 0, 0}, []uint16{offsetOption, 8}, int64(m.IntN(3)-1)))
		}
		on := m.IntN(len(links))
		frame, wire := m.frame(links[on])
		body := append(m.words(nil, uint32(on), uint32(m.micros>>32), uint32(m.micros), uint32(len(frame)), wire), frame...)
		body = append(body, make([]byte, -len(body)&3)...)
		if m.IntN(10) == 0 {
			body = m.words(append(body, m.pack([]uint16{flagsOption, 4})...), m.Uint32N(4))
		}
		if m.odd() {
			body = append(body, m.pack([]uint16{dropsOption, 8}, m.Uint64N(3))...)
		}
		m.block(enhancedBlock, body)
		if m.odd() {
			m.block([]uint32{simpleBlock, customBlock, statisticsBlock}[m.IntN(3)], make([]byte, 16))
		}
	}
}

func mixedCapture(random *rand.Rand) []byte {
	m := &mixer{Rand: random, rarity: []int{50, 3000, 1e9}[random.IntN(3)], micros: 1.7e15}
	write := []func(int){m.pcap, m.pcapng}[m.IntN(2)]
	for range 1 + m.IntN(2) {
		m.order = []binary.AppendByteOrder{binary.LittleEndian, binary.BigEndian}[m.IntN(2)]
		write(len(m.file) + 2*chunkSize + m.IntN(4*chunkSize))
	}
	return m.file
}

var selections = []Options{
	{}, {Unit: "packets"},
	{Src: netip.MustParsePrefix("10.0.0.1/32")},
	{Src: netip.MustParsePrefix("10.0.0.3/31"), Dst: netip.MustParsePrefix("0.0.0.0/0"), Unit: "bits"},
	{Src: netip.MustParsePrefix("2001:db8::/32")},
	{Dst: netip.MustParsePrefix("10.0.0.2/32"), Where: []string{"protocol=udp"}},
	{Dst: netip.MustParsePrefix("192.0.2.1/32")},
	{Where: []string{"protocol=tcp"}}, {Where: []string{"interface=1"}},
}

// differs says how two readings of a capture differ, or is "".
func differs(got *recorder, err error, want *recorder, wantErr error) string {
	switch {
	case fmt.Sprint(err) != fmt.Sprint(wantErr):
		return fmt.Sprintf("%v, not %v", err, wantErr)
	case err != nil:
	case !slices.Equal(got.records, want.records) || !slices.Equal(got.marks, want.marks):
		return fmt.Sprintf("%d records and their marks differ from the %d wanted", len(got.records), len(want.records))
	case got.warnings != want.warnings || got.linkRate != want.linkRate:
		return fmt.Sprintf("%q at %g bit/s, not %q at %g", got.warnings, got.linkRate, want.warnings, want.linkRate)
	}
	return ""
}

func TestRunsAndChunksReadAsSinglePacketsDo(t *testing.T) {
	for seed := range 6 * len(selections) {
		random := rand.New(rand.NewPCG(uint64(seed), 1))
		file, opt := mixedCapture(random), selections[seed%len(selections)]
		at := random.IntN(len(file))
		switch random.IntN(4) {
		case 0:
			file = file[:max(at, 4)]
		case 1:
			copy(file[at:], bytes.Repeat([]byte{byte(random.Uint32())}, 200))
		}
		opt.Marks = random.IntN(2) == 0
		plainOnly, atOffsets := opt, opt
		plainOnly.plainOnly, atOffsets.File = true, bytes.NewReader(file)
		want, wantErr := read(bytes.NewReader(file), plainOnly)
		for _, opt := range []Options{opt, atOffsets} {
			got, err := read(iotest.HalfReader(bytes.NewReader(file)), opt)
			if fault := differs(got, err, want, wantErr); fault != "" {
				t.Errorf("seed %d, at offsets: %v: %s", seed, opt.File != nil, fault)
			}
		}
	}
}

func TestPacketsShareAMarkOnlyWithinTheirFlow(t *testing.T) {
	m := &mixer{order: binary.LittleEndian}
	m.file = m.pack(uint32(microsecondMagic), []uint16{2, 4}, []uint32{0, 0, 0xffff, linkEthernet})
	for range 4 { // the first packets are read one by one
		for _, kind := range []struct{ protocol, portHigh, portLow byte }{{tcp, 0, 80}, {udp, 0x12, 0xb5}, {authentication, 0, 0}, {gre, 8, 0}} {
			for bit := range 96 * 8 {
				frame := make([]byte, 96)
				copy(frame, []byte{5: 1, 11: 2, 12: 8, 14: 0x45, 17: 82, 23: kind.protocol, 26: 10, 30: 11, 36: kind.portHigh, 37: kind.portLow,
					38: 0x45, 42: 8, 62: 8, 64: 0x45})
				if kind.protocol == authentication {
					frame[34] = tcp
				}
				for range 2 { // as it is, and then with one bit changed
					m.micros++
					m.file = append(m.words(m.file, 1, uint32(m.micros), 96, 96), frame...)
					frame[bit/8] ^= 1 << (bit % 8)
				}
			}
		}
	}
	want, wantErr := read(bytes.NewReader(m.file), Options{Marks: true, plainOnly: true})
	got, err := read(bytes.NewReader(m.file), Options{Marks: true})
	if fault := differs(got, err, want, wantErr); fault != "" || err != nil || got.shared < len(got.records)/10 {
		t.Errorf("%s; %v; %d of %d share a mark", fault, err, got.shared, len(got.records))
	}
}

// A changingFile takes its second size when it is first read at or after the trigger.
type changingFile struct {
	mu                   sync.Mutex
	data                 []byte
	size, later, trigger int
	bytesRead            int
}

func (f *changingFile) ReadAt(p []byte, offset int64) (int, error) {
	f.mu.Lock()
	defer f.mu.Unlock()
	if int(offset)+len(p) >= f.trigger {
		f.size = f.later
	}
	n, err := bytes.NewReader(f.data[:f.size]).ReadAt(p, offset)
	f.bytesRead += n
	return n, err
}

func TestAFileThatIsCutOrGrowsWhileRead(t *testing.T) {
	for seed := range uint64(10) {
		random := rand.New(rand.NewPCG(seed, 2))
		data := mixedCapture(random)
		short := len(data)/2 + random.IntN(len(data)/2)
		file := &changingFile{data: data, size: short, later: len(data), trigger: random.IntN(short)}
		if seed%2 == 0 {
			file.size, file.later = file.later, file.size
		}
		want, wantErr := read(bytes.NewReader(data[:file.later]), Options{Marks: true, plainOnly: true})
		got, err := read(nil, Options{Marks: true, File: file})
		if fault := differs(got, err, want, wantErr); fault != "" {
			t.Errorf("seed %d: %s", seed, fault)
		}
	}
}

func TestChunksAreGuessedRightAndReadOnce(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // how far other cores read ahead is a matter of timing
	const packets = 50000
	m := &mixer{Rand: rand.New(rand.NewPCG(1, 3)), order: binary.BigEndian}
	m.file = append(sectionHeader(binary.BigEndian), block(binary.BigEndian, interfaceBlock, []uint16{linkEthernet, 0, 0, 0})...)
	pcap := bigEndianPcap(linkEthernet)
	for i := range uint32(packets) {
		frame := make([]byte, 60+4*m.IntN(30))
		pcap = append(m.words(pcap, 1.7e9, i, uint32(len(frame)), 1000), frame...)
		m.block(enhancedBlock, append(m.words(nil, 0, 0, i, uint32(len(frame)), 1000), frame...))
	}
	for _, data := range [][]byte{pcap, m.file} {
		file := &changingFile{data: data, size: len(data), later: len(data)}
		if got, err := read(nil, Options{File: file}); err != nil || len(got.records) != packets || file.bytesRead > len(data)*5/4 {
			t.Errorf("%d records, %d of %d bytes read, %v", len(got.records), file.bytesRead, len(data), err)
		}
	}
}
