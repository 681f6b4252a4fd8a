// Declarations are lowered in order, and those of a module in its place, under
// qualified names. The tree is validated first, so nothing here meets a nil part
// or a cycle.

package core

import (
	"context"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
)

// Options says how an engine wants a program lowered.
type Options struct {
	Env    *term.Env
	Limits term.Limits
	// Closed makes a free name an error, and State admits mutable state, whatever
	// Env says.
	Closed, State bool
	// Sources puts each definition of the library that the program needs before
	// its first use. Otherwise such a name has only its scheme.
	Sources bool
}

// Lower returns the core of a program. The error is a [term.ErrorList], for a
// program that is malformed or past a limit. Any other is in a declaration's Errs.
func Lower(ctx context.Context, p *term.Program, options Options) (*Program, error) {
	if err := term.ValidateStructure(ctx, p, options.Limits); err != nil {
		return nil, err
	}
	lowered, err := new(Arena).lower(ctx, p, options)
	if err != nil {
		return nil, term.ErrorList{err}
	}
	return lowered, nil
}

// LowerTerm is [Lower] for the program whose last declaration is the bare
// expression t. The error is a [*term.Error].
func LowerTerm(ctx context.Context, t term.Term, options Options) (*Program, error) {
	return new(Arena).LowerTerm(ctx, t, options)
}

// Errs returns the errors of all the declarations.
func (p *Program) Errs() (errs term.ErrorList) {
	for _, d := range p.Decls {
		errs = append(errs, d.Errs...)
	}
	return errs
}

// Lookup returns the top-level definition or external that a name, perhaps
// qualified, means at the end of the program, or nil.
func (p *Program) Lookup(name string) *Binder {
	b, _ := find(p.top, name, values, 0)
	return b
}

type lowerer struct {
	budget.Budget
	Options
	env        term.Env
	remembered remembered
	program    *Program
	scope      *scope
	decl       *Decl // the one being lowered
	outside
	slabs
	// These outlast the declaration that they are made in.
	lasting     slab[Binder]
	annotations slab[Annotation]

	visit     func(*Program, *Decl) bool // that of [Stream]
	stopped   bool
	unchecked bool // the program has not been validated as a whole
	malformed term.ErrorList

	ops         map[opKey]*Op
	taken       map[string]int // how many types and exceptions have had each name
	suggestions int
}

// decls lowers declarations. Waiting has the signatures whose definitions are to come.
func (l *lowerer) decls(decls []term.Decl, waiting *map[string][]*Annotation) {
	for _, source := range decls {
		if l.stopped {
			return
		}
		l.At = source.Location()
		l.Enter()
		d := l.declarations.new()
		d.Source, d.FirstBinder, l.decl = source, int32(l.program.Binders), d
		switch source := source.(type) {
		case *term.Definition:
			l.definition(d, source)
			for _, b := range d.Bindings {
				for _, binder := range b.Binders {
					binder.Signatures = append((*waiting)[binder.Name], binder.Signatures...)
					delete(*waiting, binder.Name)
					l.publish(binder)
				}
			}
		case *term.Expression:
			l.expression(d, source)
		case *term.Signature:
			d.Annotation = l.annotation(source.Type, source)
			d.Annotation.Declared = true
			if d.Errs == nil {
				put(waiting, source.Name, append((*waiting)[source.Name], d.Annotation))
			}
		case *term.External:
			d.Binder = l.newBinder(source.Name, External, source)
			d.Binder.Scheme = l.annotation(source.Type, source)
			l.publish(d.Binder)
		case *term.Qualifiers:
			d.Annotation = l.qualifiers(source)
		case *term.TypeDefinition:
			l.typeDefinition(source)
		case *term.Exception:
			l.exception(source)
		case *term.Module:
			d = new(*d) // it must outlast those inside
			l.decl = d
			l.module(source)
		case *term.Open:
			l.scope.layers = append(l.scope.layers, l.moduleNamed(source.Module, source), &namespace{})
		default:
			l.refuse(source)
		}
		l.program.declares = l.program.declares || shapesScope(source)
		l.emit(d)
		l.Leave()
	}
}

func (l *lowerer) emit(d *Decl) {
	if l.visit == nil {
		l.program.Decls = append(l.program.Decls, d)
		return
	}
	l.stopped = l.stopped || !l.visit(l.program, d)
	l.slabs.empty()
}

// shapesScope reports whether a declaration brings more than values into scope.
func shapesScope(d term.Decl) bool {
	switch d.(type) {
	case *term.TypeDefinition, *term.Exception, *term.Module, *term.Open:
		return true
	}
	return false
}

func (l *lowerer) definition(d *Decl, source *term.Definition) {
	d.Rec, d.Bindings = source.Rec, l.bindings(source.Rec, source.Bindings, Global)
	l.scope.unbind(0)
}

// expression lowers a bare expression as a definition.
func (l *lowerer) expression(d *Decl, source *term.Expression) {
	named := &struct {
		term.Binding
		name term.VarPattern
	}{name: term.VarPattern{Span: source.Span, Name: term.Anonymous}}
	named.Binding = term.Binding{Span: source.Span, Pattern: &named.name, Value: source.Term}
	d.Bindings = l.bindings(false, []*term.Binding{&named.Binding}, Global)
	l.scope.unbind(0)
}

// publish brings a top-level name into scope, and qualifies its binder's.
func (l *lowerer) publish(b *Binder) {
	declare(l.scope, values, b.Name, b)
	b.Name = l.scope.prefix + b.Name
}

func (l *lowerer) module(m *term.Module) {
	s, contents := l.scope, &namespace{}
	if m.Alias != "" {
		contents = l.moduleNamed(m.Alias, m)
	} else {
		layers, exports, prefix := len(s.layers), s.exports, s.prefix
		s.layers, s.exports, s.prefix = append(s.layers, &namespace{}), contents, prefix+m.Name+"."
		l.Spend(len(s.prefix) * (1 + len(m.Decls)))
		l.decls(m.Decls, new(map[string][]*Annotation))
		s.layers, s.exports, s.prefix = s.layers[:layers], exports, prefix
	}
	declare(s, modules, m.Name, contents)
}

// refuse aborts at a node that has no explanation.
func (l *lowerer) refuse(n term.Node) {
	budget.Abort(Unknown(n))
}

// Unknown returns the error for a node that a pass has no rule for.
func Unknown(n term.Node) *term.Error {
	return term.Errorf(term.UnsupportedError, n.Location(), "there is no rule for a node of type %T", n)
}

// fault records an error of the declaration at hand.
func (l *lowerer) fault(code term.Code, at term.Node, name, format string, args ...any) *term.Error {
	err := term.Errorf(term.TypeError, at.Location(), format, args...)
	err.Code, err.Node, err.Name = code, at, name
	l.Spend(len(err.Message))
	l.decl.Errs = append(l.decl.Errs, err)
	return err
}

// useState notes that a node involves mutable state, which may be an error.
func (l *lowerer) useState(at term.Node) {
	l.program.UsesState = true
	l.program.State = l.program.State || l.env.State == term.StatefulIfUsed && l.program.whole == nil
	if l.State || l.env.State != term.Stateless {
		return
	}
	if errs := l.decl.Errs; len(errs) == 0 || errs[len(errs)-1].Code != term.NeedsState {
		l.fault(term.NeedsState, at, "",
			"arrays, references and mutable fields need Env.State, since intersections over mutable state are unsound without a value restriction",
		).Kind = term.UnsupportedError
	}
}

func (l *lowerer) newBinder(name string, kind BinderKind, at term.Node) *Binder {
	from := &l.binders
	if kind != Local {
		from = &l.lasting
	}
	b := from.new()
	b.Name, b.Kind, b.At, b.ID = name, kind, at, int32(l.program.Binders)
	l.program.Binders++
	return b
}

// nodeCost is the number of steps that a node counts for, as a bound on memory.
const nodeCost = 8

func (l *lowerer) newID() int32 {
	l.Spend(nodeCost)
	l.program.Nodes++
	return int32(l.program.Nodes - 1)
}

// put adds an entry to a map that may be nil.
func put[K comparable, V any](m *map[K]V, key K, value V) {
	if *m == nil {
		*m = map[K]V{}
	}
	(*m)[key] = value
}
