package testtool

import (
	"bufio"
	"encoding/json"
	"net/url"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"
)

// A Browser is a headless Chromium, driven through a pipe by its DevTools protocol.
type Browser struct {
	tb       testing.TB
	commands *os.File
	replies  *bufio.Reader
	session  string
	lastID   int
	visit    Visit
}

// A Visit is what happened as a page loaded.
type Visit struct {
	Requests []string // but for the page itself and data URLs
	Errors   []string // and whatever else reached the console
}

// Chromium starts a browser that lasts as long as the test, or skips the test.
func Chromium(tb testing.TB) *Browser {
	tb.Helper()
	path, err := exec.LookPath("chromium")
	if err != nil {
		tb.Skipf("needs Chromium (Debian's chromium): %v", err)
	}
	b := &Browser{tb: tb}
	profile, err := os.MkdirTemp("", "chromium")
	b.must(err)
	cmd := exec.Command(path, "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND", "--remote-debugging-pipe", "--user-data-dir="+profile)
	if os.Geteuid() == 0 { // as root it starts in no other way
		cmd.Args = append(cmd.Args, "--no-sandbox")
	}
	theirInput, commands, err := os.Pipe()
	b.must(err)
	replies, theirOutput, err := os.Pipe()
	b.must(err)
	cmd.ExtraFiles = []*os.File{theirInput, theirOutput}
	b.must(cmd.Start())
	tb.Cleanup(func() {
		// It ends when its pipe closes. Its helpers may still be writing the profile.
		stuck := time.AfterFunc(10*time.Second, func() { _ = cmd.Process.Kill() })
		defer stuck.Stop()
		_, _, _, _ = commands.Close(), cmd.Wait(), replies.Close(), os.RemoveAll(profile)
	})
	b.must(theirInput.Close())
	b.must(theirOutput.Close())
	b.must(replies.SetReadDeadline(time.Now().Add(2 * time.Minute)))
	b.commands, b.replies = commands, bufio.NewReader(replies)

	var target struct{ TargetID, SessionID string }
	b.call("Target.createTarget", map[string]any{"url": "about:blank"}, &target)
	b.call("Target.attachToTarget", map[string]any{"targetId": target.TargetID, "flatten": true}, &target)
	b.session = target.SessionID
	for _, domain := range []string{"Page", "Network", "Log", "Runtime"} {
		b.call(domain+".enable", nil, new(any))
	}
	return b
}

// Load opens a file by its absolute path.
func (b *Browser) Load(path string) Visit {
	b.tb.Helper()
	address := (&url.URL{Scheme: "file", Path: path}).String()
	b.visit = Visit{}
	b.call("Page.navigate", map[string]any{"url": address}, new(any))
	for loaded := false; !loaded; {
		b.Evaluate(`new Promise(done => setTimeout(() => done(location.protocol == "file:" && document.readyState == "complete"), 20))`, &loaded)
	}
	if len(b.visit.Requests) == 0 || b.visit.Requests[0] != address {
		b.tb.Fatalf("the first request was not for %s: %q", address, b.visit.Requests)
	}
	return Visit{b.visit.Requests[1:], b.visit.Errors}
}

// Evaluate stores the value of a JavaScript expression on the page.
func (b *Browser) Evaluate(expression string, value any) {
	b.tb.Helper()
	var reply struct {
		Result           struct{ Value json.RawMessage }
		ExceptionDetails json.RawMessage
	}
	b.call("Runtime.evaluate", map[string]any{"expression": expression, "returnByValue": true, "awaitPromise": true}, &reply)
	if reply.ExceptionDetails != nil {
		b.tb.Fatalf("%s: %s", expression, reply.ExceptionDetails)
	}
	b.must(json.Unmarshal(reply.Result.Value, value))
}

// call sends a command, and notes events until its reply comes.
func (b *Browser) call(method string, params map[string]any, result any) {
	b.tb.Helper()
	b.lastID++
	command, err := json.Marshal(struct {
		ID      int            `json:"id"`
		Method  string         `json:"method"`
		Params  map[string]any `json:"params,omitempty"`
		Session string         `json:"sessionId,omitempty"`
	}{b.lastID, method, params, b.session})
	b.must(err)
	_, err = b.commands.Write(append(command, 0))
	b.must(err)
	for {
		text, err := b.replies.ReadBytes(0)
		b.must(err)
		var message struct {
			ID                    int
			Method                string
			Params, Result, Error json.RawMessage
		}
		b.must(json.Unmarshal(text[:len(text)-1], &message))
		if message.Error != nil {
			b.tb.Fatalf("%s: %s", method, message.Error)
		}
		if message.ID == b.lastID {
			b.must(json.Unmarshal(message.Result, result))
			return
		}
		b.note(message.Method, message.Params)
	}
}

func (b *Browser) note(event string, params json.RawMessage) {
	switch event {
	case "Network.requestWillBeSent":
		var sent struct{ Request struct{ URL string } }
		b.must(json.Unmarshal(params, &sent))
		if !strings.HasPrefix(sent.Request.URL, "data:") {
			b.visit.Requests = append(b.visit.Requests, sent.Request.URL)
		}
	case "Log.entryAdded", "Network.loadingFailed", "Runtime.exceptionThrown", "Runtime.consoleAPICalled":
		b.visit.Errors = append(b.visit.Errors, event+" "+string(params))
	}
}

func (b *Browser) must(err error) {
	b.tb.Helper()
	if err != nil {
		b.tb.Fatalf("Chromium: %v", err)
	}
}
