package main

import (
	"bytes"
	"errors"
	"io"
	"os"
	"syscall"
)

// console writes a run's output: the deck's print on standard output, and all
// else on standard error.
type console struct {
	terminal
	out, messages io.Writer
	quiet, bar    bool
	log           func(text string)

	unfinished []byte // printed since the last newline
	printErr   error  // the first failure to print
}

func newConsole(quiet bool) *console {
	return &console{
		terminal: terminal{screen: os.Stderr}, out: os.Stdout, messages: os.Stderr,
		quiet: quiet, bar: !quiet && canDraw(os.Stderr), log: func(string) {},
	}
}

// Write takes the deck's print, and passes on whole lines, so that the bar never
// lands inside one. It does not fail: a run is worth more than its prints, which
// are in the log too.
func (c *console) Write(p []byte) (int, error) {
	c.unfinished = append(c.unfinished, p...)
	if end := bytes.LastIndexByte(c.unfinished, '\n') + 1; end > 0 {
		c.printLines(string(c.unfinished[:end]))
		c.unfinished = c.unfinished[end:]
	}
	return len(p), nil
}

func (c *console) printLines(text string) {
	c.log(text)
	if err := c.print(c.out, text); c.printErr == nil && !errors.Is(err, syscall.EPIPE) {
		c.printErr = unwritable(err)
	}
}

// finish takes the bar away and prints what is left.
func (c *console) finish() {
	c.end()
	if len(c.unfinished) > 0 {
		c.printLines(string(c.unfinished) + "\n")
		c.unfinished = nil
	}
}

// show writes a line of progress.
func (c *console) show(line string) {
	if !c.quiet {
		c.alert(line)
	}
}

// say shows a line and logs it.
func (c *console) say(line string) {
	c.log(line + "\n")
	c.show(line)
}

// alert writes a line even under --quiet.
func (c *console) alert(line string) {
	_ = c.print(c.messages, line+"\n") // there is nowhere left to report a failure
}

func (c *console) Note(message string) { c.show("note: " + message) }

func (c *console) Warn(message string) { c.alert("warning: " + message) }
