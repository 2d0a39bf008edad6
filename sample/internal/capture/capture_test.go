package capture

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"math/big"
	"net/netip"
	"reflect"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
	"pgregory.net/rapid"

	"mfq/internal/doubt"
	"mfq/sample/internal/slots"
)

// A recorder is a sink that keeps all it gets.
type recorder struct {
	records       []slots.Record
	marks         []slots.Mark
	shared        int
	linkRate      float64
	how, warnings string
}

func (*recorder) Begin(slots.Form) error     { return nil }
func (r *recorder) Describe(s slots.Summary) { r.how, r.linkRate = s.How+" "+s.OneWayFlag, s.LinkRate }
func (r *recorder) Raise(d doubt.Doubt)      { r.Warn(d.Text) }
func (r *recorder) Warn(text string)         { r.warnings += text }

func (r *recorder) Add(records []slots.Record, marks []slots.Mark, shares ...slots.Share) error {
	for _, s := range shares {
		r.marks = append(r.marks, slots.Mark{Number: marks[s.Place].Number + int64(s.Later), Flow: marks[s.Place].Flow})
	}
	if len(shares) == 0 {
		r.marks = append(r.marks, marks...)
	} else {
		r.shared += len(shares) - len(marks)
	}
	r.records = append(r.records, records...)
	return nil
}

func read(r io.Reader, opt Options) (*recorder, error) {
	var got recorder
	return &got, Read(r, opt, &got)
}

// pack lays out fixed-size values in one byte order.
func pack(order binary.ByteOrder, values ...any) []byte {
	var out []byte
	for _, value := range values {
		out, _ = binary.Append(out, order, value)
	}
	return out
}

func block(order binary.ByteOrder, kind uint32, values ...any) []byte {
	body := pack(order, values...)
	return pack(order, kind, uint32(len(body)+12), body, uint32(len(body)+12))
}

func sectionHeader(order binary.ByteOrder) []byte {
	return block(order, sectionBlock, uint32(byteOrderMagic), []uint16{1, 0}, int64(-1))
}

func twoSections() []byte {
	le, be := binary.LittleEndian, binary.BigEndian
	return slices.Concat(
		sectionHeader(le),
		block(le, interfaceBlock, []uint32{1, 0}),
		block(le, interfaceBlock, []uint32{101, 0}, []uint16{9, 1}, []byte{0x8a, 0, 0, 0}, []uint16{14, 8}, int64(-2)),
		block(le, 0xbad, make([]byte, 40)),
		block(le, enhancedBlock, []uint32{0, 0, 1500000, 0, 60}),
		block(le, enhancedBlock, []uint32{1, 0, 5*1024 + 256, 0, 70}),
		block(le, simpleBlock, uint32(99)),
		sectionHeader(be),
		block(be, interfaceBlock, []uint16{1, 0}, uint32(0), []uint16{9, 1}, []byte{3, 0, 0, 0}),
		block(be, obsoleteBlock, []uint16{0, 7}, []uint32{0, 4001, 0, 80}),
	)
}

func TestPcapngSectionsInterfacesAndClocks(t *testing.T) {
	got, err := read(bytes.NewReader(twoSections()), Options{})
	want := []slots.Record{{At: 1.5e9, Work: 60}, {At: 3.25e9, Work: 70}, {At: 4.001e9, Work: 80}}
	if err != nil || !slices.Equal(got.records, want) || !strings.Contains(got.warnings, "1 packet without a timestamp") {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestEveryResolution(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		resolution, ticks := rapid.ByteMin(10).Draw(t, "resolution"), rapid.Uint64().Draw(t, "ticks")
		base := int64(10 - 8*(resolution>>7))
		want := new(big.Int).Mul(new(big.Int).SetUint64(ticks), big.NewInt(1e9))
		want.Div(want, new(big.Int).Exp(big.NewInt(base), big.NewInt(int64(resolution&0x7f)), nil))
		if got := (&iface{resolution: resolution}).nanoseconds(ticks); want.IsUint64() && got != want.Uint64() {
			t.Fatalf("got %d, want %v", got, want)
		}
	})
}

// written returns captures made by gopacket, and the records in each.
func written(t testing.TB, n int) (files [][]byte, want []slots.Record) {
	var micro, nano, ng bytes.Buffer
	microWriter, nanoWriter := pcapgo.NewWriter(&micro), pcapgo.NewWriterNanos(&nano)
	ngWriter, err := pcapgo.NewNgWriter(&ng, layers.LinkTypeEthernet)
	err = errors.Join(err, microWriter.WriteFileHeader(200, 1), nanoWriter.WriteFileHeader(200, 1))
	for i := range n {
		data := make([]byte, i%200)
		info := gopacket.CaptureInfo{Timestamp: time.UnixMicro(1.7e15 + int64(i*i)), CaptureLength: len(data), Length: 200 + i%1300}
		err = errors.Join(err, microWriter.WritePacket(info, data), nanoWriter.WritePacket(info, data), ngWriter.WritePacket(info, data))
		want = append(want, slots.Record{At: info.Timestamp.UnixNano(), Work: float64(info.Length)})
	}
	if err := errors.Join(err, ngWriter.Flush()); err != nil {
		t.Fatal(err)
	}
	return [][]byte{micro.Bytes(), nano.Bytes(), ng.Bytes()}, want
}

func TestReadsWhatGopacketWrites(t *testing.T) {
	files, want := written(t, 3*packetsSurveyed)
	for i, file := range files {
		// A byte at a time leaves the fast path no whole record.
		for _, r := range []io.Reader{bytes.NewReader(file), iotest.OneByteReader(bytes.NewReader(file))} {
			if got, err := read(r, Options{}); err != nil || !slices.Equal(got.records, want) || got.warnings != "" {
				t.Errorf("file %d: %d records, %q, %v", i, len(got.records), got.warnings, err)
			}
		}
		if got, err := read(bytes.NewReader(slices.Concat(file, file)), Options{}); err != nil || len(got.records) != 2*len(want) {
			t.Errorf("file %d twice over: %d records, %v", i, len(got.records), err)
		}
		if got, err := read(bytes.NewReader(file[:len(file)-5]), Options{}); err != nil ||
			!slices.Equal(got.records, want[:len(want)-1]) || !strings.Contains(got.warnings, "cut short") {
			t.Errorf("file %d cut short: %d records, %q, %v", i, len(got.records), got.warnings, err)
		}
	}
}

func bigEndianPcap(link uint32, frames ...[]byte) []byte {
	file := pack(binary.BigEndian, uint32(microsecondMagic), []uint16{2, 4}, []uint32{0, 0, 0xffff, link})
	for i, frame := range frames {
		file = append(file, pack(binary.BigEndian, []uint32{1, 0, uint32(len(frame)), uint32(100 * (i + 1))}, frame)...)
	}
	return file
}

func TestDamageIsRefusedAndZerosAreNoted(t *testing.T) {
	good := bigEndianPcap(linkEthernet, nil)
	if _, err := read(bytes.NewReader(append(good, bytes.Repeat([]byte{0x7f}, 16)...)), Options{}); err == nil || !strings.Contains(err.Error(), "byte 40") {
		t.Errorf("got %v", err)
	}
	if got, err := read(bytes.NewReader(append(good, make([]byte, 160)...)), Options{}); err != nil || len(got.records) != 1 || got.warnings == "" {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestAPatternHoldsToTheEndOfALongCapture(t *testing.T) {
	frames := make([][]byte, 3*packetsSurveyed)
	for i := range frames {
		frames[i] = append([]byte{0x45, 9: []byte{tcp, udp, udp}[i%3]}, make([]byte, 14)...)
	}
	got, err := read(bytes.NewReader(bigEndianPcap(linkRaw, frames...)), Options{Where: []string{"protocol=tcp"}})
	if err != nil || len(got.records) != packetsSurveyed {
		t.Errorf("kept %d of %d, %v", len(got.records), len(frames), err)
	}
}

func TestDirections(t *testing.T) {
	ip := func(src, dst netip.Addr) []byte {
		header := append([]byte{0x45}, make([]byte, 11)...)
		if src.Is6() {
			header = append([]byte{0x60}, make([]byte, 7)...)
		}
		return slices.Concat(header, src.AsSlice(), dst.AsSlice())
	}
	for etherType, prefix := range map[string]string{"\x08\x00": "192.0.2.0/32", "\x86\xdd": "2001:db8::/128"} {
		zeros := func(n int) string { return string(make([]byte, n)) }
		one := netip.MustParsePrefix(prefix)
		for header, link := range map[string]uint32{
			zeros(12) + etherType: linkEthernet,
			zeros(12) + "\x88\xa8\x00\x01\x81\x00\x00\x02" + etherType: linkEthernet,
			zeros(12) + "\x88\x47\x00\x00\x01\x40":                     linkEthernet,
			zeros(12) + "\x88\x64" + zeros(8):                          linkEthernet,
			zeros(14) + etherType:                                      linkCooked,
			etherType + zeros(18):                                      linkCooked2,
			zeros(4):                                                   linkNull,
			"":                                                         linkRaw,
		} {
			a, b := one.Addr(), one.Addr().Next()
			file := bigEndianPcap(link, append([]byte(header), ip(a, b)...), append([]byte(header), ip(b, a)...))
			both, _ := read(bytes.NewReader(file), Options{})
			from, _ := read(bytes.NewReader(file), Options{Src: one})
			to, _ := read(bytes.NewReader(file), Options{Dst: one, Unit: "bits"})
			if !strings.Contains(both.how, "--src ") || !slices.Equal(from.records, []slots.Record{{At: 1e9, Work: 100}}) ||
				!slices.Equal(to.records, []slots.Record{{At: 1e9, Work: 1600}}) {
				t.Errorf("link %d, header %q: %+v, %+v, %+v", link, header, both, from, to)
			}
		}
	}
}

// FuzzRead expects the same records however the bytes are delivered.
func FuzzRead(f *testing.F) {
	files, _ := written(f, 3)
	for _, file := range append(files, twoSections(), bigEndianPcap(linkEthernet, append(make([]byte, 12), "\x81\x00\x00\x01\x08\x00E1234567890123456789"...))) {
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		whole, wholeErr := read(bytes.NewReader(file), Options{})
		pieces, piecesErr := read(iotest.OneByteReader(bytes.NewReader(file)), Options{})
		if (wholeErr == nil) != (piecesErr == nil) || wholeErr == nil && !reflect.DeepEqual(whole.records, pieces.records) {
			t.Errorf("whole: %v, %v; in pieces: %v, %v", whole, wholeErr, pieces, piecesErr)
		}
		for _, r := range whole.records {
			if r.At > slots.MostTime || r.At < -slots.MostTime {
				t.Errorf("time %d", r.At)
			}
		}
	})
}
