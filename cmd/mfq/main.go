// Command mfq explores bursty traffic and the queues that it builds.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"mfq/sample"
	"mfq/tui"
)

// version is set by the release script.
var version = "0.3.0"

const (
	exitBadInput    = 1
	exitBadUsage    = 2
	exitInterrupted = 130
)

func main() {
	tuneCollector()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM, syscall.SIGHUP, syscall.SIGQUIT)
	context.AfterFunc(ctx, stop) // a second signal is not caught
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// An inputError is a failure of the work itself. Every other error is one of usage.
type inputError struct{ error }

func (e inputError) Unwrap() error { return e.error }

func run(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	a := &app{stdout: stdout, stderr: stderr}
	root := a.rootCommand()
	root.SetArgs(args)
	root.SetOut(stdout)
	root.SetErr(stderr)
	cmd, err := root.ExecuteContextC(ctx)
	a.endProgress()
	switch status, isAnswer := errors.AsType[exitStatus](err); {
	case err == nil:
		return 0
	case isAnswer:
		return int(status)
	case ctx.Err() != nil || errors.Is(err, tui.ErrInterrupted):
		return exitInterrupted
	case errors.Is(err, fs.ErrExist):
		err = fmt.Errorf("%w; pass --force to replace it", err)
	}
	for i, line := range strings.Split(strings.ReplaceAll(err.Error(), "; warning: ", "\nmfq: warning: "), "\n") {
		a.note(map[bool]string{true: "mfq: "}[i == 0] + sample.Printable(line))
	}
	if errors.As(err, new(inputError)) {
		return exitBadInput
	}
	a.note("See '" + cmd.CommandPath() + " --help'.")
	return exitBadUsage
}
