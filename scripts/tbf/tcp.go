//go:build linux

package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"strconv"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

// mostGoodput is the share of a full frame that is data, with TCP's timestamps.
const mostGoodput = 1448.0 / 1514

// checkTCP fails if TCP gets under 90% of what the rate allows, through the line that mfq prints for any of the rates.
func checkTCP(out io.Writer, q question, frames []frame, rates string) (failures error) {
	for text := range strings.SplitSeq(rates, ",") {
		rate, err := strconv.ParseFloat(text, 64)
		if err != nil {
			return fmt.Errorf("-tcp: %q is not a number of bit/s", text)
		}
		q.rate = int64(rate)
		advised, err := q.advise(frames)
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "tbf %v\n", advised)
		for _, control := range []string{"cubic", "bbr"} {
			result, err := sendTCP(advised, control)
			if err != nil {
				return err
			}
			share := result.Received.Rate / (mostGoodput * rate)
			fmt.Fprintf(out, "  %-5s %.4g Mbit/s, %.1f%% of the most, %d segments resent\n", control, result.Received.Rate/1e6, 100*share, result.Sent.Retransmits)
			if share < 0.9 {
				failures = errors.Join(failures, fmt.Errorf("%s fell short at %s bit/s", control, text))
			}
		}
	}
	return failures
}

// A transfer is the end of iperf3's report.
type transfer struct {
	Sent     struct{ Retransmits int } `json:"sum_sent"`
	Received struct {
		Rate float64 `json:"bits_per_second"`
	} `json:"sum_received"`
}

// sendTCP runs iperf3 with a congestion control through a tbf, with offloads on, between two new namespaces.
func sendTCP(s shaper, control string) (transfer, error) {
	var report struct{ End transfer }
	err := inNamespace(func() error {
		server := exec.Command("iperf3", "--server", "--one-off", "--forceflush")
		server.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGKILL}
		banner, err := server.StdoutPipe()
		if err != nil {
			return err
		}
		if err := server.Start(); err != nil {
			return err
		}
		defer server.Wait()
		defer server.Process.Kill()
		if _, err := banner.Read(make([]byte, 1)); err != nil { // it prints once it listens
			return fmt.Errorf("iperf3's server did not start: %w", err)
		}
		// This thread moves on to a second namespace, and leaves the server in the first.
		if err := unix.Unshare(unix.CLONE_NEWNET); err != nil {
			return err
		}
		atServer := fmt.Sprintf("nsenter --net --target %d ", server.Process.Pid)
		if err := runAll(
			fmt.Sprintf("ip link add name eth0 type veth peer name eth1 netns %d", server.Process.Pid),
			atServer+"ip address add 192.0.2.2/24 dev eth1",
			atServer+"ip link set dev eth1 up",
			"ip address add 192.0.2.1/24 dev eth0",
			"ip link set dev eth0 up",
			"ethtool --offload eth0 tso on gso on",
			"tc qdisc replace dev eth0 root tbf "+s.String(),
		); err != nil {
			return err
		}
		// The first second, in which the bucket is full, does not count.
		said, err := exec.Command("iperf3", "--client", "192.0.2.2", "--json", "--omit", "1", "--time", "4", "--congestion", control).Output()
		if err != nil {
			return fmt.Errorf("iperf3: %w: %s", err, said)
		}
		return json.Unmarshal(said, &report)
	})
	return report.End, err
}
