package views

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"mfq/analysis"
	"mfq/views/internal/document"
	"mfq/views/internal/wording"
)

// A view is one tab of the explorer. Panels say for themselves which views they are in.
type view struct {
	headline func(*analysis.Result) document.Statements
	help     string
	bears    func(Scene) bool // nil if the view suits whatever is loaded
	wants    analysis.Wants   // of the headline
	knobs    []string         // the sidebar's sections and single knobs that bear on the view
}

var viewsByName = map[string]view{
	"overview": {knobs: []string{"load", "rate", "senders", "Model", "buffer", "limit", "slowdown", "prob"}, headline: wording.Overview, wants: analysis.Wants{Directions: true, Bursts: true, Reaction: true},
		help: "The verdict says how fast and how bursty the traffic is, what rate would meet the target in the sidebar, and how long it waits at a rate that you set. " +
			"If the trace is too short for the target, it says what the trace itself needed, and then extrapolates. " +
			"The tail plot shows how often the queue Q is longer than a buffer b: for a share of packets or requests where the trace has them, and otherwise of time. The measured curve is the trace fed through the queue, the simulated one is the model fed through it, " +
			"and the predicted one is a formula. The lower border says how far the model is from the trace. Dashed parts rest on little evidence."},
	"trace": {knobs: []string{"Queue", "What if", "slot"},
		help: "The rate over time, and the queue that it builds. Work piles up whenever the rate is above the service line, and a burst lasts until the queue is empty again. " +
			"The table lists the worst bursts. Select one to see its rate stacked by who sent it, then remove its cause with x, or pace it with d, to see what that would cure. " +
			"Zoom in: bursty traffic stays bursty, while Poisson traffic is flat from afar. The histogram sets a slot's work beside the model's. The shorter a window, the higher the peak rate in it."},
	"moments": {bears: isBursty, knobs: []string{"Model", "shuffle", "slot", "moments", "fit-from", "fit-to"},
		help: "K is the work in a block of length t. Each curve is a moment E|K|^q against t. " +
			"Moments on straight lines mean that the traffic scales: the slope is τ₀(q) and the height gives c(q). A high q listens to the largest bursts. The orange lines are the model's, and the strip divides them by the trace's: tune until it is flat at ×1. " +
			"Move the fit range, with [ ] and { }, to where the residuals, which have the lines divided out, are flat."},
	"scaling": {bears: isBursty, knobs: []string{"Model", "shuffle", "slot", "moments", "fit-from", "fit-to", "cycle"}, headline: scalingHeadline,
		help: "τ₀(q) says how each moment grows with the time scale. A straight line is a monofractal, with one Hurst parameter H; a line that bends is a multifractal. " +
			"A finite trace always bends a little, so the verdict compares it with monofractal surrogates. ln c(q) is the moments' size, and the spectrum f(α) says how common " +
			"each strength of burst is. The variance-time plot and the wavelet diagram each give H from their slope: 0.5 means no memory. " +
			"Wavelet leaders give a second spectrum: c1 is where it peaks, and c2, which is 0 for a monofractal, falls as it widens."},
	"tails": {knobs: []string{"Queue", "Servers", "Model", "buffer", "per", "shuffle"},
		help: "How often the queue is longer than b. A power law is straight on log-log axes, an exponential on semi-log ones, and fBm's tail on Weibull ones. " +
			"The cursor reads each curve at the target buffer. The next column is the typical factor between each curve and the one that it names, over all buffers, and the time scale is the length of " +
			"the burst most likely to fill that buffer. The shade is a 95% band, and the strip below divides each curve by the replay or the steady state. The multifractal formula is the lowest of one bound for each q."},
	"fit": {bears: Scene.hasTrace, knobs: []string{"Model", "slot"}, headline: fitHeadline,
		help: "Each curve holds the (p, d) at which cascade-pd builds the same queue as the trace at one load; where they meet, one cascade serves for all loads. " +
			"The knee is the buffer at which the tail falls off a cliff. Models are ranked by the factor by which they miss the trace's buffer quantiles, " +
			"at loads 0.3, 0.5 and 0.7 and P from 0.1 to 0.001: ×1 is perfect."},
	"size": {knobs: []string{"Queue", "Servers", "Target", "grow", "copies"}, headline: wording.SizeHeadline, wants: analysis.Wants{Directions: true},
		help: "The least capacity that meets the target, and the least buffer that would at the current rate. Set the target in the sidebar. " +
			"The answer comes from replay where the trace overflows often enough to tell, and from the multiscale formula beyond, up to twice what the trace itself needed; there it says \"at least\". Each curve trades buffer against capacity at one P. " +
			"The range is for another stretch of such traffic. The links table tries the usual rates, and the bucket plot gives the depth of a token bucket that delays nothing. The advice table shows how far the other formulas are off."},
	"watch": {knobs: []string{"Arrivals", "Service", "Room", "load", "rate", "limit", "Servers"}, wants: analysis.Wants{Bursts: true}, help: watchHelp},
	"course": {help: "Each figure of the queue is given by formula, for the steady state, and as measured on one long simulation; ± is its 95% interval. " +
		"ρ is the offered load λ/kμ, and U the share of the time that a server is busy, which is less if some are turned away or the population is finite. p₀ is the share of the time that the system is empty. " +
		"L is the mean number in the system and Lq the mean number waiting; W and Wq are the mean times in the system and in the line, and X is the throughput. " +
		"v steps to pₙ, to the wait against λ, to the working, and to a table of pₙ and P[N > n]. Set a delay in the sidebar for the share that waits longer, and then a share for the servers needed. 9 plays the queue."},
	"learn": {knobs: []string{"Queue"},
		help: "Guided experiments. Each step sets the scene, asks a question and names a key to try; n then explains, and n again moves on. " +
			"Every other key works as usual, and r puts the step back as it was."},
}

// isBursty says whether the traffic is worth a look at its scaling. A textbook queue's is not.
func isBursty(s Scene) bool { return s.Trace != nil || s.Model == nil || s.Model.Textbook == nil }

// hasView says whether a view bears on what is loaded. The others lose their tabs, but their keys still work.
func (s Scene) hasView(name string) bool {
	if s.Result == nil {
		return true
	}
	if !s.HasTraffic() {
		return name == "overview" || name == "watch" || name == "learn"
	}
	bears := viewsByName[name].bears
	return bears == nil || bears(s)
}

// Wants is what the analysis must supply for a view. An enlarged figure may add its FigureWants.
func Wants(name string) analysis.Wants {
	all := viewsByName[name].wants
	for _, t := range tilesOf(name) {
		if !t.extra {
			all = all.And(t.wants)
		}
	}
	return all
}

// CheckPlot says whether a view has a panel of this name.
func CheckPlot(viewName, plot string) error {
	if names := namesOf(tilesOf(viewName)); plot != "" && !slices.Contains(names, plot) {
		return fmt.Errorf("the %s view has no plot %q; it has %s", viewName, plot, cmp.Or(strings.Join(names, ", "), "none"))
	}
	return nil
}

// ShownFigure is MainFigure for what is loaded.
func (s Scene) ShownFigure(viewName, plot string) string {
	figure := MainFigure(viewName, plot)
	if s.Result != nil && plot == "" && s.leadsWithGrowth(viewName) {
		return "growth"
	}
	if p, _ := findPanel(figure); s.Result != nil && !p.ofCourse && (!s.HasTraffic() || s.Course != nil && viewName == "overview" && figure != plot) {
		return "states"
	}
	return figure
}

// MainFigure is the figure that an export of this view writes.
func MainFigure(viewName, plot string) string {
	names := namesOf(tilesOf(viewName))
	if p, ok := findPanel(plot); ok && p.figure != nil && slices.Contains(names, plot) {
		return plot
	}
	if names == nil {
		return "tails"
	}
	return names[0]
}
