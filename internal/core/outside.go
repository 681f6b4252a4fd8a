// A name that the program does not declare may be the host's, the prelude's or
// the library's, in that order. Each is checked and resolved when it is first
// used, so a program pays nothing for the rest.

package core

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// outside has what has been taken from outside the program so far.
type outside struct {
	host       namespace
	standard   map[string]*Binder // of the prelude and the library
	free       map[string]*Binder
	predefined *namespace // of term.Builtins
}

// prelude is the Env that adds nothing.
var prelude *term.Env

// aside runs f in a scope of its own, with the program's out of sight.
func (l *lowerer) aside(foreign bool, f func()) {
	s := l.scope
	l.scope = &scope{foreign: foreign}
	f()
	l.scope = s
}

func (l *lowerer) outsideValue(name string, at term.Node) *Binder {
	if written, ok := l.env.Primitives[name]; ok && !l.scope.foreign {
		if l.host.values[name] == nil {
			b := l.newBinder(name, Host, at)
			put(&l.host.values, name, b)
			b.Scheme = l.hostType("Primitives", name, written)
		}
		return l.host.values[name]
	}
	if l.env.NoPrelude && !l.scope.foreign && prelude.Primitive(name) != nil {
		return nil
	}
	return l.standardValue(name, at)
}

func (l *lowerer) standardValue(name string, at term.Node) *Binder {
	if b := l.standard[name]; b != nil {
		return b
	}
	if scheme := prelude.Primitive(name); scheme != nil {
		b := l.newBinder(name, Prelude, at)
		b.Scheme = l.annotations.new()
		b.Scheme.Type, b.Scheme.mutable = scheme, strings.HasPrefix(name, "Array.")
		put(&l.standard, name, b)
		return b
	}
	if l.env.Library == nil {
		return nil
	}
	return l.libraryValue(name, l.env.Library.Lookup(name), at)
}

func (l *lowerer) libraryValue(name string, v *term.LibraryValue, at term.Node) (b *Binder) {
	switch {
	case v == nil:
		return nil
	case v.Format != nil:
		b = l.newBinder(name, Library, at)
		b.format = v.Format
	case v.Source != nil && l.Sources:
		b = l.libraryDefinition(name, v.Source())
	default:
		b = l.newBinder(name, Library, at)
		l.aside(true, func() { b.Scheme = l.resolve(v.Type, at) })
		b.Scheme.Span = term.Span{}
	}
	put(&l.standard, name, b)
	return b
}

// libraryDefinition adds a definition of the library to the program, and returns
// the binder of the given name, or else its first.
func (l *lowerer) libraryDefinition(name string, source *term.Definition) *Binder {
	if err := term.ValidateStructure(l.Context(), &term.Program{Decls: []term.Decl{source}}, l.Budget.Limits); err != nil {
		budget.Abort(term.Errors(err)[0])
	}
	user, d := l.decl, &Decl{Source: source, Library: true}
	l.decl = d
	l.aside(true, func() { l.definition(d, source) })
	l.decl, l.program.Decls = user, append(l.program.Decls, d)
	var binders []*Binder
	for _, b := range d.Bindings {
		binders = append(binders, b.Binders...)
	}
	if binders == nil {
		budget.Abort(term.Errorf(term.SyntaxError, l.At, "the library's definition of %s binds no name", name))
	}
	return binders[max(0, slices.IndexFunc(binders, func(b *Binder) bool { return b.Name == name }))]
}

// formatted returns what a function such as Printf.sprintf is once it has its
// format, or nil if that is no literal that the library can read.
func (l *lowerer) formatted(function *Binder, format term.Term, at term.Node) *Binder {
	literal, ok := format.(*term.String)
	if !ok {
		l.fault(term.NotInLibrary, at, function.Name, "%s is supported only with a string literal as its format", function.Name).Kind = term.UnsupportedError
		return nil
	}
	name := function.Name + " " + strconv.Quote(literal.Value)
	if b := l.standard[name]; b != nil {
		return b
	}
	v, err := function.format(literal.Value)
	if err != nil {
		l.fault(term.NotInLibrary, literal, function.Name, "%s", term.Errors(err)[0].Message).Kind = term.UnsupportedError
		return nil
	}
	return l.libraryValue(name, v, at)
}

func (l *lowerer) freeBinder(v *term.Var) *Binder {
	if l.Closed || l.env.Closed {
		l.unbound(term.UnboundName, v, v.Name, "the name %s is not defined", l.valueNames(v.Name))
	}
	if l.free[v.Name] == nil {
		put(&l.free, v.Name, l.newBinder(v.Name, Free, v))
	}
	return l.free[v.Name]
}

func (l *lowerer) hasModule(name string) bool {
	if l.env.Library != nil && l.env.Library.HasModule(name) {
		return true
	}
	l.Spend(len(l.env.Primitives))
	for primitive := range l.env.PrimitiveNames() {
		if strings.HasPrefix(primitive, name+".") {
			return true
		}
	}
	return false
}

// hostType resolves a type in the named entry of the Env, and aborts if it is faulty.
func (l *lowerer) hostType(field, name string, written types.Type) (a *Annotation) {
	if l.remembered.schemes[written] {
		a = l.annotations.new()
		a.Type = written
		return a
	}
	if a := l.resolved(written); a != nil {
		return a
	}
	declaration := &term.External{Name: name, Type: written}
	errs := term.Errors(term.ValidateStructure(l.Context(), &term.Program{Decls: []term.Decl{declaration}}, l.Budget.Limits))
	if errs == nil {
		user := l.decl
		l.decl = &Decl{}
		l.aside(false, func() { a = l.resolve(written, declaration) })
		errs, l.decl = l.decl.Errs, user
	}
	if errs != nil {
		abortIn(field, name, errs[0])
	}
	l.remember(written, a)
	return a
}

func abortIn(field, name string, err *term.Error) {
	err.Message = "in Env." + field + "[" + strconv.Quote(name) + "]: " + err.Message
	budget.Abort(err)
}

func (l *lowerer) outsideType(name string) *typeName {
	if arity, ok := l.env.Types[name]; ok && !l.scope.foreign && primitiveTypes[name] == nil {
		if arity < 0 || arity > l.Budget.Limits.TypeSize {
			abortIn("Types", name, term.Errorf(term.SyntaxError, term.Span{}, "the number of arguments is negative, or too large"))
		}
		if l.host.types[name] == nil {
			d := &Data{Name: name, Host: true, Covariant: make([]bool, arity)}
			for i := range arity {
				d.Params = append(d.Params, "t"+strconv.Itoa(i))
			}
			put(&l.program.Types, name, d)
			put(&l.host.types, name, &typeName{data: d})
			l.hostConstructors(d)
		}
		return l.host.types[name]
	}
	if short, ok := longNames[name]; ok {
		name = short
	}
	if t := primitiveTypes[name]; t != nil {
		return t
	}
	return l.builtins().types[name]
}

// hostConstructors gives a type of the host its constructors, in the order of their names.
func (l *lowerer) hostConstructors(d *Data) {
	l.Spend(len(l.env.Constructors))
	var names []string
	for name, c := range l.env.Constructors {
		if result, ok := c.Result.(*types.Con); ok && result != nil && result.Name == d.Name {
			names = append(names, name)
		}
	}
	slices.Sort(names)
	for tag, name := range names {
		op := l.hostConstructor(name)
		op.Data, op.Tag = d, tag
		d.Constructors, d.Mutable = append(d.Constructors, op), d.Mutable || op.mutable
	}
}

func (l *lowerer) hostConstructor(name string) *Op {
	if op := l.host.constructors[name]; op != nil {
		return op
	}
	op := &Op{Kind: Construct, Name: name, Rule: "T-Data", Value: true}
	put(&l.host.constructors, name, op)
	declared := l.env.Constructors[name]
	result := l.hostType("Constructors", name, declared.Result)
	op.Result, op.mutable = result.Type, result.mutable
	inResult := types.FreeVars(op.Result)
	for _, written := range declared.Args {
		arg := l.hostType("Constructors", name, written)
		for _, v := range types.FreeVars(arg.Type) {
			if !slices.Contains(inResult, v) {
				abortIn("Constructors", name, term.Errorf(term.SyntaxError, term.Span{}, "%s occurs in an argument and not in the result", &v))
			}
		}
		op.Operands, op.mutable = append(op.Operands, Operand{arg.Type, Argument}), op.mutable || arg.mutable
	}
	return op
}

// constructorNamed returns a constructor or exception, or reports it and returns nil.
func (l *lowerer) constructorNamed(name string, at term.Node) *Op {
	if name == term.Cons {
		return consOp
	}
	l.Spend(len(l.scope.layers))
	op, outside := find(l.scope, name, constructors, 0)
	if _, ok := l.env.Constructors[outside]; ok && outside != "" && !l.scope.foreign {
		op = l.hostConstructor(outside)
	} else if outside != "" {
		op = l.builtins().constructors[withoutHome(outside)]
	}
	if op == nil {
		l.unbound(term.UnboundConstructor, at, name, "the constructor %s is not declared",
			namesIn(l.scope, constructors), maps.Keys(l.env.Constructors), maps.Keys(l.builtins().constructors))
	}
	return op
}
