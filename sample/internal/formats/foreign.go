package formats

import (
	"fmt"
	"slices"
)

const (
	saveAsCSV     = "save or export it as CSV"
	convertToPcap = "convert it with: editcap -F pcapng IN OUT"
	unpackFirst   = "unpack it first"
)

// A foreignFormat is one that mfq does not read, but can name and say how to convert.
type foreignFormat struct{ magic, name, advice string }

var foreignFormats = []foreignFormat{
	{"\xd0\xcf\x11\xe0", "an old (xls) or encrypted Excel workbook", "save it as xlsx with no password, or as CSV"},
	{"PAR1", "a Parquet file", saveAsCSV},
	{"ARROW1", "an Arrow file", saveAsCSV},
	{"SQLite format 3", "an SQLite database", "export a query with: sqlite3 -csv -header"},
	{"\x89HDF", "an HDF5 file", saveAsCSV},
	{"MATLAB ", "a MATLAB file", "write it as CSV with writematrix"},
	{"\x93NUMPY", "a NumPy array", "write it as text with numpy.savetxt"},
	{"RRD\x00", "an RRD database", "export it with: rrdtool fetch"},
	{"%PDF", "a PDF document", "give mfq the data behind it as CSV"},
	{"\x89PNG", "a PNG image", "give mfq the data behind it as CSV"},
	{"<?xml", "an XML document", saveAsCSV},
	{"<!DOCTYPE", "a web page", "download the raw file instead"},
	{"<!doctype", "a web page", "download the raw file instead"},
	{"<html", "a web page", "download the raw file instead"},
	{"version https://git-lfs", "a Git LFS pointer", "fetch the file with: git lfs pull"},
	{"snoop\x00", "a snoop capture", convertToPcap},
	{"GMBU", "a Network Monitor capture", convertToPcap},
	{"XCP\x00", "a NetXray capture", convertToPcap},
	{"\x04\x22\x4d\x18", "LZ4 data", "pipe it in: lz4 -dc FILE | mfq -"},
	{"\x1f\x9d", "a .Z file", "pipe it in: gzip -dc FILE | mfq -"},
	{"7z\xbc\xaf", "a 7-Zip archive", unpackFirst},
	{"Rar!", "a RAR archive", unpackFirst},
}

func (s *source) foreignIndex() int {
	return slices.IndexFunc(foreignFormats, func(f foreignFormat) bool { return s.raw.StartsWith(f.magic) })
}

func isForeign(s *source) bool { return s.foreignIndex() >= 0 }

func refuseForeign(s *source) error {
	f := foreignFormats[s.foreignIndex()]
	return fmt.Errorf("this is %s, which mfq does not read; %s", f.name, f.advice)
}
