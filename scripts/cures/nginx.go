//go:build linux

package main

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"
)

const nginxConfig = `daemon off;
master_process off;
pid nginx.pid;
events {}
http {
	client_body_temp_path tmp;
	proxy_temp_path tmp;
	fastcgi_temp_path tmp;
	uwsgi_temp_path tmp;
	scgi_temp_path tmp;
	log_format times '$msec,$remote_addr';
	access_log access.log times;
	%s
	server {
		listen %s;
		location / { empty_gif; }
	}
}
`

// A request comes from an address on loopback that stands for its client.
type request struct {
	at   time.Duration
	from net.IP
}

// refusals count the clients that were refused, and their requests that were.
type refusals struct{ Refused, Dropped int }

func checkNginx(nginx, path, rate string, bursts []string) error {
	requests, err := readRequests(path)
	if err != nil {
		return err
	}
	if err := runAll("ip link set dev lo up"); err != nil {
		return err
	}
	var g errgroup.Group
	for i, burst := range bursts {
		flags := []string{"--rate", rate, "--by", "client", "--discipline", "separate", "--limit", burst}
		g.Go(func() error { return checkLimit(nginx, fmt.Sprintf("127.0.0.1:%d", 8000+i), requests, flags) })
	}
	return g.Wait()
}

func readRequests(path string) (requests []request, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	rows, err := csv.NewReader(strings.NewReader(string(text))).ReadAll()
	if err != nil || len(rows) < 2 || len(rows[0]) != 2 {
		return nil, errors.Join(fmt.Errorf("%s must have a header, and rows of seconds and client", path), err)
	}
	addresses := map[string]net.IP{}
	for _, row := range rows[1:] {
		seconds, err := strconv.ParseFloat(row[0], 64)
		if err != nil {
			return nil, err
		}
		if n := len(addresses) + 2; addresses[row[1]] == nil {
			addresses[row[1]] = net.IPv4(127, byte(n>>16), byte(n>>8), byte(n))
		}
		requests = append(requests, request{time.Duration(seconds * 1e9), addresses[row[1]]})
	}
	return requests, nil
}

// checkLimit judges by the times in nginx's own log, since a request may be sent a little late.
func checkLimit(nginx, address string, requests []request, flags []string) error {
	var table strings.Builder
	for _, r := range requests {
		fmt.Fprintf(&table, "%.6f,%s\n", r.at.Seconds(), r.from)
	}
	const header = "time_s,client\n"
	said, err := ask(header+table.String(), "report", flags...)
	if err != nil {
		return err
	}
	lines := printed(said, "limit_req")
	if len(lines) != 2 {
		return fmt.Errorf("mfq printed no lines for nginx:\n%s", said)
	}
	actual, log, err := serve(nginx, address, lines, requests)
	if err != nil {
		return err
	}
	planned, err := predict(header+table.String(), flags)
	if err != nil {
		return err
	}
	logged, err := predict(header+log, flags)
	if err != nil {
		return err
	}
	fmt.Printf("%s\n  clients and requests refused: nginx %v, mfq %v, mfq on nginx's log %v\n", strings.Join(lines, " "), actual, planned, logged)
	if actual != logged {
		return errors.New("nginx and mfq differ")
	}
	return nil
}

func predict(table string, flags []string) (refusals, error) {
	var report struct {
		Trace struct{ Arrivals struct{ Senders refusals } }
	}
	said, err := ask(table, "report", append([]string{"--format", "json"}, flags...)...)
	if err == nil {
		err = json.Unmarshal([]byte(said), &report)
	}
	return report.Trace.Arrivals.Senders, err
}

// serve plays the requests against a new nginx with some lines in its http block.
func serve(nginx, address string, lines []string, requests []request) (counts refusals, log string, err error) {
	folder, err := os.MkdirTemp("", "cures")
	if err != nil {
		return counts, "", err
	}
	defer os.RemoveAll(folder)
	config := filepath.Join(folder, "nginx.conf")
	if err := os.WriteFile(config, fmt.Appendf(nil, nginxConfig, strings.Join(lines, "\n"), address), 0o600); err != nil {
		return counts, "", err
	}
	server := exec.Command(nginx, "-p", folder, "-c", config, "-e", "stderr", "-g", "error_log stderr crit;")
	server.Stderr = os.Stderr
	if err := server.Start(); err != nil {
		return counts, "", err
	}
	defer server.Wait()
	defer server.Process.Kill()
	start := time.Now().Add(3 * time.Second)
	refused := map[string]bool{}
	for _, r := range requests {
		time.Sleep(time.Until(start.Add(r.at - requests[0].at)))
		dialer := net.Dialer{LocalAddr: &net.TCPAddr{IP: r.from}}
		client := http.Client{Transport: &http.Transport{DialContext: dialer.DialContext, DisableKeepAlives: true}}
		response, err := client.Get("http://" + address)
		if err != nil {
			return counts, "", err
		}
		response.Body.Close()
		if response.StatusCode == http.StatusServiceUnavailable {
			refused[r.from.String()] = true
			counts.Dropped++
		}
	}
	counts.Refused = len(refused)
	time.Sleep(time.Second) // for the last line of the log
	text, err := os.ReadFile(filepath.Join(folder, "access.log"))
	return counts, string(text), err
}
