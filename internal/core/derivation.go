// A derivation is about a surface term, and its checker lowers that term afresh.
// If the term's meaning depends on declarations, the derivation carries its whole
// program, with the term put in as a bare expression where its definition stands.

package core

import (
	"context"
	"reflect"
	"slices"

	"github.com/meettypes/meet/term"
)

// Unannotated moves the annotations around a binding's name to its value. It
// leaves any other binding as it is.
func (b *Binding) Unannotated() (Pattern, Term) {
	p, t := b.Pattern, b.Value
	if _, plain := Plain(Bare(p)); !plain {
		return p, t
	}
	for a, ok := p.(*AnnotatedPattern); ok; a, ok = p.(*AnnotatedPattern) {
		source := &term.Annotated{Span: a.Location(), Term: t.Base().Source, Type: a.Type.Type}
		if written, ok := a.Source.(*term.AnnotatedPattern); ok {
			source.Type = written.Type
		}
		p, t = a.Pattern, &Annotated{Node{source, a.ID, t.Base().Value, true}, t, a.Type}
	}
	return p, t
}

// AsTerm returns a term that has the type of a name that d's i-th binding defines,
// or if name is nil, that of its whole value.
func (d *Decl) AsTerm(i int, name *Binder) Term {
	bindings := d.Bindings[i : i+1]
	p, value := bindings[0].Unannotated()
	if _, plain := Plain(p); d.Rec {
		bindings = d.Bindings
	} else if plain || name == nil {
		return value
	}
	use := &term.Var{Span: name.At.Location(), Name: name.Written()}
	source, id := &term.Let{Span: bindings[0].Source.Span, Rec: d.Rec, Body: use}, p.Base().ID
	let := &Let{Node: Node{source, id, true, true}, Rec: d.Rec, Bindings: bindings, Body: &Var{Node{use, id, true, true}, name}}
	for _, b := range bindings {
		source.Bindings, let.Value = append(source.Bindings, b.Source), let.Value && b.Value.Base().Value
	}
	return let
}

// Around returns the [term.Derivation.Program] for t, a term in the scope that d has.
func (p *Program) Around(d *Decl, t term.Term) *term.Program {
	if !p.declares && !p.UsesState {
		return nil
	}
	source := p.Source
	if source == nil {
		source = p.whole()
	}
	decls, _ := insertBefore(source.Decls, d.Source, &term.Expression{Span: t.Location(), Term: t})
	return &term.Program{Decls: decls}
}

func insertBefore(decls []term.Decl, next, added term.Decl) ([]term.Decl, bool) {
	for i, d := range decls {
		if d == next {
			return slices.Concat(decls[:i], []term.Decl{added}, decls[i:]), true
		}
		if m, ok := d.(*term.Module); ok && m != nil {
			if inside, found := insertBefore(m.Decls, next, added); found {
				decls = slices.Clone(decls)
				decls[i] = &term.Module{Span: m.Span, Name: m.Name, Decls: inside}
				return decls, true
			}
		}
	}
	return decls, false
}

// LowerDerivation returns the core of the term that d is about. If d has no
// program, the given names are top-level definitions before it. The error is a
// [*term.Error].
func LowerDerivation(ctx context.Context, d *term.Derivation, given []string, options Options) (*Program, Term, error) {
	source := d.Program
	if source == nil {
		source = &term.Program{}
		for _, name := range given {
			source.Decls = append(source.Decls, term.At{}.Define(name, &term.Unit{}))
		}
		source.Decls = append(source.Decls, &term.Expression{Term: d.Term})
	}
	p, err := Lower(ctx, source, options)
	if err != nil {
		return nil, nil, term.Errors(err)[0]
	}
	for _, decl := range p.Decls {
		if bare, ok := decl.Source.(*term.Expression); !ok || bare.Term != d.Term {
			continue
		}
		if decl.Errs != nil {
			return nil, nil, decl.Errs[0]
		}
		return p, decl.Bindings[0].Value, nil
	}
	return nil, nil, term.Errorf(term.SyntaxError, term.Span{}, "the derivation's term is no expression of its program")
}

// Explains reports whether a step of a derivation that is about source is about t.
// A term that the user did not write is made anew by each lowering.
func Explains(t Term, source term.Term) bool {
	own := t.Base().Source
	if reflect.TypeOf(source) != reflect.TypeOf(own) || reflect.ValueOf(source).IsNil() {
		return false
	}
	return source == own || t.Base().Implicit && source.Location() == own.Location()
}
