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
	"github.com/meettypes/meet/internal/principal"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// FormatVersion is the version that [Module.Save] writes, and the newest that
// [Config.Load] reads.
const FormatVersion = 1

// Save writes the module as one line of JSON, which [Config.Load] reads. The
// error is a [*term.Error], and nothing is written unless it comes from w.
func (m *Module) Save(ctx context.Context, w io.Writer) (err error) {
	if err := m.complete(); err != nil {
		return err
	}
	defer budget.Catch(&err)
	// The work is bounded by what it took to infer the typings.
	s := &saver{Budget: budget.New(ctx, term.Limits{Steps: math.MaxInt}), written: map[types.Type]string{}}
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
}

func (s *saver) raw(text string) { s.out = append(s.out, text...) }

// list writes the items that write gives, with commas between them.
func list[T any](s *saver, before string, items []T, write func(T), after string) {
	s.raw(before)
	for i, item := range items {
		if s.Spend(1); i > 0 {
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
	list(s, `{"version":`+strconv.Itoa(FormatVersion)+`,"bindings":[`, bindings, s.binding, "]")
	if len(externals) > 0 {
		list(s, `,"externals":[`, slices.Sorted(maps.Keys(externals)), func(name string) { s.binding(externals[name]) }, "]")
	}
	if len(u.Primitives) > 0 {
		list(s, `,"primitives":[`, u.Primitives, s.text, "]")
	}
	s.raw(`,"diagnostics":[]}` + "\n")
}

func (s *saver) binding(d *principal.Definition) {
	typing, names := d.Typing, d.Typing.Names()
	if s.At = d.Span; d.External {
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
	s.raw("}],")
	if d.Signed {
		s.raw(`"signature":true,`)
	}
	if d.Nameless {
		s.raw(`"nameless":true,`)
	}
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
		switch s.Spend(1); {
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
		if s.written[t] = t.String(); strings.HasSuffix(s.written[t], "…") || !hasReadableNames(t) {
			s.refuse("a type is too long, or has a name that is not one word")
		}
	}
	s.text(s.written[t])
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
