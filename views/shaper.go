package views

import (
	"fmt"

	"mfq/analysis"
	"mfq/views/internal/document"
)

// shaperBlocks give the tc command that holds the answer.
func shaperBlocks(r *analysis.Result) []document.Block {
	tbf, err := r.Shaper()
	if err != nil {
		return []document.Block{document.Statements{{Label: "Shape", Long: err.Error()}}}
	} else if tbf == nil {
		return nil
	}
	text := "In this Linux command, which mfq does not run, burst is the bucket's depth and limit is the buffer, " +
		"both in bytes and with room for a whole packet. Replace eth0 with your interface."
	if r.Scenario.Input.Overhead != "" {
		text += " The sizes include --overhead, so give tc the same with its overhead option."
	}
	command := fmt.Sprintf("tc qdisc replace dev eth0 root tbf rate %dbit burst %d limit %d", 8*tbf.Rate, tbf.Burst, tbf.Limit)
	return []document.Block{document.Statements{{Label: "Shape", Long: text}}, document.Verbatim{Lines: []string{command}}}
}
