package main

import (
	"fmt"
	"strings"

	"github.com/cpuguy83/go-md2man/v2/md2man"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"mfq/analysis"
	"mfq/model"
	"mfq/sample"
	"mfq/tui"
	"mfq/views"
)

func (a *app) manualCommand() *cobra.Command {
	var asMan bool
	cmd := &cobra.Command{
		Use:     "manual",
		Short:   "Print the reference: commands, flags, keys and parameters",
		Example: "  mfq manual\n  mfq manual --man > mfq.1",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			text := "# Reference\n\nWritten by `mfq manual` from the tables that the program itself uses.\n" + reference(cmd.Root(), markdownTable)
			if asMan {
				head := fmt.Sprintf("mfq 1 \"\" \"mfq %s\" \"User Commands\"\n===\n\n# NAME\n\nmfq - %s\n\n# SYNOPSIS\n\n`mfq [COMMAND] [TRACE...] [flags]`\n", version, strings.ToLower(cmd.Root().Short))
				text = string(md2man.Render([]byte(head + reference(cmd.Root(), definitionList))))
			}
			return failure(a.print(a.stdout, text))
		},
	}
	cmd.Flags().BoolVar(&asMan, "man", false, "write a man page instead of Markdown")
	return cmd
}

func markdownTable(rows [][]string) string {
	text := "\n"
	for i, row := range rows {
		text += "| " + strings.Join(row, " | ") + " |\n"
		if i == 0 {
			text += strings.Repeat("| --- ", len(row)) + "|\n"
		}
	}
	return text
}

// definitionList suits a man page, whose tables do not wrap.
func definitionList(rows [][]string) string {
	text := ""
	for _, row := range rows[1:] {
		text += "\n" + row[0] + "\n: " + strings.ReplaceAll(row[1], "[", `\[`) // or P[Q > b] (…) would be a link
		for i, cell := range row[2:] {
			if cell != "" {
				text += "; " + rows[0][i+2] + ": " + cell
			}
		}
		text += "\n"
	}
	return text
}

func code(text string) string { return "`" + text + "`" }

func reference(root *cobra.Command, table func([][]string) string) string {
	var out strings.Builder
	section := func(title string, rows [][]string) { out.WriteString("\n## " + title + "\n" + table(rows)) }

	commands, others := [][]string{{"command", "what it does"}}, [][]string{{"flag", "meaning", "commands"}}
	owners := map[string]int{}
	for _, cmd := range append([]*cobra.Command{root}, root.Commands()...) {
		if !cmd.IsAvailableCommand() {
			continue
		}
		commands = append(commands, []string{code(strings.TrimSuffix(cmd.UseLine(), " [flags]")), cmd.Short})
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			if _, isSetting := f.Value.(settingFlag); isSetting || f.Name == "help" {
				return
			}
			takes, help := pflag.UnquoteUsage(f)
			help = strings.TrimSuffix(help, formatDefault) // said once, below the table
			if at, ok := owners[f.Name+help]; ok {
				others[at][2] += ", " + cmd.Name()
				return
			}
			owners[f.Name+help] = len(others)
			others = append(others, []string{code(strings.TrimSpace("--" + f.Name + " " + takes)), help, cmd.Name()})
		})
	}
	section("Commands", commands)
	out.WriteString("\n" + strings.ReplaceAll(root.Long, "\n", " ") +
		"\n\nResults go to standard output, and warnings to standard error. The exit status is 0, 1 for bad input, or 2 for bad usage.\n" +
		"For check it is also 3 for too small, and 4 if the trace cannot tell.\n")

	keys := [][]string{{"key", "action", "where"}}
	for _, key := range tui.Keys() {
		keys = append(keys, []string{code(key.Label), key.Help, strings.Join(key.Where, ", ")})
	}
	section("Keys", keys)

	var flags [][]string
	for i, s := range analysis.Settings {
		flags = append(flags, []string{code(strings.TrimSpace("--" + s.Name + " " + s.Takes)), s.Help})
		if i+1 == len(analysis.Settings) || analysis.Settings[i+1].Group != s.Group {
			section("Flags: "+strings.ToLower(string(s.Group)), append([][]string{{"flag", "meaning"}}, flags...))
			flags = nil
		}
	}
	section("Flags: output", others)
	out.WriteString("\nWithout `--format`, the form comes from the file's name, or else is text.\n")
	out.WriteString(modelSections(table))

	methods, figures, examples := [][]string{{"method", "what it is"}}, [][]string{{"figure", "what it shows"}}, [][]string{{"trace", "what it imitates"}}
	for _, m := range analysis.Methods {
		methods = append(methods, []string{code(m.Name), m.Summary})
	}
	for _, f := range views.Figures() {
		figures = append(figures, []string{code(f[0]), f[1]})
	}
	figures = append(figures, []string{code(views.Sweep), sweepSummary})
	for _, e := range sample.Examples() {
		examples = append(examples, []string{code("sample:" + e.Name), e.Summary})
	}
	section("Tail formulas", methods)
	section("Figures", figures)
	section("Synthetic examples", examples)
	return out.String()
}

// modelSections describes each parameter under the first model that has it. Later models refer back to that one.
func modelSections(table func([][]string) string) string {
	var out strings.Builder
	firstIn := map[string]string{}
	for _, m := range model.Named() {
		rows := [][]string{{"parameter", "meaning", "range", "default", "unit"}}
		var earlier []string
		shared := map[string][]string{}
		for _, p := range m.Params {
			row := []string{code(p.Name), p.Meaning, analysis.Number(p.Min) + " to " + analysis.Number(p.Max), analysis.Number(p.Default), p.Unit}
			key := strings.Join(row, "\t")
			first, seen := firstIn[key]
			if !seen {
				firstIn[key] = m.Name
				rows = append(rows, row)
				continue
			}
			if shared[first] == nil {
				earlier = append(earlier, first)
			}
			shared[first] = append(shared[first], code(p.Name))
		}
		out.WriteString("\n## Model " + m.Name + ": " + m.Summary + "\n")
		for _, first := range earlier {
			fmt.Fprintf(&out, "\nIt takes %s as %s does.\n", strings.Join(shared[first], ", "), code(first))
		}
		if len(rows) > 1 {
			out.WriteString(table(rows))
		}
	}
	return out.String()
}
