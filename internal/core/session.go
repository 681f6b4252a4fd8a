// A session lowers the top-level declarations of a program that is being edited,
// one at a time and in any order. Each has the layers that it would have in the whole
// program, but those that hold the earlier declarations are only views, which ask
// the caller who last declared a name. So the caller learns what each depends on.
//
// Identities are handed out as they are for a whole program. So the declarations
// of types and exceptions must come in order, and each only once.

package core

import (
	"context"
	"iter"
	"math"
	"slices"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
)

// A space is a kind of name.
type space uint8

const (
	valueSpace space = iota
	typeSpace
	constructorSpace
	labelSpace
	moduleSpace
	signatureSpace // the signatures that wait for a definition
	openSpace      // has one name, for the list of the open modules
)

// A Key is something that a top-level declaration offers to those after it.
type Key struct {
	name  string
	opens int32 // the number of opens before the declaration
	space space
}

// Earlier is what a declaration can see of those before it.
type Earlier interface {
	// Provider returns the last that offers a key, or nil.
	Provider(Key) *Piece
	// Keys yields all that they offer.
	Keys() iter.Seq[Key]
}

// A Piece is a top-level declaration, lowered.
type Piece struct {
	// Program has only its declarations, and those that it is the first to take
	// from the library. The pieces of a session share their Types and their IDs.
	Program
	// Keys lists what it offers.
	Keys []Key

	names      namespace
	signatures map[string][]*Annotation
	opens      []*namespace
}

// Value returns the binder that p offers under a key, or nil if that is no value's.
func (p *Piece) Value(k Key) *Binder {
	if k.space != valueSpace {
		return nil
	}
	return p.names.values[k.name]
}

// Inherit makes p offer an older binder in place of its own, so that what refers
// to that one need not be lowered again.
func (p *Piece) Inherit(k Key, old *Binder) {
	old.At, p.names.values[k.name] = p.names.values[k.name].At, old
}

// Blank reports whether all that p does under a key is to use up its signatures.
func (p *Piece) Blank(k Key) bool { return k.space == signatureSpace && p.signatures[k.name] == nil }

// A Session has what the pieces of one program share.
type Session struct {
	lowerer
	state bool
}

// NewSession returns a session for the program that whole returns. If usesState is
// set, some declaration of it has state.
func NewSession(options Options, whole func() *term.Program, usesState bool) *Session {
	s := &Session{lowerer: lowerer{Budget: *budget.New(context.Background(), term.Limits{Steps: math.MaxInt}), Options: options}}
	if options.Env != nil {
		s.env = *options.Env
	}
	s.state = options.State || s.env.State == term.Stateful || s.env.State == term.StatefulIfUsed && usesState
	s.program, s.decl = &Program{Source: whole(), Env: options.Env, State: s.state, declares: s.state}, &Decl{}
	s.builtins()
	s.program.Source, s.program.whole = nil, whole
	return s
}

// Refresh lets the session look for misspellings again, as it does only so often.
func (s *Session) Refresh() { s.suggestions = 0 }

// Lower lowers a declaration. It fails if that is malformed, or past a limit.
func (s *Session) Lower(d term.Decl, earlier Earlier) (*Piece, *term.Error) {
	checked := d
	if signature, ok := d.(*term.Signature); ok { // its definition may be yet to come
		checked = &term.External{Span: signature.Span, Name: signature.Name, Type: signature.Type}
	}
	ctx := context.Background() // what is half done would be of no use, and the work is bounded
	if err := term.ValidateStructure(ctx, &term.Program{Decls: []term.Decl{checked}}, s.Options.Limits); err != nil {
		return nil, term.Errors(err)[0]
	}
	p := &Piece{}
	s.Budget, s.scope = *budget.New(ctx, s.Options.Limits), p.scope(earlier)
	s.program.Decls, s.program.UsesState, s.program.top = nil, false, s.scope
	p.awaitSignatures(d, earlier)
	if err := s.Try(func() { s.decls([]term.Decl{d}, &p.signatures) }); err != nil {
		s.host, s.standard = namespace{}, nil // they may have entries that are not complete
		return nil, err
	}
	if _, ok := d.(*term.Open); ok {
		p.Keys = append(p.Keys, Key{space: openSpace})
		p.opens = append(slices.Clip(p.opens), s.scope.layers[len(s.scope.layers)-2])
	}
	offer(p, values)
	offer(p, typeNames)
	offer(p, constructors)
	offer(p, labels)
	offer(p, modules)
	p.Program = *s.program
	return p, nil
}

// scope returns the one in which p is declared.
func (p *Piece) scope(earlier Earlier) *scope {
	if last := earlier.Provider(Key{space: openSpace}); last != nil {
		p.opens = last.opens
	}
	s := &scope{}
	for i, opened := range p.opens {
		s.layers = append(s.layers, &namespace{earlier: earlier, opens: int32(i)}, opened)
	}
	p.names = namespace{earlier: earlier, opens: int32(len(p.opens))}
	s.layers = append(s.layers, &p.names)
	return s
}

// awaitSignatures takes over those that d adds to or uses up.
func (p *Piece) awaitSignatures(d term.Decl, earlier Earlier) {
	await := func(name string, always bool) {
		key := Key{name: name, space: signatureSpace}
		if last := earlier.Provider(key); last != nil && last.signatures[name] != nil {
			put(&p.signatures, name, slices.Clip(last.signatures[name]))
		} else if !always {
			return
		}
		p.Keys = append(p.Keys, key)
	}
	switch d := d.(type) {
	case *term.Signature:
		await(d.Name, true)
	case *term.Definition:
		for _, b := range d.Bindings {
			for _, name := range term.BoundNames(b.Pattern) {
				await(name.Name, false)
			}
		}
	}
}

func offer[T any](p *Piece, of table[T]) {
	for name := range *of.in(&p.names) {
		p.Keys = append(p.Keys, Key{name, p.names.opens, of.space})
	}
}

// viewed returns what the earlier declarations have put in a layer under a name.
func viewed[T any](layer *namespace, of table[T], name string) *T {
	p := layer.earlier.Provider(Key{name, layer.opens, of.space})
	if p == nil {
		return nil
	}
	return (*of.in(&p.names))[name]
}

// HasIdentities reports whether d declares a type or an exception, however deep
// in modules. The second result says whether it hides a built-in one, whose
// identity then changes throughout the program.
func HasIdentities(d term.Decl) (has, hides bool) {
	switch d := d.(type) {
	case *term.TypeDefinition:
		return true, slices.ContainsFunc(d.Types, func(t *term.TypeDecl) bool { return t != nil && isBuiltin(t.Name) })
	case *term.Exception:
		return true, isBuiltin(d.Name)
	}
	seen := map[*term.Module]bool{}
	for pending := []term.Decl{d}; len(pending) > 0; pending = pending[1:] {
		switch d := pending[0].(type) {
		case *term.TypeDefinition, *term.Exception:
			return true, false
		case *term.Module:
			if d != nil && !seen[d] {
				seen[d], pending = true, append(pending, d.Decls...)
			}
		}
	}
	return false, false
}

func isBuiltin(name string) bool {
	_, isType := LongName(name)
	return isType || slices.ContainsFunc(term.Builtins(), func(d term.Decl) bool {
		e, ok := d.(*term.Exception)
		return ok && e.Name == name
	})
}
