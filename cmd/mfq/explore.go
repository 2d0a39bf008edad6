package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	tea "charm.land/bubbletea/v2"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"mfq/analysis"
	"mfq/analysis/lesson"
	"mfq/tui"
	"mfq/views"
)

var analysisGroups = []analysis.Group{analysis.InputGroup, analysis.LiveGroup, analysis.QueueGroup,
	analysis.WhatIfGroup, analysis.ModelGroup, analysis.ScalingGroup, analysis.PlotGroup}

func (a *app) rootCommand() *cobra.Command {
	cobra.EnableCommandSorting, cobra.MousetrapHelpText = false, ""
	root := &cobra.Command{
		Use:   "mfq [TRACE...]",
		Short: "Explore bursty traffic and the queues it builds",
		Long: `TRACE is a capture or a table, - for standard input, or sample:NAME for a
synthetic example. With no trace mfq opens on an example, and with --model alone
on that model. Without a terminal it prints the report.`,
		Example: `  mfq
  mfq capture.pcap --src 10.0.0.0/8 --rate 100Mbit/s
  tcpdump -U -w - | mfq -
  mfq --model fgn:H=0.8 --load 0.7
  mfq --model M/M/3/10:lambda=30/h,mu=12/h`,
		Version:       version,
		Args:          cobra.ArbitraryArgs,
		SilenceErrors: true,
		SilenceUsage:  true,
		RunE: func(cmd *cobra.Command, traces []string) error {
			if err := errors.Join(misspeltCommand(cmd, traces), a.takeArguments(cmd, traces)); err != nil {
				return err
			}
			if a.format != "" || a.output != "" || !a.hasScreen() {
				return a.report(cmd.Context())
			}
			return a.explore(cmd.Context(), nil)
		},
		SuggestionsMinimumDistance: 2,
	}
	a.addSettings(root, append(analysisGroups, analysis.FigureGroup, analysis.ScreenGroup, analysis.CompareGroup, analysis.FamilyGroup)...)
	a.addMouse(root)
	a.addOutput(root, "text, json, csv or html, for a report in place of the explorer")
	root.SetVersionTemplate("mfq {{.Version}}\n")
	root.SetHelpFunc(a.printHelp)
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok && unknown.GetSpecifiedName() == "vary" {
			return fmt.Errorf("%s takes no --vary; report, size, plot and the explorer do", cmd.Name())
		}
		if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
			return fmt.Errorf("%w%s", err, flagAdvice(cmd, unknown.GetSpecifiedName()))
		}
		invalid, ok := errors.AsType[*pflag.InvalidValueError](err)
		if !ok {
			return err
		}
		flag := invalid.GetFlag()
		if flag.Value.Type() == "bool" {
			return fmt.Errorf("--%s is a switch; give it alone, without %q", flag.Name, invalid.GetValue())
		}
		return fmt.Errorf("--%s: %w", flag.Name, invalid.Unwrap())
	})
	root.AddCommand(a.reportCommand(), a.checkCommand(), a.sizeCommand(), a.burstsCommand(), a.fitCommand(), a.synthCommand(), a.binCommand(), a.columnsCommand(),
		a.plotCommand(), a.learnCommand(), a.manualCommand())
	return root
}

// misspeltCommand catches a first word that is no file but is nearly a command.
func misspeltCommand(root *cobra.Command, args []string) error {
	if len(args) == 0 || len(args[0]) < 3 || strings.ContainsAny(args[0], "./:") {
		return nil
	}
	near := root.SuggestionsFor(args[0])
	if _, err := os.Stat(args[0]); err == nil || len(near) == 0 {
		return nil
	}
	return fmt.Errorf("there is no command or file %q; did you mean 'mfq %s'?", args[0], near[0])
}

func (a *app) addMouse(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&a.mouse, "mouse", false, "use the mouse for tabs, sliders and the cursor, instead of for selecting text")
}

// hasScreen says whether there is a terminal to draw on and to read keys from.
func (a *app) hasScreen() bool {
	if _, _, isTerminal := size(a.stdout); !isTerminal {
		return false
	}
	if os.Getenv("TERM") == "dumb" {
		a.note("mfq: this terminal (TERM=dumb) cannot show the explorer, so the result is printed")
		return false
	}
	return true
}

func (a *app) explore(ctx context.Context, l *lesson.Lesson) error {
	members, err := a.scenario.Members()
	if err != nil {
		return err
	}
	if sc := &a.scenario; !a.hasTrace() && (sc.Model.Model == nil || sc.Varied() == "trace") {
		sc.Traces, sc.Model = members[0].Scenario.Traces, members[0].Scenario.Model // the sidebar starts on the first member
	}
	config := tui.Config{Scenario: a.scenario, Lesson: l, Theme: a.theme(), Mouse: a.mouse, Stdin: os.Stdin}
	if l != nil || a.scenario.Varied() != "" {
		config.Scenario = a.scenario.OrExample()
	}
	options := []tea.ProgramOption{tea.WithColorProfile(a.profile()), tea.WithoutSignalHandler()}
	if width, height, _ := size(a.stdout); width == views.MinWidth {
		options = append(options, tea.WithWindowSize(width, height)) // a serial line may report no size
	}
	farewell, err := tui.Run(ctx, config, options...)
	if err != nil {
		return inputError{err}
	}
	if farewell.Screen != "" {
		farewell.Screen += "\n"
	}
	return a.print(a.stdout, farewell.Screen+farewell.Command+"\n")
}
