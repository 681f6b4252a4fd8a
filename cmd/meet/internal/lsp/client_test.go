package lsp

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"github.com/meettypes/meet/rank2"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/stdlib"
)

const uri = "file:///work/f.ml"

var env = &term.Env{Library: stdlib.Library(), Closed: true, State: term.StatefulIfUsed}

func onRank2() Config {
	return Config{Workspace: func() Workspace { return Adapt(rank2.Config{Env: env}.Workspace()) }}
}

// An object is JSON that a test writes.
type object = map[string]any

// A client drives a server through pipes, and keeps the text that it has sent.
type client struct {
	testing.TB
	in       *io.PipeWriter
	received chan message
	ended    chan error

	text        text
	id, version int
}

// connect starts a server, and does not initialize it.
func connect(t testing.TB, config Config) *client {
	in, toServer := io.Pipe()
	fromServer, out := io.Pipe()
	c := &client{TB: t, in: toServer, received: make(chan message, 1000), ended: make(chan error, 1)}
	ctx, stop := context.WithCancel(context.Background())
	go func() {
		c.ended <- Serve(ctx, config, in, out)
		out.Close()
	}()
	go func() {
		defer close(c.received)
		for r := bufio.NewReader(fromServer); ; {
			m, _, err := readMessage(r)
			if err != nil {
				return
			}
			c.received <- m
		}
	}()
	t.Cleanup(func() {
		stop()
		toServer.Close()
		for range c.received {
		}
	})
	return c
}

// start opens a source in a new server, and returns its diagnostics.
func start(t testing.TB, config Config, source string) (*client, string) {
	c := connect(t, config)
	c.call("initialize", object{})
	c.open(source)
	return c, c.diagnostics()
}

func (c *client) raw(data string) {
	if _, err := io.WriteString(c.in, data); err != nil {
		c.Fatal(err)
	}
}

func framed(body string) string { return fmt.Sprintf("Content-Length: %d\r\n\r\n%s", len(body), body) }

func (c *client) send(m object) {
	m["jsonrpc"] = "2.0"
	body, err := json.Marshal(m)
	if err != nil {
		c.Fatal(err)
	}
	c.raw(framed(string(body)))
}

func (c *client) notify(method string, params object) {
	c.send(object{"method": method, "params": params})
}

func (c *client) request(method string, params object) {
	c.id++
	c.send(object{"id": c.id, "method": method, "params": params})
}

func (c *client) next() message {
	c.Helper()
	select {
	case m, open := <-c.received:
		if !open {
			c.Fatal("the server has ended")
		}
		return m
	case <-time.After(time.Minute):
		c.Fatal("the server says nothing")
		return message{}
	}
}

// response returns the next one, as "id: result" or "id: error code".
func (c *client) response() string {
	c.Helper()
	m := c.next()
	for m.Method != "" {
		m = c.next()
	}
	if m.Error != nil {
		return fmt.Sprintf("%s: error %d", m.ID, parsed[failure](c, m.Error).Code)
	}
	return fmt.Sprintf("%s: %s", m.ID, m.Result)
}

func (c *client) call(method string, params object) json.RawMessage {
	c.Helper()
	c.request(method, params)
	_, result, _ := strings.Cut(c.response(), ": ")
	return json.RawMessage(result)
}

func parsed[T any](t testing.TB, data json.RawMessage) (v T) {
	t.Helper()
	if err := json.Unmarshal(data, &v); err != nil {
		t.Fatalf("%s: %v", data, err)
	}
	return v
}

func (c *client) open(source string) {
	c.text = newText(source, inUTF16)
	c.notify("textDocument/didOpen", object{"textDocument": object{"uri": uri, "version": c.version, "text": source}})
}

// at returns the position of an offset.
func (c *client) at(offset int) position {
	before := c.text.source[:offset]
	column := utf8.RuneCountInString(before[strings.LastIndexByte(before, '\n')+1:])
	return c.text.position(term.Pos{Line: int32(strings.Count(before, "\n") + 1), Column: int32(column + 1)})
}

// find returns the offset of the first occurrence of a text, or of the place in it that ‸ marks.
func (c *client) find(marked string) int {
	c.Helper()
	i := strings.Index(c.text.source, strings.Replace(marked, "‸", "", 1))
	if i < 0 {
		c.Fatalf("the text has no %q", marked)
	}
	return i + max(strings.Index(marked, "‸"), 0)
}

func (c *client) splice(start, end int, text string) {
	c.apply(change{&extent{c.at(start), c.at(end)}, text})
	c.text = newText(c.text.source[:start]+text+c.text.source[end:], inUTF16)
}

func (c *client) apply(changes ...change) {
	c.version++
	c.notify("textDocument/didChange", object{"textDocument": object{"uri": uri, "version": c.version}, "contentChanges": changes})
}

func (c *client) replace(old, text string) {
	c.Helper()
	c.splice(c.find(old), c.find(old)+len(old), text)
}

// show returns an extent as its line and its text.
func (c *client) show(e extent) string {
	return fmt.Sprintf("%d «%s»", e.Start.Line+1, c.text.source[c.text.offset(e.Start):c.text.offset(e.End)])
}

// published returns the next diagnostics of the latest version.
func (c *client) published() []diagnostic {
	c.Helper()
	for {
		if m := c.next(); m.Method == "textDocument/publishDiagnostics" {
			if p := parsed[publishParams](c, m.Params); p.Version == nil || *p.Version == c.version {
				return p.Diagnostics
			}
		}
	}
}

func (c *client) diagnostics() string {
	c.Helper()
	var lines []string
	for _, d := range c.published() {
		lines = append(lines, fmt.Sprintf("%s %s/%d", c.show(d.Range), d.Code, d.Severity))
	}
	return strings.Join(lines, "; ")
}

func (c *client) place(marked string) object {
	c.Helper()
	return object{"textDocument": object{"uri": uri}, "position": c.at(c.find(marked))}
}

func (c *client) hover(marked string) string {
	c.Helper()
	h := parsed[*hover](c, c.call("textDocument/hover", c.place(marked)))
	if h == nil {
		return ""
	}
	return c.show(h.Range) + " " + h.Contents.Value
}

func (c *client) definition(marked string) string {
	c.Helper()
	l := parsed[*location](c, c.call("textDocument/definition", c.place(marked)))
	if l == nil {
		return ""
	}
	return c.show(l.Range)
}

// hints returns those of the lines from first to last.
func (c *client) hints(first, last int) string {
	c.Helper()
	lines := extent{position{Line: first - 1}, position{last - 1, 1000}}
	var all []string
	for _, h := range parsed[[]inlayHint](c, c.call("textDocument/inlayHint", object{"textDocument": object{"uri": uri}, "range": lines})) {
		words := strings.FieldsFunc(c.text.source[:c.text.offset(h.Position)], endsWord)
		all = append(all, words[len(words)-1]+h.Label)
	}
	return strings.Join(all, "; ")
}

func check(t testing.TB, what, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("%s:\n got %s\nwant %s", what, got, want)
	}
}
