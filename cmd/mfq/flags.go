package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"

	"github.com/spf13/cobra"

	"mfq/analysis"
	"mfq/views"
)

// An app is one run of the program.
type app struct {
	stdout, stderr io.Writer
	meter          meter
	notes          []string // what standard error has been told

	scenario           analysis.Scenario
	format, output     string
	force, mouse, full bool
}

// A settingFlag fills one of the scenario's settings.
type settingFlag struct {
	analysis.Setting
	app *app
}

// Set refuses a list or a second model, and shows how to compare them. Any other second value
// replaces the first, as scripts expect, with a warning.
func (f settingFlag) Set(text string) error {
	sc := &f.app.scenario
	before := *sc
	setting := analysis.Settings[slices.IndexFunc(analysis.Settings, func(s analysis.Setting) bool { return s.Name == f.Name })]
	err, list := sc.SetFlag(f.Name, text), f.Name+"="+text
	if old := setting.Values(before); err == nil && old != nil && !setting.Repeats && !slices.Equal(old, setting.Values(*sc)) {
		if f.Name != "model" && f.Name != "vary" {
			f.app.warn([]string{fmt.Sprintf("--%s is given twice, and the last counts; --vary compares several values", f.Name)})
			return nil
		}
		err, list = errors.New("it is given twice, but takes one value"), f.Name+"="+old[0]+","+text
	}
	if err == nil {
		return nil
	}
	if members, listErr := (analysis.Scenario{Vary: list}).Members(); listErr == nil && len(members) > 1 {
		return fmt.Errorf("%w\nTo compare several, give report, size, plot or the explorer %s", err, analysis.QuotedFlag("vary", list))
	}
	return err
}

func (f settingFlag) String() string { return "" }
func (f settingFlag) Type() string   { return cmp.Or(f.Takes, "bool") }

func (a *app) addSettings(cmd *cobra.Command, groups ...analysis.Group) {
	flags := cmd.Flags()
	flags.SortFlags = false
	for _, s := range analysis.Settings {
		if slices.Contains(groups, s.Group) {
			flags.Var(settingFlag{s, a}, s.Name, s.Help)
			if s.Bare != "" {
				flags.Lookup(s.Name).NoOptDefVal = "true" // which the help leaves out, for the type bool
			}
			if s.Choices != nil {
				_ = cmd.RegisterFlagCompletionFunc(s.Name, cobra.FixedCompletions(s.Choices, cobra.ShellCompDirectiveNoFileComp)) // fails only for an unknown flag
			}
		}
	}
}

const formatDefault = " (default: from the file's name, else text)"

func (a *app) addOutput(cmd *cobra.Command, formats string) {
	cmd.Flags().StringVar(&a.format, "format", "", "the output's `FORM`: "+formats+formatDefault)
	cmd.Flags().StringVarP(&a.output, "output", "o", "", "write to this `FILE` instead of standard output")
	cmd.Flags().BoolVar(&a.force, "force", false, "replace the file if it exists")
}

// takeArguments completes the scenario, and refuses flags that contradict each other.
func (a *app) takeArguments(cmd *cobra.Command, traces []string) error {
	sc, given := &a.scenario, cmd.Flags().Changed
	sc.Traces = traces
	switch unit := slices.IndexFunc(traces, isStrayUnit); {
	case unit >= 0:
		return fmt.Errorf("%s is a unit and no file; write it straight after its number, with no space", traces[unit])
	case sc.Iface != "" && len(traces) > 0:
		return errors.New("--iface samples an interface instead of reading a trace; give only one")
	case sc.Iface == "" && given("duration"):
		return errors.New("--duration goes with --iface; to cut a trace, use --from and --to")
	}
	for _, h := range sc.Hold {
		if _, err := views.FigureWants(h.Figure); err != nil && h.Figure != views.Sweep {
			return fmt.Errorf("--hold: %w", err)
		}
	}
	return errors.Join(sc.Input.Validate(), views.CheckPlot(sc.ViewName(), sc.Plot))
}

var unitWord = regexp.MustCompile(`^([kMGT]?(bit/s|B/s|bps|B)|[mµu]s|packets(/s)?|requests(/s)?)$`)

// isStrayUnit catches the second word of --rate 3 Mbit/s, written as mfq prints it.
func isStrayUnit(argument string) bool {
	_, err := os.Stat(argument)
	return err != nil && unitWord.MatchString(argument)
}
