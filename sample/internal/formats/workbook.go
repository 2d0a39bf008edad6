package formats

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"

	"mfq/sample/internal/cell"
	"mfq/sample/internal/lazy"
	"mfq/sample/internal/table"
)

const (
	zipMagic = "PK\x03\x04"
	// largestWorkbook bounds the file, its unpacked parts, and the text made from its sheets.
	largestWorkbook = 256 << 20
	rowsForDates    = 200
)

var (
	errLargeWorkbook      = errors.New("the workbook unpacks to more than the limit of 256 MiB; save the sheet as CSV")
	errRepetitiveWorkbook = errors.New("the workbook unpacks to far more than a table of its size would; save the sheet as CSV")
)

// readWorkbook reads the first sheet with data as if it had been saved as CSV.
func readWorkbook(s *source) error {
	packed, err := io.ReadAll(io.LimitReader(s.raw, largestWorkbook+1))
	if err != nil {
		return err
	}
	if err := checkArchive(packed); err != nil {
		return err
	}
	name, text, err := firstSheetWithData(packed)
	if err != nil {
		return err
	}
	in, err := readHead(bytes.NewReader(text), nil)
	if err != nil {
		return err
	}
	d := table.Separated(',')
	d.Name = "xlsx sheet " + cell.Quote(name)
	return s.readTable(in, d)
}

// checkArchive goes by the sizes that an archive states, which archive/zip holds it to.
func checkArchive(packed []byte) error {
	if len(packed) > largestWorkbook {
		return errLargeWorkbook
	}
	archive, err := zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	if err != nil {
		return errors.New("this workbook or zip archive is damaged or cut short; copy it again, or save the sheet as CSV")
	}
	if !slices.ContainsFunc(archive.File, func(f *zip.File) bool { return strings.HasSuffix(f.Name, "workbook.xml") }) {
		return errors.New("this is a zip archive or a workbook other than xlsx, which mfq does not read; unzip it, or save the sheet as CSV")
	}
	var size uint64
	for _, f := range archive.File {
		if size += min(f.UncompressedSize64, largestWorkbook+1); size > largestWorkbook {
			return errLargeWorkbook
		}
	}
	if size > uint64(roomFor(packed)) {
		return errRepetitiveWorkbook
	}
	// The library spends time on each tag, and holds all but those of a sheet. Real parts pack
	// to no more tags a byte than these, and have few styles however long they are.
	const inSheets, inOthers = 5, 2
	spare := int64(1 << 19)
	for _, f := range archive.File {
		part, err := f.Open()
		if err != nil {
			continue // the library reports it, if it is needed
		}
		var tags tagCounter
		_, _ = io.Copy(&tags, part)
		switch name, size := strings.ToLower(f.Name), tagCounter(min(f.CompressedSize64, uint64(len(packed)))); {
		case strings.Contains(name, "worksheets/"):
			tags -= inSheets * size
		case !strings.HasSuffix(name, "styles.xml"):
			tags -= inOthers * size
		}
		spare -= max(0, int64(tags))
		if spare < 0 {
			return errRepetitiveWorkbook
		}
	}
	return nil
}

// roomFor is the most that a workbook may unpack to. Tables pack about tenfold.
func roomFor(packed []byte) int { return min(16<<20+50*len(packed), largestWorkbook) }

type tagCounter int64

func (n *tagCounter) Write(text []byte) (int, error) {
	*n += tagCounter(bytes.Count(text, []byte("<")))
	return len(text), nil
}

// firstSheetWithData passes over hidden sheets, and over a cover with a number or two on it.
func firstSheetWithData(packed []byte) (name string, text []byte, err error) {
	const damaged = "the workbook cannot be read (%v); save the sheet as CSV"
	defer func() {
		if fault := recover(); fault != nil {
			err = fmt.Errorf(damaged, fault)
		}
	}()
	// Equal limits keep the library from writing temporary files.
	book, err := excelize.OpenReader(bytes.NewReader(packed), excelize.Options{UnzipSizeLimit: largestWorkbook, UnzipXMLSizeLimit: largestWorkbook})
	if err != nil {
		return "", nil, fmt.Errorf(damaged, err)
	}
	defer book.Close()
	mostRows, room := -1, roomFor(packed)
	for _, sheet := range book.GetSheetList() {
		if visible, _ := book.GetSheetVisible(sheet); !visible {
			continue
		}
		saved, err := sheetAsCSV(book, sheet, room)
		room -= len(saved)
		if err == errRepetitiveWorkbook || err == table.ErrTooWide {
			return "", nil, err
		} else if err != nil {
			return "", nil, fmt.Errorf(damaged, err)
		}
		rows := 0
		if l, err := table.LayoutIn(table.Separated(','), (&input{head: saved[:min(len(saved), headSize)]}).HeadLines()); err == nil {
			rows = len(l.Rows)
		}
		if rows > mostRows {
			name, text, mostRows = sheet, saved, rows
		}
		if rows >= table.RowsToJudge {
			break
		}
	}
	return name, text, nil
}

func sheetAsCSV(book *excelize.File, sheet string, room int) ([]byte, error) {
	dates, err := dateColumns(book, sheet)
	if err != nil {
		return nil, err
	}
	var text bytes.Buffer
	out, width := csv.NewWriter(&text), 0
	err = eachRow(book, sheet, math.MaxInt, true, func(cells []string) error {
		for i, cell := range cells {
			cells[i] = strings.Join(strings.Fields(cell[:min(len(cell), 1000)]), " ")
			if write := dates[i]; write != nil {
				if days, err := strconv.ParseFloat(cell, 64); err == nil && days >= 0 && days < 1e5 {
					cells[i] = write(days)
				}
			}
		}
		if text.Len() > room {
			return errRepetitiveWorkbook
		}
		width = max(width, len(cells)) // a row's last empty cells are not stored
		return out.Write(append(cells, make([]string, width-len(cells))...))
	})
	out.Flush()
	return text.Bytes(), err
}

// eachRow gives the cells as they are stored (raw), or else as they are shown.
func eachRow(book *excelize.File, sheet string, most int, raw bool, visit func([]string) error) error {
	rows, err := book.Rows(sheet)
	if err != nil {
		return err
	}
	for ; err == nil && most > 0 && rows.Next(); most-- {
		var cells []string
		if cells, err = rows.Columns(excelize.Options{RawCellValue: raw}); len(cells) > table.MostColumns {
			err = table.ErrTooWide
		} else if err == nil {
			err = visit(cells)
		}
	}
	return cmp.Or(err, rows.Error(), rows.Close())
}

var shownAsDate = lazy.Compile(`(?i)\d:\d\d|\d[-/]\d+[-/]\d|\d\.\d\d?\.\d|\d[年月]|\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)`)

// dateColumns finds the columns whose numbers are shown as dates, and says how to write
// each in full, since what is shown often lacks the seconds or the year.
func dateColumns(book *excelize.File, sheet string) (map[int]func(days float64) string, error) {
	var shown [][]string
	days, at := map[int][]float64{}, 0
	err := cmp.Or(eachRow(book, sheet, rowsForDates, false, func(cells []string) error {
		shown = append(shown, cells)
		return nil
	}), eachRow(book, sheet, rowsForDates, true, func(cells []string) error {
		for i, cell := range cells {
			if number, err := strconv.ParseFloat(cell, 64); err == nil {
				if !shownAsDate.MatchString(table.Row{Cells: shown[at]}.Cell(i)) {
					number = math.NaN()
				}
				days[i] = append(days[i], number)
			}
		}
		at++
		return nil
	}))
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if props, _ := book.GetWorkbookProps(); props.Date1904 != nil && *props.Date1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	}
	writers := map[int]func(float64) string{}
	for i, numbers := range days {
		if dates := slices.DeleteFunc(slices.Clone(numbers), math.IsNaN); len(dates)*2 > len(numbers) {
			writers[i] = dateWriter(epoch, &table.Column{Numbers: dates})
		}
	}
	return writers, err
}

// dateWriter rounds to the millisecond, which is as fine as a spreadsheet's times go.
func dateWriter(epoch time.Time, first *table.Column) func(days float64) string {
	const longestDuration = 3660 // days
	usual, isWhole := first.Median(), first.IsWhole()
	isClock := usual < 1 && !slices.ContainsFunc(first.Numbers, func(days float64) bool { return days >= 1 && days < longestDuration })
	return func(days float64) string {
		elapsed := time.Duration(math.Round(days*24*3600*1000)) * time.Millisecond
		at := epoch.Add(elapsed)
		switch {
		case isClock:
			return at.Format("15:04:05.999")
		case usual < longestDuration:
			return strconv.FormatFloat(elapsed.Seconds(), 'f', -1, 64) + " s"
		case isWhole && days == math.Trunc(days):
			return at.Format(time.DateOnly)
		default:
			return at.Format("2006-01-02 15:04:05.999")
		}
	}
}
