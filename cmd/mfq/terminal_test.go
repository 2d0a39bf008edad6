package main

import (
	"context"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAReportWarnsOnceInEachPlace(t *testing.T) {
	folder := t.TempDir()
	create := func(name string) *os.File {
		file, err := os.Create(filepath.Join(folder, name))
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { file.Close() })
		return file
	}
	trace, both, out, errs := create("trace"), create("both"), create("out"), create("errs")
	if _, err := trace.WriteString("0\n9000\n0\n1000\n0\n0\n6000\n0\n"); err != nil {
		t.Fatal(err)
	}
	run(context.Background(), []string{"report", trace.Name()}, both, both)
	run(context.Background(), []string{"report", trace.Name()}, out, errs)
	for _, file := range []*os.File{both, out, errs} {
		if text, _ := os.ReadFile(file.Name()); strings.Count(strings.ToLower(string(text)), "too short to trust") != 1 {
			t.Errorf("%s should warn once:\n%s", filepath.Base(file.Name()), text)
		}
	}
}
