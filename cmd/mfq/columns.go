package main

import (
	"cmp"
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"mfq/sample"
	"mfq/views"
)

func (a *app) columnsCommand() *cobra.Command {
	cmd := a.command(&cobra.Command{
		Use:     "columns TRACE...",
		Short:   "Show a table's first rows, the part that each column plays, and why",
		Long:    "It also shows a table that other commands would ask about or refuse, as far as it was understood.",
		Example: "  mfq columns log.csv\n  mfq columns log.csv --value-col in+out --format json",
	}, traceGroups[:1], a.columns)
	cmd.Flags().Lookup("format").Usage = "the output's `FORM`: text or json"
	return cmd
}

func (a *app) columns(ctx context.Context) error {
	if !a.hasTrace() {
		return errNoTrace
	}
	if err := a.prepare(printedFormats[:2]); err != nil {
		return err
	}
	sc := a.scenario
	sc.Input.SlotsOnly = true
	series, err := a.read(ctx, sc)
	if _, isQuestion := errors.AsType[*sample.ChoiceError](err); err != nil && !isQuestion && sample.ColumnsBehind(err) == nil {
		return err
	}
	written := a.emit(map[string]func(io.Writer) error{
		"text": func(w io.Writer) error { return a.print(w, a.page().Columns(series, err)) },
		"json": func(w io.Writer) error { return views.ColumnsJSON(w, series, err) },
	})
	return cmp.Or(ctx.Err(), written)
}
