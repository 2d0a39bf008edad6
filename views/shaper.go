package views

import (
	"fmt"
	"strconv"

	"mfq/analysis"
	"mfq/views/canvas"
	"mfq/views/internal/document"
)

// deepBucket is the seconds of its rate from which a bucket hardly shapes.
const deepBucket = 0.5

// shaperBlocks give the tc command that holds the answer.
func shaperBlocks(r *analysis.Result) []document.Block {
	if c := r.Verdict.Ceiling; c != nil && c.Hides { // the bursts to let through are unseen
		return nil
	}
	tbf, err := r.Shaper()
	if err != nil {
		return []document.Block{document.Statements{{Label: "Shape", Long: err.Error()}}}
	} else if tbf == nil {
		return nil
	}
	text := "To hold what a Linux host sends to this rate, yet let bursts like these through, run the line below with your interface for eth0."
	lines := document.Statements{{Label: "Shape", Long: text}}
	note := func(text string) {
		lines = append(lines, document.Statement{Label: "Note", Long: text, Ink: canvas.Warning})
	}
	const onlySent = "A root qdisc shapes only what is sent, and this traffic "
	direction := r.Scenario.ReadOptions().Direction
	switch {
	case direction == "rx" || direction == "" && r.Scenario.Iface != "":
		note(onlySent + "was received. Run the line on the sender or the router before this host, or on an ifb device.")
	case tbf.BothWays:
		note(onlySent + "goes both ways. Size it with --direction tx.")
	}
	size := func(bytes uint64) string {
		return analysis.SI(float64(bytes), "B") + " (" + analysis.Seconds(float64(bytes)/float64(tbf.Rate)) + ")"
	}
	const reason = ": Linux queues TCP in packets of up to 64 kB, and with less it may stall or fall short of the rate."
	switch {
	case tbf.BurstRaised && tbf.LimitRaised:
		note("Its burst and limit are raised above the bucket and the buffer, to " + size(tbf.Limit) + reason)
	case tbf.LimitRaised:
		note("Its limit is raised above the buffer, to " + size(tbf.Limit) + reason)
	case tbf.BurstRaised:
		note("Its burst is raised above the bucket, to " + size(tbf.Burst) + reason)
	}
	if !tbf.BurstRaised && float64(tbf.Burst) >= deepBucket*float64(tbf.Rate) {
		note("A bucket of " + size(tbf.Burst) + " hardly shapes: that much leaves at full speed, and queues at the next slow link. " +
			"To smooth the bursts instead, see mfq bursts.")
	}
	command := fmt.Sprintf("tc qdisc replace dev eth0 root tbf rate %dbit burst %d limit %d", 8*tbf.Rate, tbf.Burst, tbf.Limit)
	return []document.Block{lines, document.Verbatim{Lines: []string{command + overheadOptions(r)}}}
}

// overheadOptions make tc count a packet as --overhead does. Its mpu is the least size with the overhead added.
func overheadOptions(r *analysis.Result) string {
	text := r.Scenario.Input.Overhead
	if text == "ethernet" {
		return " overhead 24 mpu 84"
	}
	if extra, err := strconv.ParseUint(text, 10, 16); err == nil && extra > 0 {
		return fmt.Sprintf(" overhead %d", extra)
	}
	return ""
}
