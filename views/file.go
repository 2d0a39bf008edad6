package views

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
)

// WriteFile writes a file whole or not at all. Unless replace is set, it leaves an
// existing file alone and returns an error that is fs.ErrExist.
func WriteFile(path string, replace bool, write func(io.Writer) error) error {
	err := writeFile(path, replace, write)
	var pathErr *fs.PathError
	var linkErr *os.LinkError
	switch {
	case err == nil:
		return nil
	case errors.As(err, &pathErr):
		err = pathErr.Err // it names the temporary file
	case errors.As(err, &linkErr):
		err = linkErr.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

func writeFile(path string, replace bool, write func(io.Writer) error) error {
	info, err := os.Stat(path)
	switch {
	case err == nil && info.IsDir():
		return errors.New("it is a folder; name a file")
	case err == nil && !info.Mode().IsRegular():
		// A pipe or a device is written to, not replaced.
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(write(file), file.Close())
	case err == nil && !replace:
		return fs.ErrExist
	case err == nil:
		if path, err = filepath.EvalSymlinks(path); err != nil {
			return err
		}
	}

	temporary := filepath.Join(filepath.Dir(path), fmt.Sprintf(".mfq-%x.tmp", rand.Uint64()))
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(temporary)
	if info != nil {
		err = file.Chmod(info.Mode().Perm())
	}
	buffered := bufio.NewWriter(file)
	if err := errors.Join(err, write(buffered), buffered.Flush(), file.Sync(), file.Close()); err != nil {
		return err
	}
	if !replace {
		// A link fails if the name has been taken meanwhile. Where links are not
		// supported, the check above must do.
		if err := os.Link(temporary, path); err == nil || errors.Is(err, fs.ErrExist) {
			return err
		}
	}
	return os.Rename(temporary, path)
}
