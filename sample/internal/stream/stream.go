// Package stream undoes an input's compression and its text encoding, and lets a
// caller look at its first bytes without using them up.
package stream

import (
	"bufio"
	"bytes"
	"compress/bzip2"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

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

// An Input reads as the bytes inside any compression. One whose compressed data
// was cut short ends in [io.ErrUnexpectedEOF].
type Input struct {
	*bufio.Reader
	Packing string // "gzip" and the like, or ""
	// File reads the same bytes at any offset. It is nil for a pipe, and for compressed data.
	File    io.ReaderAt
	ended   error // what stopped a look at the first bytes
	closers []func()
}

// Close stops the decompressors. It leaves the source open.
func (in *Input) Close() {
	for _, release := range in.closers {
		release()
	}
}

// Open undoes the compression of r, if it has any, on another core. If r is an
// [io.ReaderAt], it must be at its start and never wait for more to be written.
func Open(r io.Reader) (*Input, error) {
	file, isFile := r.(io.ReaderAt)
	in := &Input{File: file}
	for range mostLayers + 1 {
		in.Reader, in.ended = bufio.NewReaderSize(r, 64<<10), nil
		i := slices.IndexFunc(packings, func(p packing) bool { return in.StartsWith(p.magic) })
		if i < 0 {
			return in, nil
		}
		in.Packing, in.File = packings[i].name, nil
		if r, in.ended = packings[i].unpack(in.Reader); in.ended != nil {
			in.Close()
			return nil, in.explain(in.ended)
		}
		ahead := readAhead(r, isFile)
		r, in.closers = ahead, append(in.closers, ahead.stop)
	}
	in.Close()
	return nil, errors.New("the file is compressed too many times over; unpack it first")
}

// StartsWith reports whether the input starts with magic. It waits for another byte
// only while all those so far match, so that it does not hold up a live pipe.
func (in *Input) StartsWith(magic string) bool {
	for {
		start := in.start(len(magic))
		if !strings.HasPrefix(magic, string(start)) {
			return false
		}
		if len(start) == len(magic) || !in.await(len(start)+1) {
			return len(start) == len(magic)
		}
	}
}

// start returns up to most of the bytes that have arrived.
func (in *Input) start(most int) []byte {
	start, _ := in.Peek(min(most, in.Buffered()))
	return start
}

// await waits for the first n bytes, and reports whether there are that many.
func (in *Input) await(n int) bool {
	if in.ended == nil {
		_, in.ended = in.Peek(n)
	}
	return in.Buffered() >= n
}

// Err returns the error, if any, that was met while looking at the first bytes.
func (in *Input) Err() error {
	if in.ended == io.EOF {
		return nil
	}
	return in.explain(in.ended)
}

func (in *Input) explain(err error) error {
	if err != nil && in.Packing != "" {
		return fmt.Errorf("the %s data is damaged or cut short: %w", in.Packing, err)
	}
	return err
}

type packing struct {
	magic, name string
	unpack      func(io.Reader) (io.Reader, error)
}

var packings = []packing{
	{"\x1f\x8b", "gzip", unpackGzip},
	{"\x28\xb5\x2f\xfd", "zstd", unpackZstd},
	{"\x50\x2a\x4d\x18", "zstd", unpackZstd}, // pzstd opens with a skippable frame
	{"BZh", "bzip2", unpackBzip2},
	{"\xfd7zXZ\x00", "xz", unpackXz},
}

// Where one mark begins with another, the longer comes first.
var byteOrderMarks = []struct {
	mark     string
	encoding encoding.Encoding
}{
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.UseBOM)},
	{"\xff\xfe", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)},
	{"\xfe\xff", unicode.UTF16(unicode.BigEndian, unicode.UseBOM)},
}

// Text returns the input as text in which an ASCII character is one byte.
func (in *Input) Text() (io.Reader, error) {
	for _, m := range byteOrderMarks {
		if in.StartsWith(m.mark) {
			return m.encoding.NewDecoder().Reader(in), nil
		}
	}
	in.await(2) // one character of UTF-16
	if err := in.Err(); err != nil {
		return nil, err
	}
	return decodeUnmarked(in, in.start(512))
}

// decodeUnmarked tells text, UTF-16 and binary data apart by their zero bytes.
func decodeUnmarked(r io.Reader, start []byte) (io.Reader, error) {
	const tarMagicAt = 257
	var zeros [2]int // at even and at odd offsets
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	var found encoding.Encoding
	switch {
	case zeros[0]+zeros[1] <= len(start)/100:
		return r, nil
	case zeros[0] == 0 && zeros[1] > len(start)/4:
		found = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case zeros[1] == 0 && zeros[0] > len(start)/4:
		found = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case len(start) > tarMagicAt && bytes.HasPrefix(start[tarMagicAt:], []byte("ustar")):
		return nil, errors.New("this is a tar archive, which mfq does not read; unpack it first")
	default:
		return nil, errors.New("this is binary data in a format that mfq does not know; it reads pcap, pcapng, text tables and JSON")
	}
	return found.NewDecoder().Reader(r), nil
}

func unpackBzip2(r io.Reader) (io.Reader, error) { return bzip2.NewReader(r), nil }
func unpackXz(r io.Reader) (io.Reader, error)    { return xz.NewReader(r) }

// A decoder without concurrency starts no goroutine, and so needs no closing.
func unpackZstd(r io.Reader) (io.Reader, error) {
	return zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(mostZstdWindow))
}
