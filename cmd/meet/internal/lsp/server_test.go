package lsp

import (
	"bytes"
	"context"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/meettypes/meet/term"
)

func TestLifecycle(t *testing.T) {
	c := connect(t, onRank2())
	check(t, "too early", string(c.call("shutdown", nil)), "error -32002")
	c.open("ignored")
	if can := parsed[initializeResult](t, c.call("initialize", nil)).Capabilities; can.PositionEncoding != inUTF16 || can.Sync.Change != incremental {
		t.Errorf("the capabilities are %+v", can)
	}
	check(t, "again", string(c.call("initialize", nil)), "error -32600")
	check(t, "not open", string(c.call("textDocument/hover", c.place("ignored"))), "error -32602")
	check(t, "unknown", string(c.call("textDocument/rename", nil)), "error -32601")
	c.open("let x = )")
	check(t, "open", c.diagnostics(), "1 «)» syntax/1")
	c.notify("textDocument/didClose", object{"textDocument": object{"uri": uri}})
	check(t, "closed", c.diagnostics(), "")
	check(t, "shutdown", string(c.call("shutdown", nil)), "null")
	check(t, "too late", string(c.call("textDocument/hover", nil)), "error -32600")
	c.notify("exit", nil)
	if err := <-c.ended; err != nil {
		t.Error(err)
	}
}

func TestAllThatWasSentIsAnswered(t *testing.T) {
	var out bytes.Buffer
	in := framed(`{"id":1,"method":"initialize"}`) +
		framed(`{"method":"textDocument/didOpen","params":{"textDocument":{"uri":"u","text":"let x = y"}}}`) + "Content-Length: 9\r\n\r\n{"
	err := Serve(t.Context(), onRank2(), strings.NewReader(in), &out)
	if !errors.Is(err, ErrNoShutdown) || !strings.Contains(out.String(), "unbound-name") {
		t.Errorf("got %v after %s", err, &out)
	}
}

func TestAClosedOutputEndsTheServer(t *testing.T) {
	closed, out := io.Pipe()
	closed.Close()
	if err := Serve(t.Context(), onRank2(), strings.NewReader(framed(`{"id":1,"method":"initialize"}`)), out); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}

func TestMalformedMessages(t *testing.T) {
	c, _ := start(t, onRank2(), "let x = 1")
	for _, bad := range []struct{ data, reply string }{
		{framed(`{"id": 1,`), ": error -32700"},
		{framed(``), ": error -32700"},
		{framed(strings.Repeat("[", 100_000)), ": error -32700"},
		{framed(`[]`), ": error -32600"},
		{framed(`null`), ": error -32600"},
		{framed(`{"id": -7}`), "-7: error -32600"},
		{framed(`{"id": "a", "method": 1}`), `"a": error -32600`},
		{framed(`{"id": {}, "method": "shutdown"}`), ": error -32600"},
		{framed(`{"id": 2, "method": "textDocument/hover"}`), "2: error -32602"},
		{framed(`{"id": 3, "method": "textDocument/hover", "params": {"textDocument": {"uri": "` + uri + `"}}}`), "3: error -32602"},
		{framed(`{"id": 4, "method": "textDocument/hover", "params": {"position": "here"}}`), "4: error -32602"},
		{"Content-Length: many\r\n\r\n{}", ": error -32700"},
		{"Content-Length: -2\r\n\r\n", ": error -32700"},
		{"Content-Type: text\r\n\r\n" + strings.Repeat("x", 200_000), ": error -32700"},
		{"Content-Length: 4\r\n\r\n{\"id\": 5}", ": error -32700"},
		{framed(`{"id": 6, "result": null}`), ""},
		{framed(`{"method": "$/cancelRequest", "params": 1}`), ""},
		{framed(`{"method": "textDocument/didChange", "params": {"textDocument": {"uri": "other"}}}`), ""},
		{framed(`{"method": "textDocument/didChange", "params": []}`), ""},
	} {
		c.raw(bad.data)
		if bad.reply != "" {
			check(t, shorten(bad.data, 80), c.response(), bad.reply)
		}
		check(t, "after "+shorten(bad.data, 80), c.hover("x"), "1 «x» x : int")
	}
}

func TestChanges(t *testing.T) {
	c, _ := start(t, onRank2(), "let a = 1\r\nlet b = a\rlet c = b")
	c.apply(change{&extent{position{0, 8}, position{0, 99}}, "\"s\"\r\n"}, change{&extent{position{9, 0}, position{9, 0}}, ", 1"})
	c.text = newText("let a = \"s\"\n\nlet b = a\nlet c = b, 1", inUTF16)
	check(t, "past the ends", c.hover("c ="), "4 «c» c : string * int")
	c.apply(change{Text: "let d = ()"}, change{&extent{position{-1, -1}, position{0, -5}}, " "})
	c.text = newText(" let d = ()", inUTF16)
	check(t, "whole", c.hover("d"), "1 «d» d : unit")
}

func TestEncodings(t *testing.T) {
	for offered, want := range map[encoding]int{"": 18, "latin-1": 18, inUTF16: 18, inBytes: 21, inCodePoints: 17} {
		c := connect(t, onRank2())
		c.call("initialize", object{"capabilities": object{"general": object{"positionEncodings": []encoding{offered, inUTF16}}}})
		c.open(`let s = ("é😀", 1 bad)`)
		c.published()
		c.apply(change{&extent{position{0, want - 1}, position{0, want - 1}}, " "}, change{&extent{position{0, want - 1}, position{0, want}}, ","})
		found := c.published()
		if len(found) != 1 || found[0].Range != (extent{position{0, want + 1}, position{0, want + 4}}) {
			t.Errorf("%q: got %+v, want bad at column %d", offered, found, want+1)
		}
	}
}

// A stuck workspace takes for ever over a definition whose name asks for that, and says
// when it has started to.
type stuck struct {
	Workspace
	started chan bool
	last    *term.Decl
}

func (s stuck) Add(d term.Decl) error {
	*s.last = d
	return s.Workspace.Add(d)
}

func (s stuck) Replace(old, d term.Decl) error {
	*s.last = d
	return s.Workspace.Replace(old, d)
}

func (s stuck) wait(ctx context.Context, name string) {
	if strings.Contains(term.Format(*s.last), name) {
		s.started <- true
		<-ctx.Done()
	}
}

func (s stuck) Info(ctx context.Context, d term.Decl) (*term.Info, error) {
	s.wait(ctx, "stuck_info")
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return s.Workspace.Info(ctx, d)
}

func (s stuck) findings(ctx context.Context, found func(term.Decl, term.ErrorList)) error {
	s.wait(ctx, "stuck_update")
	return s.Workspace.findings(ctx, found)
}

func TestCancellation(t *testing.T) {
	w := stuck{onRank2().Workspace(), make(chan bool), new(term.Decl)}
	c, _ := start(t, Config{Workspace: func() Workspace { return w }}, "let stuck_info = 1")
	c.request("textDocument/hover", c.place("1"))
	<-w.started
	c.request("textDocument/hover", c.place("1"))
	c.notify("$/cancelRequest", object{"id": 3})
	c.notify("$/cancelRequest", object{"id": 2})
	check(t, "under way", c.response(), "2: error -32800")
	check(t, "waiting", c.response(), "3: error -32800")

	c.replace("info", "update")
	<-w.started
	c.replace("stuck_update = 1", "x = y")
	check(t, "after an edit has ended the analysis", c.diagnostics(), "1 «y» unbound-name/1")
}

func TestAnIDCanBeUsedAgain(t *testing.T) {
	b, request := newInbox(), message{ID: []byte("1"), Method: "textDocument/hover"}
	first, second := b.arrive(t.Context(), request, nil), b.arrive(t.Context(), request, nil)
	b.done(first)
	if second.ctx.Err() != nil {
		t.Error("the end of one request cancels the next")
	}
	b.arrive(t.Context(), message{Method: "$/cancelRequest", Params: []byte(`{"id": 1}`)}, nil)
	if second.ctx.Err() == nil {
		t.Error("the second cannot be cancelled")
	}
}

func FuzzServe(f *testing.F) {
	f.Add(`{"method":"textDocument/didChange","params":{"textDocument":{"uri":"u"},"contentChanges":[{"range":{"end":{"character":5}},"text":"("}]}}`)
	f.Add(`{"id":2,"method":"textDocument/hover","params":{"textDocument":{"uri":"u"},"position":{"line":1,"character":4}}}`)
	f.Add(`{"id":2,"method":"textDocument/inlayHint","params":{"textDocument":{"uri":"u"},"range":{"start":{"line":7}}}}`)
	f.Fuzz(func(t *testing.T, body string) {
		var out bytes.Buffer
		in := framed(`{"id":1,"method":"initialize"}`) +
			framed(`{"method":"textDocument/didOpen","params":{"textDocument":{"uri":"u","text":"let é = 1\nlet y = é"}}}`) +
			framed(body) + framed(`{"id":"last","method":"shutdown"}`)
		err := Serve(t.Context(), onRank2(), strings.NewReader(in), &out)
		if m, _ := decode([]byte(body)); m.Method != "exit" && (err != nil || !strings.Contains(out.String(), `"id":"last"`)) {
			t.Errorf("%v after %s", err, &out)
		}
	})
}
