// Package stream tells from an input's first bytes what it is, and undoes its
// compression and its text encoding.
package stream

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const (
	mostLayers     = 3
	mostZstdWindow = 128 << 20
)

// An Input reads as a capture or as text whose ASCII is one byte a character. A
// compressed input that was cut short ends in [io.ErrUnexpectedEOF].
type Input struct {
	io.Reader
	Capture bool
	Packing string // "gzip" and the like, or ""
	closers []func()
}

// Close frees the decompressors. It leaves the source open.
func (in *Input) Close() {
	for _, release := range in.closers {
		release()
	}
}

// Open recognises r. It waits for no more bytes than it needs to decide.
func Open(r io.Reader) (*Input, error) {
	in := &Input{}
	for range mostLayers + 1 {
		buffered := bufio.NewReaderSize(r, 64<<10)
		found, start, err := recognise(buffered)
		if err == nil && found.unpack != nil {
			in.Packing = found.name
			if r, err = found.unpack(buffered, in); err == nil {
				continue
			}
		}
		switch {
		case err != nil && in.Packing != "":
			err = fmt.Errorf("the %s data is damaged or cut short: %w", in.Packing, err)
		case err != nil:
		case found.advice != "":
			err = fmt.Errorf("this is %s, which mfq does not read; %s", found.name, found.advice)
		case found.capture:
			in.Reader, in.Capture = buffered, true
		default:
			in.Reader, err = decode(buffered, found.encoding, start)
		}
		if err != nil {
			in.Close()
			return nil, err
		}
		return in, nil
	}
	in.Close()
	return nil, errors.New("compressed too many times over; unpack it first")
}

type format struct {
	magic    string
	name     string
	capture  bool
	unpack   func(io.Reader, *Input) (io.Reader, error)
	encoding encoding.Encoding
	advice   string // how to convert a format that mfq does not read
}

const (
	saveAsCSV     = "save or export it as CSV"
	convertToPcap = "convert it with: editcap -F pcapng IN OUT"
	unpackFirst   = "unpack it first"
)

// Where one magic begins with another, the longer comes first.
var formats = []format{
	{magic: "\xd4\xc3\xb2\xa1", capture: true},
	{magic: "\xa1\xb2\xc3\xd4", capture: true},
	{magic: "\x4d\x3c\xb2\xa1", capture: true},
	{magic: "\xa1\xb2\x3c\x4d", capture: true},
	{magic: "\x34\xcd\xb2\xa1", capture: true},
	{magic: "\xa1\xb2\xcd\x34", capture: true},
	{magic: "\x0a\x0d\x0d\x0a", capture: true},

	{magic: "\x1f\x8b", name: "gzip", unpack: unpackGzip},
	{magic: "\x28\xb5\x2f\xfd", name: "zstd", unpack: unpackZstd},
	{magic: "\x50\x2a\x4d\x18", name: "zstd", unpack: unpackZstd}, // pzstd opens with a skippable frame
	{magic: "BZh", name: "bzip2", unpack: unpackBzip2},
	{magic: "\xfd7zXZ\x00", name: "xz", unpack: unpackXz},

	{magic: "\xff\xfe\x00\x00", encoding: utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)},
	{magic: "\x00\x00\xfe\xff", encoding: utf32.UTF32(utf32.BigEndian, utf32.UseBOM)},
	{magic: "\xff\xfe", encoding: unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
	{magic: "\xfe\xff", encoding: unicode.UTF16(unicode.BigEndian, unicode.UseBOM)},

	{magic: "PK\x03\x04", name: "a workbook (xlsx, ods) or a zip archive", advice: "save the sheet as CSV, or unzip it"},
	{magic: "\xd0\xcf\x11\xe0", name: "an Excel workbook (xls)", advice: saveAsCSV},
	{magic: "PAR1", name: "a Parquet file", advice: saveAsCSV},
	{magic: "ARROW1", name: "an Arrow file", advice: saveAsCSV},
	{magic: "SQLite format 3", name: "an SQLite database", advice: "export a query with: sqlite3 -csv -header"},
	{magic: "\x89HDF", name: "an HDF5 file", advice: saveAsCSV},
	{magic: "MATLAB ", name: "a MATLAB file", advice: "write it as CSV with writematrix"},
	{magic: "\x93NUMPY", name: "a NumPy array", advice: "write it as text with numpy.savetxt"},
	{magic: "RRD\x00", name: "an RRD database", advice: "export it with: rrdtool fetch"},
	{magic: "%PDF", name: "a PDF document", advice: "give mfq the data behind it as CSV"},
	{magic: "\x89PNG", name: "a PNG image", advice: "give mfq the data behind it as CSV"},
	{magic: "<?xml", name: "an XML document", advice: saveAsCSV},
	{magic: "<!DOCTYPE", name: "a web page", advice: "download the raw file instead"},
	{magic: "<!doctype", name: "a web page", advice: "download the raw file instead"},
	{magic: "<html", name: "a web page", advice: "download the raw file instead"},
	{magic: "version https://git-lfs", name: "a Git LFS pointer", advice: "fetch the file with: git lfs pull"},
	{magic: "snoop\x00", name: "a snoop capture", advice: convertToPcap},
	{magic: "GMBU", name: "a Network Monitor capture", advice: convertToPcap},
	{magic: "XCP\x00", name: "a NetXray capture", advice: convertToPcap},
	{magic: "\x04\x22\x4d\x18", name: "LZ4 data", advice: "pipe it in: lz4 -dc FILE | mfq -"},
	{magic: "\x1f\x9d", name: "a .Z file", advice: "pipe it in: gzip -dc FILE | mfq -"},
	{magic: "7z\xbc\xaf", name: "a 7-Zip archive", advice: unpackFirst},
	{magic: "Rar!", name: "a RAR archive", advice: unpackFirst},
}

// recognise returns r's format, the zero one for plain text, and its first bytes.
func recognise(r *bufio.Reader) (format, []byte, error) {
	for need := 2; ; need++ {
		_, err := r.Peek(need)
		start, _ := r.Peek(r.Buffered())
		if err != nil && err != io.EOF {
			return format{}, nil, err
		}
		undecided := false
		for _, f := range formats {
			if !undecided && bytes.HasPrefix(start, []byte(f.magic)) {
				return f, start, nil
			}
			undecided = undecided || err == nil && len(start) < len(f.magic) && strings.HasPrefix(f.magic, string(start))
		}
		if !undecided {
			return format{}, start, nil
		}
	}
}

func decode(r io.Reader, marked encoding.Encoding, start []byte) (io.Reader, error) {
	const tarMagicAt = 257
	start = start[:min(len(start), 512)]
	var zeros [2]int // at even and at odd offsets
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case marked != nil:
	case zeros[0]+zeros[1] <= len(start)/100:
		return r, nil
	case zeros[0] == 0 && zeros[1] > len(start)/4:
		marked = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case zeros[1] == 0 && zeros[0] > len(start)/4:
		marked = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case len(start) > tarMagicAt && bytes.HasPrefix(start[tarMagicAt:], []byte("ustar")):
		return nil, errors.New("this is a tar archive, which mfq does not read; " + unpackFirst)
	default:
		return nil, errors.New("this is binary data in a format that mfq does not know; it reads pcap, pcapng, text tables and JSON")
	}
	return marked.NewDecoder().Reader(r), nil
}

func unpackGzip(r io.Reader, _ *Input) (io.Reader, error)  { return gzip.NewReader(r) }
func unpackBzip2(r io.Reader, _ *Input) (io.Reader, error) { return bzip2.NewReader(r), nil }
func unpackXz(r io.Reader, _ *Input) (io.Reader, error)    { return xz.NewReader(r) }

func unpackZstd(r io.Reader, in *Input) (io.Reader, error) {
	decoder, err := zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(mostZstdWindow))
	if err != nil {
		return nil, err
	}
	in.closers = append(in.closers, decoder.Close)
	return decoder, nil
}
