package lsp

import (
	"context"
	"slices"
	"sort"
	"strings"
	"unicode/utf8"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// nodeAt returns the smallest node at a position that wanted accepts, and what is
// known of its declaration. The cursor may also be just after a name.
func (f *file) nodeAt(ctx context.Context, p position, wanted func(term.Node) bool) (term.Node, *term.Info, error) {
	d, at := f.parsed.DeclAt(f.text.pos(p))
	if d == nil {
		return nil, nil, nil
	}
	var found, name term.Node
	term.Inspect(d, func(n term.Node) bool {
		span := n.Location()
		switch {
		case before(at, span.Start) || before(span.End, at):
			return false
		case !wanted(n) || isHalfInfix(n):
		case at == span.End:
			if nameOf(n) != "" {
				name = n
			}
		case found == nil || span != found.Location(): // a.(i) has three nodes, and the first is meant
			found = n
		}
		return true
	})
	if name != nil && (found == nil || before(found.Location().Start, at)) && !sameSpan(name, found) {
		found = name
	}
	if found == nil {
		return nil, nil, nil
	}
	info, err := f.workspace.Info(ctx, d)
	return found, info, err
}

func sameSpan(a, b term.Node) bool { return b != nil && a.Location() == b.Location() }

// isHalfInfix reports whether n is the "a +" of a + b, which nobody wrote as a part.
func isHalfInfix(n term.Node) bool {
	app, ok := n.(*term.App)
	return ok && before(app.Arg.Location().Start, app.Func.Location().Start)
}

// nameOf returns the name that a node uses or binds, as it is written, or "".
func nameOf(n term.Node) string {
	switch n := n.(type) {
	case *term.Var, *term.VarPattern:
		return term.Format(n)
	case *term.AliasPattern:
		return n.Name
	}
	return ""
}

func hasType(n term.Node) bool {
	_, isTerm := n.(term.Term)
	return isTerm || nameOf(n) != ""
}

// The most characters of a type that a hover and a hint show.
const hoverWidth, hintWidth = 4000, 60

func (s *server) hover(ctx context.Context, f *file, params fileParams) (any, error) {
	n, info, err := f.nodeAt(ctx, *params.Position, hasType)
	if err != nil || n == nil || info.Types[n] == nil {
		return nil, err
	}
	contents := markup{"plaintext", shorten(arms(info.Types[n]), hoverWidth)}
	if name := nameOf(n); name != "" {
		contents.Value = name + " : " + contents.Value
	}
	if s.markdown {
		contents = markup{"markdown", "```ocaml\n" + contents.Value + "\n```"}
	}
	return hover{contents, f.text.extent(f.place(n))}, nil
}

// arms writes a type, with each member of a long intersection on a line.
func arms(t types.Type) string {
	text, members := t.String(), types.Members(t)
	if len(text) <= hintWidth || len(members) < 2 {
		return text
	}
	lines := make([]string, len(members))
	for i, m := range members {
		lines[i] = "(" + m.String() + ")"
	}
	return strings.Join(lines, "\n  /\\ ")
}

func shorten(text string, width int) string {
	for i := range text {
		width--
		if width == 0 && len(text) > i+utf8.UTFMax {
			return text[:i] + "…"
		}
	}
	return text
}

func (s *server) definition(ctx context.Context, f *file, params fileParams) (any, error) {
	n, info, err := f.nodeAt(ctx, *params.Position, func(term.Node) bool { return true })
	if err != nil || n == nil {
		return nil, err
	}
	var target term.Node
	switch n := n.(type) {
	case *term.Var:
		target = info.Definitions[n]
	case *term.VarPattern:
		target = n
	default:
		target = info.Declarations[n]
	}
	if target == nil {
		return nil, nil
	}
	at, ok := f.parsed.Locate(target.Location())
	if !ok {
		return nil, nil
	}
	return location{f.uri, f.text.extent(at)}, nil
}

// inlayHints gives the type of each name that a let binds without stating it.
func (s *server) inlayHints(ctx context.Context, f *file, params fileParams) (any, error) {
	from, to := term.Pos{}, f.text.pos(position{Line: len(f.text.lines)})
	if params.Range != nil {
		from, to = f.text.pos(params.Range.Start), f.text.pos(params.Range.End)
	}
	decls := f.parsed.Program().Decls
	decls = decls[sort.Search(len(decls), func(i int) bool { return !before(f.place(decls[i]).End, from) }):]
	hints := []inlayHint{}
	for _, d := range upTo(decls, func(d term.Decl) bool { return before(to, f.place(d).Start) }) {
		info, err := f.workspace.Info(ctx, d)
		if err != nil {
			return nil, err
		}
		for _, name := range unannotated(d) {
			at, t := f.place(name).End, info.Types[name]
			if t != nil && !before(at, from) && !before(to, at) {
				hints = append(hints, newHint(f.text.position(at), t.String()))
			}
		}
	}
	slices.SortStableFunc(hints, func(a, b inlayHint) int { return a.Position.compare(b.Position) })
	return hints, nil
}

func newHint(at position, typ string) inlayHint {
	short := shorten(typ, hintWidth)
	hint := inlayHint{Position: at, Label: ": " + short, Kind: typeHint, PaddingLeft: true}
	if short != typ {
		hint.Tooltip = shorten(typ, hoverWidth)
	}
	return hint
}

// unannotated returns the names that the lets in d bind with no type written.
func unannotated(d term.Decl) (names []*term.VarPattern) {
	inPattern := func(n term.Node) bool {
		switch n := n.(type) {
		case *term.VarPattern:
			names = append(names, n)
		case *term.AnnotatedPattern, *term.SchemePattern:
			return false
		}
		return true
	}
	term.Inspect(d, func(n term.Node) bool {
		if b, ok := n.(*term.Binding); ok {
			if _, stated := b.Value.(*term.Annotated); !stated {
				term.Inspect(b.Pattern, inPattern)
			}
		}
		return true
	})
	return names
}
