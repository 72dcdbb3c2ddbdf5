package memory

import (
	"context"
	"errors"
	"runtime"
	"strings"
	"testing"
)

const megabyte = 1 << 20

// guarded starts a guard with so much room beyond what is held, and returns a channel that its stop closes.
func guarded(t *testing.T, room int64) <-chan struct{} {
	runtime.GC()
	held, _, _ := usage()
	stopped := make(chan struct{})
	t.Cleanup(startGuard(bound{bytes: held + room, source: "in this test", shared: true}, func() { close(stopped) }, func(error) {}))
	return stopped
}

func TestGarbageIsNoShortage(t *testing.T) {
	guarded(t, 60*megabyte)
	for range 20 {
		Make[byte](20 * megabyte)[0] = 1
	}
	if err := Short(); err != nil || !Spare(20*megabyte) || Spare(70*megabyte) {
		t.Errorf("got %v; room for 20 MB: %v, and for 70 MB: %v", err, Spare(20*megabyte), Spare(70*megabyte))
	}
}

func TestSmallAllocationsThatStayStopTheRun(t *testing.T) {
	stopped := guarded(t, 20*megabyte)
	var kept [][]byte
	for range 400 {
		kept = append(kept, make([]byte, 64<<10))
	}
	runtime.GC()
	<-stopped
	if err := Short(); err == nil || !strings.Contains(err.Error(), "in this test") {
		t.Errorf("got %v", err)
	}
	runtime.KeepAlive(kept)
}

func TestAnArrayThatCannotFitIsNeverMade(t *testing.T) {
	stopped := guarded(t, 20*megabyte)
	defer func() {
		if _, short := recover().(*Shortage); !short {
			t.Fatal("no shortage")
		}
		<-stopped
	}()
	Make[float64](1 << 40)
}

func TestWithoutAGuardNothingIsRefused(t *testing.T) {
	Claim(1 << 60)
	if !Spare(1<<60) || Short() != nil {
		t.Error("a library's user was refused")
	}
}

func TestMakeContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	if s, err := MakeContext[byte](ctx, 2*slowToClear); err != nil || len(s) != 2*slowToClear {
		t.Errorf("got %d bytes, %v", len(s), err)
	}
	cancel()
	if _, err := MakeContext[byte](ctx, 2*slowToClear); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
