// Command promise writes a test that uses every exported name, field and method of
// the module in the current folder, each with its type. Run it on a release, and a
// later change that breaks one of them fails to compile. apidiff does not suit, since
// it reports an alias into another package as a break.
package main

import (
	"fmt"
	"go/format"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"log"
	"os"
	"os/exec"
	"slices"
	"strings"
)

func main() {
	listing, err := exec.Command("go", "list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Name}} {{.DepOnly}} {{.Export}}", "./...").Output()
	if err != nil {
		log.Fatal(err)
	}
	compiled := map[string]string{}
	var public []string
	for line := range strings.Lines(string(listing)) {
		if f := strings.Fields(line); len(f) == 4 {
			compiled[f[0]] = f[3]
			if f[1] != "main" && f[2] == "false" && !strings.Contains(f[0], "/internal/") {
				public = append(public, f[0])
			}
		}
	}
	packages := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(compiled[path]) })
	var exported []types.Object
	for _, path := range slices.Sorted(slices.Values(public)) {
		pkg, err := packages.Import(path)
		if err != nil {
			log.Fatal(err)
		}
		for _, name := range pkg.Scope().Names() {
			if object := pkg.Scope().Lookup(name); object.Exported() {
				exported = append(exported, object)
			}
		}
	}
	w := newWriter(exported)
	for _, object := range exported {
		w.use(object)
	}
	source, err := format.Source([]byte(w.file()))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(string(source))
}
