package plot

import (
	"bytes"
	"encoding/binary"
	"encoding/xml"
	"errors"
	"fmt"
	"hash/crc32"
	"regexp"
	"slices"
	"strconv"
	"unicode/utf16"

	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Formats are the kinds of file that Encode writes.
var Formats = []string{"svg", "png", "pdf", "csv", "json"}

// Encode writes the figure as a picture or as data. The file records origin, the
// command that makes it again.
func (f Figure) Encode(format, origin string) ([]byte, error) {
	if f.Empty != "" {
		return nil, errors.New("there is nothing to plot: " + f.Empty)
	}
	switch format {
	case "svg":
		return f.svg(origin)
	case "png":
		return f.png(origin)
	case "pdf":
		return f.pdf(origin)
	case "csv":
		return f.csv(origin)
	case "json":
		return f.json(origin)
	}
	return nil, fmt.Errorf("cannot write %q files; use svg, png, pdf, csv or json", format)
}

func (f Figure) svg(origin string) ([]byte, error) {
	page := vgsvg.New(pictureWidth, pictureHeight)
	f.paint(draw.New(page))
	var out, description bytes.Buffer
	if _, err := page.WriteTo(&out); err != nil {
		return nil, err
	}
	if err := xml.NewEncoder(&description).EncodeElement(origin, xml.StartElement{Name: xml.Name{Local: "desc"}}); err != nil {
		return nil, err
	}
	// Viewers that lack the font fall back on one with the same metrics.
	svg := bytes.ReplaceAll(out.Bytes(), []byte("font-family:Liberation Sans"), []byte("font-family:Liberation Sans,Arial,Helvetica,sans-serif"))
	at := bytes.LastIndex(svg, []byte("</svg>"))
	return slices.Concat(svg[:at], description.Bytes(), []byte("\n"), svg[at:]), nil
}

func (f Figure) png(origin string) ([]byte, error) {
	page := vgimg.NewWith(vgimg.UseWH(pictureWidth, pictureHeight), vgimg.UseDPI(200))
	f.paint(draw.New(page))
	var out bytes.Buffer
	if _, err := (vgimg.PngCanvas{Canvas: page}).WriteTo(&out); err != nil {
		return nil, err
	}
	// An uncompressed iTXt chunk goes after the signature and the header chunk.
	const headerEnd = 8 + 25
	body := []byte("iTXtComment\x00\x00\x00\x00\x00" + origin)
	chunk := append(binary.BigEndian.AppendUint32(nil, uint32(len(body)-4)), body...)
	chunk = binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(body))
	return slices.Insert(out.Bytes(), headerEnd, chunk...), nil
}

var pdfTrailer = regexp.MustCompile(`/Size (\d+)\s+/Root (\d+ 0 R)[^>]*>>\s+startxref\s+(\d+)\s+%%EOF\s*$`)

// pdf adds the origin by an incremental update, since vgpdf offers no metadata.
func (f Figure) pdf(origin string) ([]byte, error) {
	page := vgpdf.New(pictureWidth, pictureHeight)
	f.paint(draw.New(outlined{page}))
	var out bytes.Buffer
	if _, err := page.WriteTo(&out); err != nil {
		return nil, err
	}
	trailer := pdfTrailer.FindStringSubmatch(out.String())
	if trailer == nil {
		return nil, errors.New("cannot record the settings in the PDF; export SVG instead")
	}
	object, _ := strconv.Atoi(trailer[1])
	objectAt := out.Len()
	fmt.Fprintf(&out, "%d 0 obj\n<< /Title %s /Subject %s /Creator (mfq) >>\nendobj\n", object, pdfString(f.Title), pdfString(origin))
	fmt.Fprintf(&out, "xref\n%d 1\n%010d 00000 n \ntrailer\n<< /Size %d /Root %s /Info %d 0 R /Prev %s >>\nstartxref\n%d\n%%%%EOF\n",
		object, objectAt, object+1, trailer[2], object, trailer[3], out.Len())
	return out.Bytes(), nil
}

var needsHex = regexp.MustCompile(`[^ -~]|[()\\]`)

func pdfString(text string) string {
	if !needsHex.MatchString(text) {
		return "(" + text + ")"
	}
	hex := "<FEFF"
	for _, unit := range utf16.Encode([]rune(text)) {
		hex += fmt.Sprintf("%04X", unit)
	}
	return hex + ">"
}
