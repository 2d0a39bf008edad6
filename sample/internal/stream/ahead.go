package stream

import "io"

const (
	pieceSize   = 512 << 10
	piecesAhead = 4
)

// An ahead reads a source in its own goroutine, so that unpacking overlaps parsing.
type ahead struct {
	full    chan piece
	empty   chan []byte
	stopped chan struct{}
	current piece
	used    int
}

type piece struct {
	data []byte
	err  error // follows the data
}

// readAhead passes on what each read gives at once, as a live pipe needs, unless it may fill its pieces.
func readAhead(source io.Reader, fill bool) *ahead {
	a := &ahead{full: make(chan piece, piecesAhead), empty: make(chan []byte, piecesAhead), stopped: make(chan struct{})}
	go func() {
		var err error
		for made := 0; err == nil; made++ {
			if made < piecesAhead {
				a.empty <- make([]byte, pieceSize)
			}
			select {
			case <-a.stopped:
				return
			case buffer := <-a.empty:
				have := 0
				for err == nil && (have == 0 || fill && have < len(buffer)) {
					var n int
					n, err = source.Read(buffer[have:])
					have += n
				}
				a.full <- piece{buffer[:have], err}
			}
		}
	}()
	return a
}

func (a *ahead) Read(p []byte) (int, error) {
	for a.used == len(a.current.data) {
		if a.current.err != nil {
			return 0, a.current.err
		}
		if a.current.data != nil {
			a.empty <- a.current.data[:pieceSize]
		}
		select {
		case a.current = <-a.full:
		case <-a.stopped:
			a.current = piece{err: io.ErrClosedPipe}
		}
		a.used = 0
	}
	n := copy(p, a.current.data[a.used:])
	a.used += n
	return n, nil
}

// stop does not wait, since a read from a pipe cannot be interrupted.
func (a *ahead) stop() { close(a.stopped) }
