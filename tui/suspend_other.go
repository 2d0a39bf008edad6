//go:build !unix

package tui

import (
	"context"

	tea "charm.land/bubbletea/v2"
)

func suspend() tea.Msg { return nil }

func watchForSuspension(context.Context, *tea.Program) {}
