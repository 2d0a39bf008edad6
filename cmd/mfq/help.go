package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"mfq/model"
	"mfq/views"
	"mfq/views/canvas"
)

// mainFlags are those that matter most to each command, which its help shows. One that is not listed shows all that it has.
var mainFlags = map[string]string{
	"mfq":     "rate load delay limit model slot from to direction value-col view vary",
	"report":  "rate load delay prob limit slowdown direction value-col model vary full format",
	"check":   "rate servers each service-col delay prob limit loss slowdown direction grow format",
	"size":    "delay prob limit loss slowdown rate each service-col by discipline vary format",
	"bursts":  "rate load top delay by direction without pace from to format output",
	"fit":     "model slot from to value-col direction format output",
	"synth":   "model slots seed load slot unit format output",
	"bin":     "slot from to time-col value-col where src dst direction kind format output",
	"columns": "time-col value-col time-unit unit kind service-col where format",
	"plot":    "rate load delay model curves axes vary measure pin title style output",
}

// flagHelp lists a command's main flags, and says where the rest are.
func flagHelp(cmd *cobra.Command) string {
	all, shown := cmd.Flags(), pflag.NewFlagSet(cmd.Name(), pflag.ContinueOnError)
	shown.SortFlags = false
	names := strings.Fields(mainFlags[cmd.Name()])
	for _, name := range names {
		shown.AddFlag(all.Lookup(name))
	}
	others := 0
	all.VisitAll(func(f *pflag.Flag) {
		switch {
		case f.Name == "help" || slices.Contains(names, f.Name):
		case len(names) == 0:
			shown.AddFlag(f)
		default:
			others++
		}
	})
	text := "\nFlags:\n" + shown.FlagUsagesWrapped(views.MinWidth)
	if slices.Contains(names, "model") {
		var models []string
		for _, m := range model.Named() {
			models = append(models, m.Name)
		}
		if cmd.Name() != "fit" && cmd.Name() != "synth" {
			models = append(models, "or a textbook queue such as M/M/3/10:lambda=30/h,mu=12/h")
		}
		text += "\nModels:\n  " + strings.Join(canvas.Theme{}.Wrap(strings.Join(models, ", "), views.MinWidth-2), "\n  ") + "\n"
	}
	if others > 0 {
		text += fmt.Sprintf("\n'mfq manual' has the other %d flags, and each model's parameters.\n", others)
	}
	return text
}

func (a *app) printHelp(cmd *cobra.Command, _ []string) {
	text := fmt.Sprintf("%s\n\nUsage:\n  %s\n", strings.TrimSpace(cmd.Short+"\n\n"+cmd.Long), cmd.UseLine())
	if cmd.HasAvailableSubCommands() {
		text += "\nCommands:\n"
		for _, sub := range cmd.Commands() {
			if sub.IsAvailableCommand() {
				text += fmt.Sprintf("  %-11s %s\n", sub.Name(), sub.Short)
			}
		}
	}
	if cmd.Example != "" {
		text += "\nExamples:\n" + cmd.Example + "\n"
	}
	fmt.Fprint(a.stdout, a.theme().Spell(text+flagHelp(cmd)))
}

// otherNames are what other tools call mfq's flags.
var otherNames = map[string]string{
	"latency": "--delay", "wait": "--delay", "queue": "--limit", "burst": "--limit", "bandwidth": "--rate", "capacity": "--rate",
	"workers": "--servers", "json": "--format json", "csv": "--format csv", "html": "--format html",
}

// flagAdvice follows the refusal of a flag that a command does not have. A pointer to the help follows in any case.
func flagAdvice(cmd *cobra.Command, name string) string {
	if meant := otherNames[name]; meant != "" && cmd.Flags().Lookup(strings.Fields(meant)[0][2:]) != nil {
		return "; did you mean " + meant + "?"
	}
	return ""
}
