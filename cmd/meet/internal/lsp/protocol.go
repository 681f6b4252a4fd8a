// The parts of the Language Server Protocol, version 3.17, that the server uses.

package lsp

import (
	"cmp"
	"encoding/json"
)

// A position counts lines from 0, and characters in the units that were agreed.
type position struct {
	Line      int `json:"line"`
	Character int `json:"character"`
}

func (p position) compare(q position) int {
	return cmp.Or(cmp.Compare(p.Line, q.Line), cmp.Compare(p.Character, q.Character))
}

type extent struct {
	Start position `json:"start"`
	End   position `json:"end"`
}

type location struct {
	URI   string `json:"uri"`
	Range extent `json:"range"`
}

type initializeParams struct {
	Capabilities struct {
		General struct {
			PositionEncodings []encoding `json:"positionEncodings"`
		} `json:"general"`
		TextDocument struct {
			Hover struct {
				ContentFormat []string `json:"contentFormat"`
			} `json:"hover"`
		} `json:"textDocument"`
	} `json:"capabilities"`
}

type initializeResult struct {
	Capabilities capabilities `json:"capabilities"`
	ServerInfo   serverInfo   `json:"serverInfo"`
}

type capabilities struct {
	PositionEncoding encoding    `json:"positionEncoding"`
	Sync             syncOptions `json:"textDocumentSync"`
	Hover            bool        `json:"hoverProvider"`
	Definition       bool        `json:"definitionProvider"`
	InlayHint        bool        `json:"inlayHintProvider"`
}

type syncOptions struct {
	OpenClose bool `json:"openClose"`
	Change    int  `json:"change"`
}

const incremental = 2

type serverInfo struct {
	Name    string `json:"name"`
	Version string `json:"version,omitempty"`
}

type cancelParams struct {
	ID json.RawMessage `json:"id"`
}

// fileParams has the parameters of every method that is about one file.
type fileParams struct {
	TextDocument struct {
		URI     string `json:"uri"`
		Version int    `json:"version"`
		Text    string `json:"text"`
	} `json:"textDocument"`
	ContentChanges []change  `json:"contentChanges"`
	Position       *position `json:"position"`
	Range          *extent   `json:"range"`
}

// A change without a range replaces the whole text.
type change struct {
	Range *extent `json:"range"`
	Text  string  `json:"text"`
}

type publishParams struct {
	URI         string       `json:"uri"`
	Version     *int         `json:"version,omitempty"`
	Diagnostics []diagnostic `json:"diagnostics"`
}

type diagnostic struct {
	Range    extent    `json:"range"`
	Severity severity  `json:"severity"`
	Code     string    `json:"code"`
	Source   string    `json:"source"`
	Message  string    `json:"message"`
	Related  []related `json:"relatedInformation,omitempty"`
}

type severity int

const (
	asError severity = iota + 1
	asWarning
	asInformation
)

type related struct {
	Location location `json:"location"`
	Message  string   `json:"message"`
}

type logParams struct {
	Type    severity `json:"type"`
	Message string   `json:"message"`
}

type hover struct {
	Contents markup `json:"contents"`
	Range    extent `json:"range"`
}

type markup struct {
	Kind  string `json:"kind"`
	Value string `json:"value"`
}

type inlayHint struct {
	Position    position `json:"position"`
	Label       string   `json:"label"`
	Kind        int      `json:"kind"`
	Tooltip     string   `json:"tooltip,omitempty"`
	PaddingLeft bool     `json:"paddingLeft"`
}

const typeHint = 1
