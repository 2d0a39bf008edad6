// Command screenshot turns a captured terminal screen into a PNG, or several into an animated GIF.
//
//	tmux capture-pane -epN | go run ./scripts/screenshot -size 120x36 > screen.png
//	go run ./scripts/screenshot -size 120x36 frame-*.txt > screens.gif
package main

import (
	"flag"
	"fmt"
	"image"
	"image/png"
	"io"
	"log"
	"os"
)

func main() {
	size := flag.String("size", "80x24", "the terminal's columns and rows")
	light := flag.Bool("light", false, "draw on a light background")
	flag.Parse()
	var columns, rows int
	if _, err := fmt.Sscanf(*size, "%dx%d", &columns, &rows); err != nil {
		log.Fatal("-size: ", err)
	}
	if err := run(newTerminal(columns, rows, *light), flag.Args()); err != nil {
		log.Fatal(err)
	}
}

func run(t terminal, files []string) error {
	if len(files) == 0 {
		text, err := io.ReadAll(os.Stdin)
		if err != nil {
			return err
		}
		return png.Encode(os.Stdout, t.draw(string(text)))
	}
	var frames []*image.RGBA
	for _, file := range files {
		text, err := os.ReadFile(file)
		if err != nil {
			return err
		}
		frames = append(frames, t.draw(string(text)))
	}
	return animate(os.Stdout, frames)
}
