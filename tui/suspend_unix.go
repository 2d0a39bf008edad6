//go:build unix

package tui

import (
	"context"
	"io"
	"os"
	"os/signal"
	"syscall"

	tea "charm.land/bubbletea/v2"
)

// suspend stops the whole pipeline, as the terminal would on Ctrl-Z if it were not raw.
func suspend() tea.Msg {
	_ = syscall.Kill(0, syscall.SIGTSTP) // it cannot fail for one's own group
	return nil
}

// watchForSuspension gives the terminal back before stopping on SIGTSTP, whoever sent it.
// tea.Suspend does so only for a key.
func watchForSuspension(ctx context.Context, program *tea.Program) {
	asked := make(chan os.Signal, 1)
	signal.Notify(asked, syscall.SIGTSTP)
	defer signal.Stop(asked)
	for {
		select {
		case <-ctx.Done():
			return
		case <-asked:
			program.Send(tea.Exec(standstill{}, nil)())
		}
	}
}

// A standstill stops the process until it is continued.
type standstill struct{}

func (standstill) SetStdin(io.Reader)  {}
func (standstill) SetStdout(io.Writer) {}
func (standstill) SetStderr(io.Writer) {}

func (standstill) Run() error {
	continued := make(chan os.Signal, 1)
	signal.Notify(continued, syscall.SIGCONT)
	defer signal.Stop(continued)
	if err := syscall.Kill(os.Getpid(), syscall.SIGSTOP); err != nil {
		return err
	}
	<-continued
	return nil
}
