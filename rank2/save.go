// The saved form of a module is one line of JSON: what the command prints for
// inferred typings, with the places and the other facts that linking needs.

package rank2

import (
	"context"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/internal/principal"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// The versions of the saved format, all of which [Config.Load] reads. [Module.Save]
// writes the oldest that can hold the module.
const (
	// FormatVersion holds typings in the types of the first release and of the host.
	FormatVersion = 1
	// LatestFormatVersion adds the other types, declarations and the state switch.
	LatestFormatVersion = 2
)

// Save writes the module as one line of JSON, which [Config.Load] reads. The
// error is a [*term.Error], and nothing is written unless it comes from w.
func (m *Module) Save(ctx context.Context, w io.Writer) (err error) {
	if err := m.complete(); err != nil {
		return err
	}
	defer budget.Catch(&err)
	// The work is bounded by what it took to infer the typings.
	s := &saver{Budget: budget.New(ctx, term.Limits{Steps: math.MaxInt}), written: map[types.Type]string{}, env: m.env}
	s.Poll()
	s.module(&m.unit)
	if _, err := w.Write(s.out); err != nil {
		return &term.Error{Kind: term.IOError, Message: "the typings cannot be saved: " + err.Error(), Cause: err}
	}
	return nil
}

// A saver writes a [savedModule]. Package json would take as long as inference.
type saver struct {
	*budget.Budget
	out     []byte
	written map[types.Type]string
	env     *term.Env
	newer   bool // something has been written that the first version lacks
}

func (s *saver) raw(text string) { s.out = append(s.out, text...) }

// list writes the items that write gives, with commas between them.
func list[T any](s *saver, before string, items []T, write func(T), after string) {
	s.raw(before)
	for i, item := range items {
		s.Spend(1)
		if i > 0 {
			s.raw(",")
		}
		write(item)
	}
	s.raw(after)
}

func (s *saver) module(u *principal.Unit) {
	const usualBinding = 160 // bytes
	s.out = make([]byte, 0, usualBinding*(len(u.Definitions)+1))
	// Only an external that nothing hides is saved, so their places do not matter.
	var bindings []*principal.Definition
	externals := map[string]*principal.Definition{}
	for _, d := range u.Definitions {
		if d.External {
			externals[d.Name] = d
		} else if bindings = append(bindings, d); !d.Nameless {
			delete(externals, d.Name)
		}
	}
	const header = `{"version":`
	list(s, header+strconv.Itoa(FormatVersion)+`,"bindings":[`, bindings, s.binding, "]")
	if len(externals) > 0 {
		list(s, `,"externals":[`, slices.Sorted(maps.Keys(externals)), func(name string) { s.binding(externals[name]) }, "]")
	}
	if len(u.Primitives) > 0 {
		list(s, `,"primitives":[`, u.Primitives, s.text, "]")
	}
	before := len(s.out)
	if len(u.Types) > 0 {
		list(s, `,"types":[`, u.Types, s.declared, "]")
	}
	s.members("exceptions", u.Exceptions)
	s.flag("state", u.State)
	s.flag("usesState", u.UsesState)
	if s.newer || len(s.out) > before {
		s.out[len(header)] = '0' + LatestFormatVersion
	}
	s.raw(`,"diagnostics":[]}` + "\n")
}

// flag writes a further field of an object, if it is true.
func (s *saver) flag(key string, set bool) {
	if set {
		s.raw(`,"` + key + `":true`)
	}
}

func (s *saver) declared(d principal.Declared) {
	s.At = d.Span
	if !isTypeName(d.Name) {
		s.refuse("a type has a name that is not one word")
	}
	s.raw(`{"name":`)
	s.text(d.Name)
	list(s, `,"parameters":[`, d.Params, s.text, "]")
	s.members("constructors", d.Constructors)
	s.members("fields", d.Fields)
	s.raw(",")
	s.span(d.Span)
}

// members writes a further field of an object, unless it would be empty.
func (s *saver) members(key string, members []principal.Member) {
	if len(members) == 0 {
		return
	}
	list(s, `,"`+key+`":[`, members, func(m principal.Member) {
		s.raw(`{"name":`)
		s.text(m.Name)
		list(s, `,"types":[`, m.Types, s.typ, "]")
		s.flag("mutable", m.Mutable)
		s.raw("}")
	}, "]")
}

func (s *saver) binding(d *principal.Definition) {
	typing, names := d.Typing, d.Typing.Names()
	s.At = d.Span
	if d.External {
		typing = typing.Tidy()
	}
	s.raw(`{"name":`)
	s.text(d.Name)
	list(s, `,"typings":[{"context":{`, names, func(name string) {
		s.text(name)
		s.raw(":")
		s.typ(typing.Context[name])
	}, `},"type":`)
	s.typ(typing.Type)
	if uses := d.Uses; len(uses) > 0 {
		list(s, `,"uses":{`, names, func(name string) {
			count := len(types.Members(typing.Context[name]))
			s.text(name)
			list(s, ":[", uses[:count], func(u principal.Use) {
				s.raw("{")
				s.span(u.Span)
			}, "]")
			uses = uses[count:]
		}, "}")
	}
	s.raw("}]")
	s.flag("signature", d.Signed)
	s.flag("nameless", d.Nameless)
	s.raw(",")
	s.span(d.Span)
}

// span writes the last fields of an object, and closes it.
func (s *saver) span(at term.Span) {
	s.raw(`"file":`)
	s.text(strings.ToValidUTF8(at.File, "\ufffd"))
	keys := [...]string{`,"line":`, `,"column":`, `,"endLine":`, `,"endColumn":`}
	for i, n := range [...]int32{at.Start.Line, at.Start.Column, at.End.Line, at.End.Column} {
		s.out = strconv.AppendInt(append(s.out, keys[i]...), int64(max(n, 0)), 10)
	}
	s.raw("}")
}

func (s *saver) refuse(why string) {
	budget.Abort(term.Errorf(term.UnsupportedError, s.At, "this typing cannot be saved: %s", why))
}

func (s *saver) text(text string) {
	if !utf8.ValidString(text) {
		s.refuse("a name in it is not UTF-8")
	}
	s.raw(`"`)
	for _, c := range text {
		s.Spend(1)
		switch {
		case c == '"' || c == '\\':
			s.out = append(s.out, '\\', byte(c))
		case c >= ' ' && c <= '~' || unicode.IsPrint(c):
			s.out = utf8.AppendRune(s.out, c)
		default:
			for _, unit := range utf16.Encode([]rune{c}) {
				s.out = fmt.Appendf(s.out, `\u%04x`, unit)
			}
		}
	}
	s.raw(`"`)
}

func (s *saver) typ(t types.Type) {
	if s.written[t] == "" {
		s.written[t] = t.String()
		if strings.HasSuffix(s.written[t], "…") || !s.readable(t) {
			s.refuse("a type is too long, or has a name that is not one word")
		}
	}
	s.text(s.written[t])
}

// readable reports whether a typeReader will know the names in t, and notes whether
// the first version has them.
func (s *saver) readable(t types.Type) bool {
	var parts []types.Type
	switch t := t.(type) {
	case *types.Con:
		_, builtin := core.LongName(t.Name)
		parts, s.newer = t.Args, s.newer || builtin && !s.hosted(t.Name) || core.IsLongName(t.Name)
		if t.Name != types.TupleName && !isTypeName(t.Name) {
			return false
		}
	case *types.Arrow:
		return s.readable(t.Domain) && s.readable(t.Result)
	case *types.Intersection:
		parts = t.Members
	case *types.Record:
		s.newer = true
		return !slices.ContainsFunc(t.Fields, func(f types.Field) bool { return !isWord(f.Label) || !s.readable(f.Type) })
	}
	return !slices.ContainsFunc(parts, func(part types.Type) bool { return !s.readable(part) })
}

// hosted reports whether the host has a type of that name.
func (s *saver) hosted(name string) bool {
	if s.env == nil {
		return false
	}
	_, ok := s.env.Types[name]
	return ok
}
