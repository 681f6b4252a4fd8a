// Loading trusts nothing about a file but its typings' truth: it checks the
// version first, since a newer file may have any shape, and then every field
// that linking will rely on.

package rank2

import (
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/principal"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

type savedModule struct {
	Version     int               `json:"version"`
	Bindings    []savedBinding    `json:"bindings"`
	Externals   []savedBinding    `json:"externals"`
	Primitives  []string          `json:"primitives"`
	Diagnostics []json.RawMessage `json:"diagnostics"`
	// The rest came with version 2.
	Types      []savedType   `json:"types"`
	Exceptions []savedMember `json:"exceptions"`
	State      bool          `json:"state"`
	UsesState  bool          `json:"usesState"`
}

type savedType struct {
	Name         string        `json:"name"`
	Parameters   []string      `json:"parameters"`
	Constructors []savedMember `json:"constructors"`
	Fields       []savedMember `json:"fields"`
	savedSpan
}

type savedMember struct {
	Name    string   `json:"name"`
	Types   []string `json:"types"`
	Mutable bool     `json:"mutable"`
}

type savedBinding struct {
	Name    string        `json:"name"`
	Typings []savedTyping `json:"typings"`
	savedSpan
	Signature bool `json:"signature"`
	Nameless  bool `json:"nameless"`
}

type savedTyping struct {
	Context map[string]string      `json:"context"`
	Type    string                 `json:"type"`
	Uses    map[string][]savedSpan `json:"uses"`
}

type savedSpan struct {
	File      string `json:"file"`
	Line      int32  `json:"line"`
	Column    int32  `json:"column"`
	EndLine   int32  `json:"endLine"`
	EndColumn int32  `json:"endColumn"`
}

type loader struct {
	*budget.Budget
	file  string
	state bool // the module was typed under the switch
	// all declares every type in the file, so that one call can validate them.
	all term.Program
}

// Load reads what [Module.Save] wrote. It also reads the command's JSON for the
// setunify engine, which lacks the places, externals and signatures. The error is
// a [*term.Error] that has the file's name; for a file that is damaged, or of a
// newer version, its kind is [term.IOError].
func (c Config) Load(ctx context.Context, file string, data []byte) (m *Module, err error) {
	if err := term.Validate(ctx, &term.Unit{}, c.Env, c.Limits); err != nil {
		return nil, err
	}
	defer budget.Catch(&err)
	l := &loader{Budget: budget.New(ctx, c.Limits), file: file}
	if l.At.File = file; len(data) > l.Limits.SourceSize {
		return nil, budget.Exceeded(l.At, "SourceSize", l.Limits.SourceSize)
	}
	saved := l.decode(asUTF8(data))
	unit := principal.Unit{Primitives: saved.Primitives, State: saved.State, UsesState: saved.UsesState}
	l.state = saved.State
	l.declarations(saved, &unit)
	for i, b := range slices.Concat(saved.Bindings, saved.Externals) {
		d := l.definition(b)
		d.External = i >= len(saved.Bindings)
		unit.Definitions = append(unit.Definitions, d)
	}
	lowered, err := core.Lower(ctx, &l.all, core.Options{Env: c.Env, Limits: c.Limits, State: true})
	errs := term.Errors(err)
	if err == nil {
		errs = lowered.Errs()
	}
	switch {
	case errs != nil && errs[0].Kind == term.LimitError:
		return nil, errs[0]
	case errs != nil:
		l.damaged("%s", errs[0].Message)
	case (lowered.UsesState || saved.UsesState) && !(saved.State && saved.UsesState):
		l.damaged("it has mutable state, and does not record that with the state switch")
	}
	return c.module(&unit, nil)
}

// declarations reads the types and exceptions that a module declares.
func (l *loader) declarations(saved savedModule, unit *principal.Unit) {
	if len(saved.Types) > 0 {
		group := &term.TypeDefinition{Span: l.At}
		l.all.Decls = append(l.all.Decls, group)
		for _, t := range saved.Types {
			if !isTypeName(t.Name) || !core.Declarable(t.Name) {
				l.damaged("%q cannot be the name of a declared type", t.Name)
			}
			group.Types = append(group.Types, &term.TypeDecl{Span: l.At, Name: t.Name, Params: t.Parameters})
			unit.Types = append(unit.Types, principal.Declared{
				Name: t.Name, Span: l.span(t.savedSpan), Params: t.Parameters,
				Constructors: l.members(t.Constructors), Fields: l.members(t.Fields),
			})
		}
	}
	unit.Exceptions = l.members(saved.Exceptions)
}

func (l *loader) members(saved []savedMember) (members []principal.Member) {
	for _, m := range saved {
		member := principal.Member{Name: m.Name, Mutable: m.Mutable}
		for _, text := range m.Types {
			member.Types = append(member.Types, l.read(m.Name, typeReader{rest: text, declaration: true}))
		}
		members = append(members, member)
	}
	return members
}

func (l *loader) refuse(format string, args ...any) {
	budget.Abort(term.Errorf(term.IOError, l.At, "%s %s", cmp.Or(l.file, "the file"), fmt.Sprintf(format, args...)))
}

func (l *loader) damaged(format string, args ...any) {
	l.refuse("is damaged, or does not hold saved typings: %s", fmt.Sprintf(format, args...))
}

// asUTF8 undoes what some shells and editors do to a file that they write.
func asUTF8(data []byte) []byte {
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		if len(data) >= 2 && len(data)%2 == 0 && order.Uint16(data) == 0xfeff {
			units := make([]uint16, len(data)/2)
			for i := range units {
				units[i] = order.Uint16(data[2*i:])
			}
			data = []byte(string(utf16.Decode(units)))
		}
	}
	return bytes.TrimPrefix(data, []byte("\ufeff"))
}

func (l *loader) unmarshal(data []byte, into any) {
	err := json.Unmarshal(data, into)
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		l.damaged("%s cannot be a JSON %s", cmp.Or(strings.ReplaceAll(wrong.Field, "savedSpan.", ""), "the whole"), wrong.Value)
	} else if err != nil {
		l.damaged("%v", err)
	}
	l.Poll()
}

func (l *loader) decode(data []byte) (saved savedModule) {
	if !utf8.Valid(data) { // package json would replace the bytes, and so change names
		l.damaged("it is not in UTF-8 or UTF-16, and may have been saved again in a code page")
	}
	var header struct {
		Version int `json:"version"`
	}
	l.unmarshal(data, &header)
	switch {
	case header.Version < 1:
		l.damaged("it has no version")
	case header.Version > LatestFormatVersion:
		l.refuse("has version %d of the format for saved typings, which is newer than this library's version %d", header.Version, LatestFormatVersion)
	}
	l.unmarshal(data, &saved)
	switch {
	case len(saved.Diagnostics) > 0:
		l.refuse("records errors instead of a whole file's typings; mend its source, and save it again")
	case saved.Bindings == nil:
		l.damaged("it has no list of bindings")
	}
	return saved
}

// span returns a saved place, or the file itself if there is none.
func (l *loader) span(s savedSpan) term.Span {
	if min(s.Line, s.Column, s.EndLine, s.EndColumn) < 0 {
		l.damaged("a line or a column is negative")
	}
	if s == (savedSpan{}) {
		return l.At
	}
	return term.Span{File: s.File, Start: term.Pos{Line: s.Line, Column: s.Column}, End: term.Pos{Line: s.EndLine, Column: s.EndColumn}}
}

func (l *loader) definition(b savedBinding) *principal.Definition {
	if b.Name == "" || len(b.Typings) != 1 {
		l.damaged("a binding needs a name and one typing, and %q has %d", b.Name, len(b.Typings))
	}
	d := &principal.Definition{Name: b.Name, Span: l.span(b.savedSpan), Signed: b.Signature, Nameless: b.Nameless}
	if b.savedSpan == (savedSpan{}) && (b.Name == term.Anonymous || b.Name == principal.Unnamed) {
		d.Nameless = true
	}
	saved := b.Typings[0]
	if d.Typing.Type = l.typ(b.Name, saved.Type); len(saved.Context) > 0 {
		d.Typing.Context = map[string]types.Type{}
	}
	for _, name := range slices.Sorted(maps.Keys(saved.Context)) {
		need := l.typ(b.Name, saved.Context[name])
		uses, count := saved.Uses[name], len(types.Members(need))
		if uses == nil {
			uses = make([]savedSpan, count)
		}
		if d.Typing.Context[name] = need; name == "" || len(uses) != count {
			l.damaged("the context of %q does not agree with its list of uses", b.Name)
		}
		for _, at := range uses {
			d.Uses = append(d.Uses, principal.Use{Name: name, Span: l.span(at)})
		}
	}
	for name := range saved.Uses {
		if d.Typing.Context[name] == nil {
			l.damaged("the context of %q does not agree with its list of uses", b.Name)
		}
	}
	if !l.state && slices.ContainsFunc(d.Typing.FreeVars(), core.Weak) {
		l.damaged("the typing of %q has a weak variable, and the file does not record the state switch", b.Name)
	}
	if !principal.WellFormed(d.Typing) {
		l.damaged("the typing of %q is not of rank 2", b.Name)
	}
	return d
}

func (l *loader) read(owner string, r typeReader) types.Type {
	length := len(r.rest)
	r.Budget = l.Budget
	t, ok := r.whole()
	if !ok {
		l.damaged("a type of %q cannot be read, at byte %d of it", owner, length-len(r.rest))
	}
	return t
}

// typ reads a type of a typing, and has it validated later.
func (l *loader) typ(owner, text string) types.Type {
	t := l.read(owner, typeReader{rest: text})
	l.all.Decls = append(l.all.Decls, &term.External{Span: l.At, Name: owner, Type: t})
	return t
}
