package results

import "os"

// behindBytes is how much is written before the disk is asked to start on it.
const behindBytes = 8 << 20

// writeBehind has the disk store a large file while the rest of it is written. A checkpoint
// must be on the disk before the run ends, and waiting for all of it takes as long as writing it.
type writeBehind struct {
	file             *os.File
	written, started int64
}

func (w *writeBehind) Write(data []byte) (int, error) {
	n, err := w.file.Write(data)
	w.written += int64(n)
	if w.written-w.started >= behindBytes {
		startStoring(w.file, w.started, w.written-w.started)
		w.started = w.written
	}
	return n, err
}
