//go:build linux

package main

import (
	"cmp"
	"fmt"
	"log"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"
)

const duckDBPackage = "@duckdb/node-api@1.5.6-r.1"

// A textForm is an everyday format, with the query that has DuckDB add it up by the second.
type textForm struct {
	name  string
	query string // FILE stands for the path
	format
}

func textForms() []textForm {
	number := 0
	return []textForm{
		{"Wireshark's quoted CSV", `SELECT floor(Time), sum(Length) FROM read_csv(FILE) GROUP BY 1`,
			format{"wireshark.csv", []byte(`"No.","Time","Source","Destination","Protocol","Length","Info"` + "\n"), func(to []byte, p packet) []byte {
				number++
				hosts, ports := p.ends()
				return fmt.Appendf(to, `"%d","%d.%06d","%s","%s","TCP","%d","%d → %d [ACK] Seq=%d Ack=1 Win=501 Len=%d"`+"\n",
					number, p.micros/1e6, p.micros%1e6, hosts[0], hosts[1], p.length, ports[0], ports[1], number*7, p.length-66)
			}}},
		{"CSV with ISO dates", `SELECT date_trunc('second', timestamp), sum(bytes) FROM read_csv(FILE) GROUP BY 1`,
			format{"iso.csv", []byte("timestamp,bytes\n"), func(to []byte, p packet) []byte {
				return fmt.Appendf(to, "%s,%d\n", p.time().Format("2006-01-02T15:04:05.000000Z"), p.length)
			}}},
		{"JSON Lines", `SELECT floor(ts), sum(bytes) FROM read_json(FILE) GROUP BY 1`,
			format{"jsonl", nil, func(to []byte, p packet) []byte {
				hosts, _ := p.ends()
				return fmt.Appendf(to, `{"ts":%d.%06d,"src":"%s","dst":"%s","proto":"tcp","bytes":%d}`+"\n",
					p.time().Unix(), p.micros%1e6, hosts[0], hosts[1], p.length)
			}}},
		// Grouping by the text of the time spares DuckDB parsing it on every row.
		{"a web access log", `SELECT column3, sum(column7) FROM read_csv(FILE, delim = ' ', header = false) GROUP BY 1`,
			format{"log", nil, func(to []byte, p packet) []byte {
				return fmt.Appendf(to, `%s - - [%s] "GET /items/%d HTTP/1.1" 200 %d "-" "Mozilla/5.0 (X11; Linux x86_64)"`+"\n",
					p.client(), p.time().Format("02/Jan/2006:15:04:05 -0700"), p.flow, p.length)
			}}},
	}
}

func (p packet) time() time.Time { return time.UnixMicro(1.7e15 + int64(p.micros)).UTC() }

func (p packet) client() string { return fmt.Sprintf("198.18.%d.%d", p.flow/4>>8, p.flow/4&255) }

// ends gives the source first.
func (p packet) ends() (hosts [2]string, ports [2]uint32) {
	if p.sent {
		return [2]string{"10.0.0.1", p.client()}, [2]uint32{443, 32768 + p.flow%28000}
	}
	return [2]string{p.client(), "10.0.0.1"}, [2]uint32{32768 + p.flow%28000, 443}
}

// duckDBFolder returns a folder in which npm has installed DuckDB.
func duckDBFolder() string {
	folder := cmp.Or(os.Getenv("DUCKDB_DIR"), scratch("duckdb"))
	if folder == scratch("duckdb") {
		if out, err := exec.Command("npm", "install", "--prefix", folder, duckDBPackage).CombinedOutput(); err != nil {
			log.Fatalf("installing DuckDB: %v\n%s", err, out)
		}
	}
	return folder
}

// readers compares the whole of `mfq bin` with DuckDB's query alone.
func readers() {
	folder := duckDBFolder()
	header("bin 1M rows by the second", "DuckDB", "mfq", "DuckDB's time ÷ mfq's")
	for _, form := range textForms() {
		path := packetFile(1, form.format)
		out, err := exec.Command("node", "scripts/benchmark/readers.js", folder, strings.Replace(form.query, "FILE", "'"+path+"'", 1)).Output()
		check(err)
		var theirs time.Duration
		var total float64
		_, err = fmt.Sscan(string(out), &theirs, &total)
		check(err)

		bin := []string{"bin", path, "--slot", "1s", "--format", "csv"}
		out, err = exec.Command(scratch("mfq"), bin...).Output()
		check(err)
		if sum := sumOfLastColumn(string(out)); sum != total {
			log.Fatalf("%s: mfq counts %.0f bytes, and DuckDB %.0f", form.name, sum, total)
		}
		ours := timedInTurn(11, append([]string{scratch("mfq")}, bin...))[0]
		row(form.name, ms(theirs), ms(ours), fmt.Sprintf("%.1f×", float64(theirs)/float64(ours)))
		remove(path)
	}
}

func sumOfLastColumn(csv string) (sum float64) {
	for _, line := range strings.Fields(csv)[1:] {
		value, err := strconv.ParseFloat(line[strings.LastIndexByte(line, ',')+1:], 64)
		check(err)
		sum += value
	}
	return sum
}
