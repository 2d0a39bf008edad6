//go:build linux

package main

import (
	"bufio"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"mfq/analysis/queue"
	"mfq/analysis/scaling"
	"mfq/model"
)

// packets writes Poisson arrivals, 10,000 a second, as a pcap of 80 bytes a packet or as text.
func packets(w io.Writer, count int, asText bool) {
	out, random := bufio.NewWriterSize(w, 1<<20), rand.New(rand.NewPCG(1, 1))
	words := func(record []byte, values ...uint32) []byte {
		for _, v := range values {
			record = binary.LittleEndian.AppendUint32(record, v)
		}
		return record
	}
	frame := make([]byte, 64)
	frame[12], frame[14] = 0x08, 0x45
	record := words(nil, 0xa1b2c3d4, 4<<16|2, 0, 0, 64, 1)
	if asText {
		record = nil
	}
	for micros := 0; count > 0; count-- {
		micros += int(100 * random.ExpFloat64())
		if length := 64 + random.IntN(1451); asText {
			record = fmt.Appendf(record, "%d.%06d %d\n", micros/1e6, micros%1e6, length)
		} else {
			record = append(words(record, uint32(1.7e9+micros/1e6), uint32(micros%1e6), 64, uint32(length)), frame...)
		}
		_, err := out.Write(record)
		check(err)
		record = record[:0]
	}
	check(out.Flush())
}

func packetFile(name string, asText bool) string {
	file, err := os.Create(scratch(name))
	check(err)
	packets(file, 5e6, asText)
	check(file.Sync())
	check(file.Close())
	return file.Name()
}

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
	capture, text := packetFile("packets.pcap", false), packetFile("packets.txt", true)
	ours := timedCommand(scratch("mfq"), "bin", capture, "--slot", "10ms")
	compare("bin a pcap of 5M packets at 10 ms, against only reading it", "cat", timedCommand("cat", capture), ours)
	compare("bin the same pcap", "tracertstats", timedCommand("tracertstats", "-i", "0.01", "-o", "csv", "pcapfile:"+capture), ours)
	compare("bin 5M lines of `time size`", "mawk",
		timedCommand("mawk", `NR == 1 { t0 = $1 } { k = int(($1 - t0) / 0.01); s[k] += $2 } END { for (i = 0; i <= k; i++) print s[i] + 0 }`, text),
		timedCommand(scratch("mfq"), "bin", text, "--slot", "10ms"))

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

func scale() {
	header("task", "time", "peak memory")
	measure := func(what string, cmd *exec.Cmd) {
		start := time.Now()
		check(cmd.Start())
		// The kernel's own count for a child starts from its parent's size, so ask as it runs.
		ended, peak := make(chan error), 0
		go func() { ended <- cmd.Wait() }()
		for running := true; running; {
			select {
			case err := <-ended:
				check(err)
				running = false
			case <-time.After(10 * time.Millisecond):
				peak = max(peak, megabytes(cmd, "VmHWM"))
			}
		}
		took := time.Since(start)
		row(what, ms(took), fmt.Sprintf("%d MB", peak))
	}
	measure("`mfq report`, 2²⁰ slots", exec.Command(scratch("mfq"), "report", synthetic(1<<20)))
	measure("`mfq report`, 10 × 2²⁰ slots", exec.Command(scratch("mfq"), "report", synthetic(10<<20)))
	for _, millions := range []int{5, 50, 100} {
		cmd := exec.Command(scratch("mfq"), "bin", "-", "--slot", "10ms")
		reader, writer, err := os.Pipe()
		check(err)
		cmd.Stdin = reader
		go func() {
			packets(writer, millions*1e6, false)
			check(writer.Close())
		}()
		measure(fmt.Sprintf("`mfq bin`, %dM packets piped from their generator", millions), cmd)
		check(reader.Close())
	}
}
