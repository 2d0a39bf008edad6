//go:build linux

package main

import (
	"context"
	"fmt"
	"os/exec"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"mfq/analysis/queue"
	"mfq/analysis/scaling"
	"mfq/model"
)

func numpyTimes() map[string]time.Duration {
	out, err := exec.Command(*python, "scripts/benchmark/peers.py").Output()
	check(err)
	times := map[string]time.Duration{}
	for line := range strings.Lines(string(out)) {
		name, text, _ := strings.Cut(strings.TrimSpace(line), " ")
		seconds, err := strconv.ParseFloat(text, 64)
		check(err)
		times[name] = time.Duration(seconds * 1e9)
	}
	return times
}

func peers() {
	header("task", "other tool", "mfq", "other tool's time ÷ mfq's")
	compare := func(what, peer string, theirs, ours time.Duration) {
		row(what, peer+" "+ms(theirs), ms(ours), fmt.Sprintf("%.1f×", float64(theirs)/float64(ours)))
	}
	capture, text := packetFile(5, asPcap), packetFile(5, asText)
	defer remove(capture)
	defer remove(text)
	race := func(what, peer string, theirs []string, args ...string) {
		times := timedInTurn(11, theirs, append([]string{scratch("mfq"), "bin", "--slot", "10ms"}, args...))
		compare(what, peer, times[0], times[1])
	}
	race("bin a pcap of 5M packets at 10 ms, against only reading it", "cat", []string{"cat", capture}, capture)
	race("bin the same pcap", "tracertstats", []string{"tracertstats", "-i", "0.01", "-o", "csv", "pcapfile:" + capture}, capture)
	race("bin the same pcap with `--src`, against only reading it", "cat", []string{"cat", capture}, capture, "--src", "10.0.0.1")
	for _, other := range []struct {
		name string
		format
	}{{"as pcapng", asPcapng}, {"from `tcpdump -i any`", asCooked}} {
		path := packetFile(5, other.format)
		race("bin the same packets "+other.name+", against only reading them", "cat", []string{"cat", path}, path)
		remove(path)
	}
	for _, input := range []struct{ name, path string }{{"the pcap", capture}, {"5M lines of `time size`", text}} {
		for _, packer := range []struct{ tool, extension string }{{"gzip", ".gz"}, {"zstd", ".zst"}} {
			check(exec.Command(packer.tool, "-k", input.path).Run())
			packed := input.path + packer.extension
			race("bin "+input.name+" as `"+packer.extension+"`, against only unpacking it", packer.tool+" -t", []string{packer.tool, "-t", packed}, packed)
			remove(packed)
		}
	}
	race("bin 5M lines of `time size`", "mawk",
		[]string{"mawk", `NR == 1 { t0 = $1 } { k = int(($1 - t0) / 0.01); s[k] += $2 } END { for (i = 0; i <= k; i++) print s[i] + 0 }`, text}, text)

	numpy, x := numpyTimes(), make([]float64, 1<<20)
	generate := func(text string) time.Duration {
		spec, err := model.Parse(text)
		check(err)
		return timed(21, func() { check(spec.Build(len(x)).Fill(context.Background(), x, 1)) })
	}
	compare("exact fGn, 2²⁰ slots, set-up cached", "NumPy", numpy["fgn"], generate("fgn:H=0.8"))
	compare("beta cascade, 2²⁰ slots", "NumPy", numpy["cascade"], generate("cascade-beta:alpha=15"))
	moments := timed(21, func() {
		_, err := scaling.Measure(x, false)
		check(err)
	})
	compare("moments, 2²⁰ slots, 40 orders, all scales, NumPy using `**`", "NumPy", numpy["moments"], moments)
	compare("the same, NumPy using repeated multiplication as mfq does", "NumPy", numpy["moments_by_products"], moments)
	buffers := floats.LogSpan(make([]float64, 100), 0.1, 1e6)
	compare("replay and tail, 2²⁰ slots", "NumPy", numpy["replay"], timed(21, func() {
		d := queue.Replay(x, 2)
		for _, b := range buffers {
			d.Above(b)
		}
	}))
}
