package parallel

import (
	"fmt"
	"runtime/debug"
)

// taskPanic is a panic in a task, raised again in the goroutine that began the job
// so that the program can still save its results.
type taskPanic struct {
	value any
	stack []byte
}

func (p *taskPanic) Error() string { return fmt.Sprintf("%v\n%s", p.value, p.stack) }

func (p *pool) catch() {
	if value := recover(); value != nil {
		p.fault.CompareAndSwap(nil, &taskPanic{value, debug.Stack()})
	}
}
