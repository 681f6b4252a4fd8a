package lsp

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"slices"
	"sync"
)

// ErrNoShutdown says that the client left without asking the server to shut down,
// for which the protocol prescribes the exit code 1.
var ErrNoShutdown = errors.New("the client left without a shutdown request")

type server struct {
	Config
	inbox *inbox
	out   *writer
	files map[string]*file

	initialized, shutDown bool
	encoding              encoding
	markdown              bool

	verdicts sync.WaitGroup
}

// Serve answers one client until it exits, the input ends, the output fails or
// ctx ends. In the last two cases a read of in may still be under way.
func Serve(ctx context.Context, c Config, in io.Reader, out io.Writer) error {
	s := &server{Config: c, inbox: newInbox(), out: &writer{out: out}, files: map[string]*file{}}
	ctx, stop := context.WithCancel(ctx)
	defer s.verdicts.Wait()
	defer stop()
	go s.inbox.fill(ctx, stop, in)
	for open := true; open && s.out.failed() == nil; {
		var t *task
		select {
		case t, open = <-s.inbox.tasks:
		case <-ctx.Done():
			open = false
		}
		if open {
			s.handle(t)
			s.inbox.done(t)
			s.analyse(ctx)
		}
	}
	if err := s.out.failed(); err != nil || s.shutDown {
		return err
	}
	return ErrNoShutdown
}

func (s *server) handle(t *task) {
	switch {
	case t.bad != nil:
		s.out.reply(t.ID, nil, t.bad)
	case t.Method == "":
	case t.ID != nil:
		result, bad := s.request(t)
		if bad != nil && t.ctx.Err() != nil {
			bad = failf(requestCancelled, "the request was cancelled")
		}
		s.out.reply(t.ID, result, bad)
	case s.initialized && !s.shutDown:
		if bad := s.notification(t); bad != nil {
			s.out.notify("window/logMessage", logParams{asError, t.Method + ": " + bad.Message})
		}
	}
}

func (s *server) request(t *task) (any, *failure) {
	switch {
	case t.Method == "initialize" && !s.initialized:
		return s.initialize(t.Params)
	case !s.initialized:
		return nil, failf(notInitialized, "the first request must be initialize")
	case s.shutDown || t.Method == "initialize":
		return nil, failf(invalidRequest, "it is too late for %s", t.Method)
	}
	switch t.Method {
	case "shutdown":
		s.shutDown = true
		for _, f := range s.files {
			f.dropVerdict()
		}
		clear(s.files)
		return nil, nil
	case "textDocument/hover":
		return s.ask(t, s.hover)
	case "textDocument/definition":
		return s.ask(t, s.definition)
	case "textDocument/inlayHint":
		return s.ask(t, s.inlayHints)
	}
	return nil, failf(methodNotFound, "there is no method %s", t.Method)
}

func (s *server) initialize(raw json.RawMessage) (any, *failure) {
	var params initializeParams
	if err := json.Unmarshal(raw, &params); err != nil && raw != nil {
		return nil, failf(invalidParams, "%v", err)
	}
	s.initialized = true
	s.encoding = chooseEncoding(params.Capabilities.General.PositionEncodings)
	s.markdown = slices.Contains(params.Capabilities.TextDocument.Hover.ContentFormat, "markdown")
	return initializeResult{
		Capabilities: capabilities{
			PositionEncoding: s.encoding,
			Sync:             syncOptions{OpenClose: true, Change: incremental},
			Hover:            true,
			Definition:       true,
			InlayHint:        true,
		},
		ServerInfo: serverInfo{"meet", s.Version},
	}, nil
}

// about reads the parameters of a method that is about a file, and finds the file.
func (s *server) about(t *task) (params fileParams, f *file, bad *failure) {
	if err := json.Unmarshal(t.Params, &params); err != nil {
		return params, nil, failf(invalidParams, "%v", err)
	}
	uri := params.TextDocument.URI
	switch f = s.files[uri]; {
	case uri == "":
		bad = failf(invalidParams, "there is no textDocument.uri")
	case f == nil && t.Method != "textDocument/didOpen":
		bad = failf(invalidParams, "%s is not open", uri)
	}
	return params, f, bad
}

// ask answers a question about a file as it now stands.
func (s *server) ask(t *task, answer func(context.Context, *file, fileParams) (any, error)) (any, *failure) {
	params, f, bad := s.about(t)
	if bad != nil {
		return nil, bad
	}
	if params.Position == nil && t.Method != "textDocument/inlayHint" {
		return nil, failf(invalidParams, "there is no position")
	}
	var result any
	err := cmp.Or(t.ctx.Err(), f.catchUp(t.ctx))
	if err == nil {
		result, err = answer(t.ctx, f, params)
	}
	if err != nil {
		return nil, failf(requestFailed, "%v", err)
	}
	return result, nil
}

func (s *server) notification(t *task) *failure {
	if t.Method != "textDocument/didOpen" && !t.isEdit() {
		return nil
	}
	params, f, bad := s.about(t)
	if bad != nil {
		return bad
	}
	if f != nil {
		f.dropVerdict()
	}
	switch doc := params.TextDocument; t.Method {
	case "textDocument/didOpen":
		s.files[doc.URI] = newFile(s.Config, doc.URI, doc.Version, newText(doc.Text, s.encoding))
	case "textDocument/didChange":
		f.edit(doc.Version, params.ContentChanges)
	case "textDocument/didClose":
		delete(s.files, doc.URI)
		s.out.notify("textDocument/publishDiagnostics", publishParams{URI: doc.URI, Diagnostics: []diagnostic{}})
	}
	return nil
}

// analyse publishes the diagnostics of each file that has changed. An edit cuts it
// short, and it is called again after that edit.
func (s *server) analyse(ctx context.Context) {
	brief := s.inbox.untilEdit(ctx)
	for _, uri := range slices.Sorted(maps.Keys(s.files)) {
		f := s.files[uri]
		if f.published || brief.Err() != nil {
			continue
		}
		found, err := f.diagnose(brief)
		if err != nil && brief.Err() != nil {
			return
		}
		if err != nil {
			found = f.snapshot.failed(err)
		}
		f.published = true
		s.publish(f.snapshot, found)
		if s.Verify != nil && err == nil && len(f.parsed.Errors()) == 0 {
			s.seekVerdict(ctx, f, found)
		}
	}
}

func (s *server) publish(of snapshot, found []diagnostic) {
	s.out.notify("textDocument/publishDiagnostics", publishParams{of.uri, &of.version, found})
}
