package main

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"mfq/analysis"
	"mfq/views"
	"mfq/views/plot"
)

func (a *app) plotCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "plot FIGURE [TRACE...]",
		Short: "Draw one figure, in the terminal or to a file",
		Long:  "Figures:",
		Example: `  mfq plot tails capture.pcap --load 0.7
  mfq plot scaling capture.pcap -o scaling.pdf
  mfq plot tails capture.pcap --vary load=0.3,0.5,0.7
  mfq plot sweep capture.pcap --vary load=0.1:0.9:9 --measure delay99
  mfq plot tails --model wig --curves simulated,msq-wig,ctsq -o tails.csv`,
		RunE: func(cmd *cobra.Command, args []string) error {
			name := append(args, "")[0]
			wants, err := a.figureWants(name)
			if err == nil {
				err = a.takeArguments(cmd, args[1:])
			}
			if err == nil {
				err = a.prepare(append([]string{"text"}, plot.Formats...))
			}
			if err != nil {
				return err
			}
			return a.plot(cmd, name, wants)
		},
	}
	for _, figure := range append(views.Figures(), [2]string{views.Sweep, sweepSummary}) {
		cmd.Long += fmt.Sprintf("\n  %-10s %s", figure[0], figure[1])
		cmd.ValidArgs = append(cmd.ValidArgs, figure[0])
	}
	a.addSettings(cmd, append(analysisGroups, analysis.FigureGroup, analysis.CompareGroup, analysis.FamilyGroup, analysis.SweepGroup)...)
	a.addOutput(cmd, "text, svg, png, pdf, csv or json")
	return cmd
}

func (a *app) plot(cmd *cobra.Command, name string, wants analysis.Wants) error {
	_, height, isTerminal := size(a.stdout)
	switch extension := filepath.Ext(a.output); {
	case a.format == "text" && !cmd.Flags().Changed("format") && extension != "" && extension != ".txt":
		return fmt.Errorf("cannot write %s files; end the name in .svg, .png, .pdf, .csv, .json or .txt", extension)
	case a.output == "" && isTerminal && (a.format == "png" || a.format == "pdf"):
		return fmt.Errorf("a terminal cannot show %s; pass -o FILE", a.format)
	}
	for _, h := range a.scenario.Hold {
		if h.Figure != name {
			return fmt.Errorf("--hold is for the figure %s, but %s is drawn", h.Figure, name)
		}
	}
	if name == "bloat" && a.scenario.Senders == "" {
		a.scenario.Senders = "tcp"
	}
	if unused := views.UnusedFlags(a.scenario, name); unused != nil {
		a.note("mfq: the " + name + " figure leaves out " + strings.Join(unused, " and ") + "; see 'mfq plot tails'")
	}
	scene, err := a.scene(cmd.Context(), name, wants)
	if err != nil {
		return err
	}
	return a.emit(map[string]func(io.Writer) error{a.format: func(w io.Writer) error {
		if a.format == "text" {
			return a.print(w, a.page().SceneFigure(scene, name, max(22, min(height-2, 32))))
		}
		return scene.Export(w, name, a.format)
	}})
}
