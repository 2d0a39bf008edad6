package sample

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"mfq/internal/doubt"
	"mfq/internal/notation"
	"mfq/sample/internal/slots"
	"mfq/sample/internal/stream"
)

const (
	stdinPath     = "-"
	stdinName     = "standard input"
	examplePrefix = "sample:"
)

// Load reads paths as one trace. A path is a file, "-" for standard input, or
// "sample:NAME". Progress, if not nil, gets the bytes read and the bytes in all, or
// 0 where that is unknown; it starts again if the files need a second pass, and is
// not called after Load returns. A source that can be read in several ways gives a
// [*ChoiceError].
func Load(ctx context.Context, paths []string, opt Options, progress func(done, total int64)) (*Series, error) {
	return load(paths, opt, &meter{ctx: ctx, progress: progress})
}

func load(paths []string, opt Options, readMeter *meter) (*Series, error) {
	ctx := readMeter.ctx
	if err := opt.Validate(); err != nil {
		return nil, err
	}
	if len(paths) == 0 {
		return nil, errors.New("no trace given: name a file, - for standard input, or sample:NAME")
	}
	if opt.byClock() {
		return loadByClock(paths, opt, readMeter)
	}
	if slices.ContainsFunc(paths, func(path string) bool { return strings.HasPrefix(path, examplePrefix) }) {
		if len(paths) > 1 {
			return nil, errors.New("a built-in example cannot be joined to other traces")
		}
		return loadExampleWith(ctx, strings.TrimPrefix(paths[0], examplePrefix), opt)
	}

	// A read from a pipe cannot be interrupted everywhere, so it is left behind.
	defer readMeter.silence()
	var series *Series
	done := make(chan error, 1)
	go func() {
		var err error
		series, err = loadFiles(paths, opt, readMeter)
		done <- err
	}()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case err := <-done:
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		return series, err
	}
}

func loadFiles(paths []string, opt Options, readMeter *meter) (*Series, error) {
	config := opt.forSlots()
	readMeter.total, config.CanReread = totalSize(paths)
	for {
		t := newTrace(traceName(paths), opt, config)
		readMeter.restart(t)
		if err := t.readFiles(paths, readMeter); err != nil {
			return nil, withColumns(err, t.columns)
		}
		next, again := t.bins.Again()
		if !again {
			return t.series(readMeter.ctx)
		}
		config = next
	}
}

func (t *trace) readFiles(paths []string, readMeter *meter) error {
	for _, path := range paths {
		if len(paths) > 1 {
			t.input = shortName(path)
		}
		t.reader.FileName = shortName(path)
		err := t.readFile(path, readMeter)
		switch {
		case isEmpty(err) && len(paths) > 1:
			t.Warn(err.Error())
		case err != nil && path == stdinPath:
			return errorIn(stdinName, err)
		case err != nil:
			return errorIn(path, err)
		}
	}
	return nil
}

func (t *trace) readFile(path string, readMeter *meter) error {
	if path == stdinPath {
		return t.readPipe(os.Stdin, readMeter)
	}
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	switch info, err := file.Stat(); {
	case err == nil && info.IsDir():
		return errors.New("this is a folder; name the files in it")
	case err == nil && info.Mode().IsRegular() && info.Size() > 0: // those under /proc claim to be empty
		return t.read(&meteredFile{meter: readMeter, file: file})
	}
	return t.readPipe(file, readMeter)
}

func (t *trace) readPipe(pipe *os.File, readMeter *meter) error {
	stream.WidenPipe(pipe)
	return t.read(metered{readMeter, pipe})
}

// totalSize returns the bytes in paths, if all of them are ordinary files.
func totalSize(paths []string) (total int64, ok bool) {
	for _, path := range paths {
		info, err := os.Stat(path)
		if path == stdinPath || err != nil || !info.Mode().IsRegular() {
			return 0, false
		}
		total += info.Size()
	}
	return total, true
}

func shortName(path string) string {
	if path == stdinPath {
		return stdinName
	}
	return filepath.Base(path)
}

func traceName(paths []string) string {
	if len(paths) == 1 {
		return shortName(paths[0])
	}
	return fmt.Sprintf("%s and %s more", shortName(paths[0]), notation.Count(int64(len(paths)-1)))
}

// loadExampleWith applies the slot and the window to a built-in example.
func loadExampleWith(ctx context.Context, name string, opt Options) (*Series, error) {
	example, err := findExample(name)
	if err != nil {
		return nil, err
	}
	if example.model == "" {
		return example.readPackets(ctx, opt)
	}
	whole, err := example.generate(ctx)
	if err != nil {
		return nil, err
	}
	if opt.forTable().TableFlag() != "" || opt.Src != "" || opt.Dst != "" || opt.Dedup || opt.Order == "file" || opt.Unit != "" && opt.unit() != whole.Unit {
		return nil, errorIn(examplePrefix+name, errors.New("a built-in example takes only --slot, --from and --to"))
	}
	cut, err := slots.Reshape(whole.Values, whole.Slot, opt.forSlots())
	if err != nil {
		return nil, errorIn(examplePrefix+name, err)
	}
	part := *whole
	part.Values, part.Slot = cut.Values, cut.Slot
	part.Records = int64(math.Round(float64(whole.Records) * float64(cut.End-cut.Start) / float64(len(whole.Values))))
	for _, text := range cut.Warnings {
		part.raise(doubt.Reading, text)
	}
	return part.afterSteps(ctx, opt)
}
