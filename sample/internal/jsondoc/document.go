// Package jsondoc finds and decodes the parts of a JSON document in bounded memory. It knows
// nothing of any one program's layout.
package jsondoc

import (
	"bufio"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"mfq/sample/internal/cell"
)

// A JSON object's members may come in any order, so it is set aside whole, in a
// temporary file if it is large, and then only the parts that are wanted are decoded.
const (
	mostDocument = 512 << 20
	mostMembers  = 4096
	MostInMemory = 16 << 20 // also the most that is decoded at once
)

var (
	errCutShort  = errors.New("the JSON is cut short; export it again")
	errLargeItem = errors.New("a value in the JSON is over the limit of 16 MiB; write its records as JSON Lines")
)

// A nesting follows JSON's brackets and strings, and checks nothing else. It finds the
// end of a value in constant memory, which encoding/json cannot.
type nesting struct {
	depth             int
	inString, escaped bool
}

var isBracketOrQuote = [256]bool{'"': true, '{': true, '}': true, '[': true, ']': true}

// delimiter returns the index of the first comma, colon or closing bracket that is
// inside nothing, or -1.
func (n *nesting) delimiter(text []byte) int {
	for i := 0; i < len(text); i++ {
		switch {
		case n.escaped:
			n.escaped = false
		case n.inString:
			for i < len(text) && text[i] != '"' && text[i] != '\\' {
				i++
			}
			if i < len(text) {
				n.inString, n.escaped = text[i] != '"', text[i] != '"'
			}
		default:
			for n.depth > 0 && i < len(text)-1 && !isBracketOrQuote[text[i]] {
				i++
			}
			switch text[i] {
			case '"':
				n.inString = true
			case '{', '[':
				n.depth++
			case '}', ']':
				if n.depth == 0 {
					return i
				}
				n.depth--
			case ',', ':':
				if n.depth == 0 {
					return i
				}
			}
		}
	}
	return -1
}

// delimiterIn is delimiter for a string that has one.
func (n *nesting) delimiterIn(text string) int {
	var piece [64]byte
	for at := 0; ; at += len(piece) {
		if found := n.delimiter(piece[:copy(piece[:], text[at:])]); found >= 0 {
			return at + found
		}
	}
}

// An Object is the JSON object that an input starts with.
type Object struct {
	whole   Node
	Members Document
	rest    *bufio.Reader // the text after it
	file    *os.File
}

// Open returns an object that is yet to be read from text.
func Open(text io.Reader) *Object { return &Object{rest: bufio.NewReaderSize(text, 256<<10)} }

// Text yields the object and all that follows it.
func (o *Object) Text() io.Reader { return io.MultiReader(o.whole.Reader(), o.rest) }

// Read takes the next object from o.rest, which must be at its opening brace. An array is taken too, and has no members.
func (o *Object) Read() error {
	o.Close()
	var held []byte
	var size int64
	state := nesting{depth: -1}
	for ended := false; !ended; {
		if _, err := o.rest.Peek(1); err != nil {
			return cutShort(err)
		}
		text, _ := o.rest.Peek(o.rest.Buffered())
		for at := 0; !ended; {
			found := state.delimiter(text[at:])
			if found < 0 {
				break
			}
			if at += found + 1; text[at-1] == '}' || text[at-1] == ']' {
				text, ended = text[:at], true
			}
		}
		if size += int64(len(text)); size > mostDocument {
			return errors.New("the JSON object is over the limit of 512 MiB; write its records as JSON Lines")
		}
		held = append(held, text...)
		if len(held) > MostInMemory || o.file != nil {
			if err := o.spill(held); err != nil {
				return fmt.Errorf("setting the large JSON object aside: %w; point TMPDIR at a folder with room", err)
			}
			held = held[:0]
		}
		_, _ = o.rest.Discard(len(text)) // they are buffered
	}
	o.whole = Node{bytes.NewReader(held), 0, size}
	if o.file != nil {
		o.whole.in = o.file
	}
	if o.whole.opening()[0] == '[' {
		return nil
	}
	var err error
	o.Members, err = o.whole.members()
	return err
}

func cutShort(err error) error {
	if err == io.EOF || err == io.ErrUnexpectedEOF {
		return errCutShort
	}
	return err
}

func (o *Object) spill(text []byte) (err error) {
	if o.file == nil {
		if o.file, err = os.CreateTemp("", "mfq-json-"); err != nil {
			return err
		}
		_ = os.Remove(o.file.Name()) // where an open file cannot be removed, close does it
	}
	_, err = o.file.Write(text)
	return err
}

func (o *Object) Close() {
	if o != nil && o.file != nil {
		_, _ = o.file.Close(), os.Remove(o.file.Name())
		o.file = nil
	}
}

// Next returns the first byte after the object that is not a space, or 0.
func (o *Object) Next() byte {
	c := afterSpaces(o.rest)
	if c != 0 {
		_ = o.rest.UnreadByte() // cannot fail after a read
	}
	return c
}

// afterSpaces takes the next byte that is not a space, or returns 0.
func afterSpaces(in *bufio.Reader) byte {
	for {
		if c, err := in.ReadByte(); err != nil || c > ' ' {
			return c
		}
	}
}

// A Node is the place of one JSON value. The zero node is a missing one.
type Node struct {
	in         io.ReaderAt
	start, end int64
}

// A Document is a JSON object's members.
type Document map[string]Node

func (n Node) exists() bool { return n.in != nil }

func (n Node) Reader() io.Reader { return io.NewSectionReader(n.in, n.start, n.end-n.start) }

// opening returns the first two bytes that are not spaces.
func (n Node) opening() (first [2]byte) {
	if !n.exists() {
		return first
	}
	in := bufio.NewReaderSize(n.Reader(), 64)
	return [2]byte{afterSpaces(in), afterSpaces(in)}
}

// parts visits an array's items, or an object's keys and values in turn.
func (n Node) parts(opener byte, visit func(Node) error) error {
	switch first := n.opening(); {
	case !n.exists() || first[0] == 'n' || first == [2]byte{opener, opener + 2}: // null, [] or {}
		return nil
	case first[0] != opener:
		return fmt.Errorf("the JSON has an unexpected value at byte %d, where %c should be", n.start, opener)
	}
	buffer, state, from := make([]byte, min(n.end-n.start, 64<<10)), nesting{depth: -1}, int64(-1)
	for offset := n.start; offset < n.end; offset += int64(len(buffer)) {
		text := buffer[:min(int64(len(buffer)), n.end-offset)]
		if read, err := n.in.ReadAt(text, offset); read < len(text) {
			return cutShort(err)
		}
		if at := bytes.IndexByte(text, opener); from < 0 && at >= 0 {
			from = offset + int64(at) + 1
		}
		for at := 0; ; {
			found := state.delimiter(text[at:])
			if found < 0 {
				break
			}
			at += found + 1
			if err := visit(Node{n.in, from, offset + int64(at) - 1}); err != nil || text[at-1] == opener+2 {
				return err
			}
			from = offset + int64(at)
		}
	}
	return errCutShort
}

var ErrEnough = errors.New("no more is wanted")

// members returns an object's members, up to a limit.
func (n Node) members() (Document, error) {
	doc, key, isKey := Document{}, "", false
	seen := 0
	err := n.parts('{', func(part Node) error {
		if isKey = !isKey; isKey {
			return decode(part, &key)
		}
		doc[key], seen = part, seen+1
		if seen == mostMembers {
			return ErrEnough
		}
		return nil
	})
	if err == ErrEnough {
		return doc, nil
	}
	if err == nil && isKey {
		err = errors.New("not valid JSON: a key has no value; check it with jq")
	}
	return doc, err
}

// Parse returns the members of an object that is in memory.
func Parse(text []byte) (Document, error) {
	return Node{bytes.NewReader(text), 0, int64(len(text))}.members()
}

// EachObject visits the members of each object in an array.
func (n Node) EachObject(visit func(Document) error) error {
	return n.parts('[', func(item Node) error {
		doc, err := item.members()
		if err != nil {
			return err
		}
		return visit(doc)
	})
}

// decode leaves into as it is if n is missing.
func decode[T any](n Node, into *T) error {
	if !n.exists() {
		return nil
	}
	if n.end-n.start > MostInMemory {
		return errLargeItem
	}
	text := make([]byte, n.end-n.start)
	if _, err := io.ReadFull(n.Reader(), text); err != nil {
		return err
	}
	return Explain(json.Unmarshal(text, into))
}

// A Decoder decodes a stream's values one at a time, none over the limit.
type Decoder struct {
	*json.Decoder
	room *io.LimitedReader
}

func DecoderOf(r io.Reader) Decoder {
	room := &io.LimitedReader{R: r, N: MostInMemory}
	return Decoder{json.NewDecoder(room), room}
}

func DecodeNext[T any](d Decoder, into *T) error {
	d.room.N = MostInMemory
	err := d.Decode(into)
	if err != nil && d.room.N == 0 {
		return errLargeItem
	}
	return Explain(err)
}

// EachItem decodes an array's items in turn.
func EachItem[T any](n Node, visit func(T) error) error {
	if n.opening()[0] != '[' {
		return n.parts('[', nil)
	}
	d := DecoderOf(n.Reader())
	_, err := d.Token()
	var item, zero T
	for err == nil && d.More() {
		item = zero
		if err = DecodeNext(d, &item); err == nil {
			err = visit(item)
		}
	}
	return err
}

func (d Document) Has(keys ...string) bool {
	return !slices.ContainsFunc(keys, func(key string) bool { return !d[key].exists() })
}

// Inside returns the members of one member, or none if it is no object.
func (d Document) Inside(key string) Document {
	members, _ := d[key].members()
	return members
}

// Lists returns the keys of the members that could be lists of records.
func (d Document) Lists() []string {
	var keys []string
	for key, value := range d {
		if first := value.opening(); first[0] == '[' && first[1] != ']' && first[1] != '"' {
			keys = append(keys, key)
		}
	}
	slices.Sort(keys)
	return keys
}

// Member decodes one of a document's members, if it is there.
func Member[T any](doc Document, key string, into *T) error { return decode(doc[key], into) }

// Explain rewords the errors of encoding/json for a user.
func Explain(err error) error {
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("not valid JSON: %w; check it with jq", syntax)
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("the JSON has an unexpected %s at %s", mismatch.Value, cell.Quote(mismatch.Field))
	}
	return err
}
