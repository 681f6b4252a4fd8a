// The saved form of a module is one line of JSON: what the command prints for
// inferred typings, with the places and the other facts that linking needs.

package rank2

import (
	"context"
	"encoding/json"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/principal"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// FormatVersion is the version that [Module.Save] writes, and the newest that
// [Config.Load] reads.
const FormatVersion = 1

type savedModule struct {
	Version     int               `json:"version"`
	Bindings    []savedBinding    `json:"bindings"`
	Externals   []savedBinding    `json:"externals,omitempty"`
	Primitives  []string          `json:"primitives,omitempty"`
	Diagnostics []json.RawMessage `json:"diagnostics"`
}

type savedBinding struct {
	Name    string        `json:"name"`
	Typings []savedTyping `json:"typings"`
	savedSpan
	Signature bool `json:"signature,omitempty"`
	Nameless  bool `json:"nameless,omitempty"`
}

type savedTyping struct {
	Context map[string]string      `json:"context"`
	Type    string                 `json:"type"`
	Uses    map[string][]savedSpan `json:"uses,omitempty"`
}

type savedSpan struct {
	File      string `json:"file,omitempty"`
	Line      int32  `json:"line,omitempty"`
	Column    int32  `json:"column,omitempty"`
	EndLine   int32  `json:"endLine,omitempty"`
	EndColumn int32  `json:"endColumn,omitempty"`
}

func saveSpan(s term.Span) savedSpan {
	return savedSpan{s.File, s.Start.Line, s.Start.Column, s.End.Line, s.End.Column}
}

// Save writes the module as one line of JSON, which [Config.Load] reads. The
// error is a [*term.Error].
func (m *Module) Save(ctx context.Context, w io.Writer) error {
	if err := m.complete(); err != nil {
		return err
	}
	saved := savedModule{Version: FormatVersion, Bindings: []savedBinding{}, Primitives: m.unit.Primitives, Diagnostics: []json.RawMessage{}}
	last := map[string]*principal.Definition{}
	for _, d := range m.unit.Definitions {
		if !d.Nameless {
			last[d.Name] = d
		}
	}
	for _, d := range m.unit.Definitions {
		if err := ctx.Err(); err != nil {
			return budget.Cancelled(d.Span, err)
		}
		binding, err := saveBinding(d)
		if err != nil {
			return err
		}
		if !d.External {
			saved.Bindings = append(saved.Bindings, binding)
		} else if last[d.Name] == d {
			saved.Externals = append(saved.Externals, binding)
		}
	}
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(saved); err != nil {
		return &term.Error{Kind: term.IOError, Message: "the typings cannot be saved: " + err.Error(), Cause: err}
	}
	return nil
}

func saveBinding(d *principal.Definition) (savedBinding, *term.Error) {
	readable := utf8.ValidString(d.Name)
	write := func(t types.Type) string {
		text := t.String()
		readable = readable && hasReadableNames(t) && !strings.HasSuffix(text, "…")
		return text
	}
	typing := d.Typing
	if d.External {
		typing = typing.Tidy()
	}
	t := savedTyping{Context: map[string]string{}, Type: write(typing.Type), Uses: map[string][]savedSpan{}}
	for name, need := range typing.Context {
		t.Context[name] = write(need)
		readable = readable && utf8.ValidString(name)
	}
	if !readable {
		return savedBinding{}, term.Errorf(term.UnsupportedError, d.Span,
			"the typing of %q cannot be saved: it is too long, or has a name that is not UTF-8, or a type whose name is not one word", d.Name)
	}
	for _, u := range d.Uses {
		t.Uses[u.Name] = append(t.Uses[u.Name], saveSpan(u.Span))
	}
	return savedBinding{d.Name, []savedTyping{t}, saveSpan(d.Span), d.Signed, d.Nameless}, nil
}

// hasReadableNames reports whether a typeReader will know the constructors in t.
func hasReadableNames(t types.Type) bool {
	var parts []types.Type
	switch t := t.(type) {
	case *types.Con:
		if parts = t.Args; t.Name != types.TupleName && !isTypeName(t.Name) {
			return false
		}
	case *types.Arrow:
		return hasReadableNames(t.Domain) && hasReadableNames(t.Result)
	case *types.Intersection:
		parts = t.Members
	}
	return !slices.ContainsFunc(parts, func(part types.Type) bool { return !hasReadableNames(part) })
}
