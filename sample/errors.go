package sample

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"

	"mfq/sample/internal/table"
)

// A ChoiceError says that a source can be read in more than one way. Pass Flag
// and one of Choices to [Options.With], and load again.
type ChoiceError struct {
	Question string
	Flag     string // with its dashes: "--value-col"
	Choices  []string
	Preview  []string // the first rows, safe to print

	columns *Columns
}

func (e *ChoiceError) Error() string {
	return fmt.Sprintf("%s Pass %s with one of: %s", e.Question, e.Flag, strings.Join(e.Choices, ", "))
}

// A sourceError names the source at fault and is safe to print.
type sourceError struct {
	name    string
	cause   error
	columns *Columns
}

func (e *sourceError) Error() string { return Printable(e.name + ": " + e.cause.Error()) }
func (e *sourceError) Unwrap() error { return e.cause }

// errorIn turns an error from reading the named source into one for the user.
func errorIn(name string, err error) error {
	if choice, ok := errors.AsType[*table.Choice](err); ok {
		return &ChoiceError{
			Question: Printable(name + ": " + choice.Question),
			Flag:     choice.Flag,
			Choices:  printableAll(choice.Choices),
			Preview:  printableAll(choice.Preview),
		}
	}
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		err = path.Err
	}
	return &sourceError{name: name, cause: err}
}

// Explain adds to a refusal the warnings about s, which may be its cause. Either may be nil.
func (s *Series) Explain(err error) error {
	if s == nil {
		return err
	}
	return explained(err, s.Warnings)
}

func explained(err error, warnings []string) error {
	for _, warning := range warnings {
		if err != nil && !strings.Contains(err.Error(), warning) {
			err = fmt.Errorf("%w; warning: %s", err, warning)
		}
	}
	return err
}
