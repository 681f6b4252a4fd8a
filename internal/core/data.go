// A declared type or exception has its qualified name as its identity, with /2,
// /3 and so on after it if that is taken. An abbreviation has none: it is
// expanded wherever it is used.

package core

import (
	"maps"
	"slices"
	"strconv"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A Data is a declared type: a variant, a record, or an abstract type.
type Data struct {
	term.Span
	Name   string
	Params []string
	// Covariant says of each parameter that no value of it can be stored in a
	// value of the type, or passed to one.
	Covariant []bool
	// Constructors are in the order of their declaration, and a host's in that of
	// their names. Open is set for exn, which may have others.
	Constructors []*Op
	Open         bool
	Fields       []Field
	// Names is as in an [Annotation], for the types of its constructors and fields.
	Names map[string]*Binder
	// Mutable is set if its values may hold mutable state, whatever its arguments are.
	Mutable bool
	// Host is set for a type of the Env. Builtin is the usual name of a built-in one.
	Host    bool
	Builtin string

	index      map[string]int // of Fields, by label
	predefined int            // the number of Constructors of exn that are built in
}

// A Field is one field of a declared record. Its type is in the record's Params.
type Field struct {
	Label       string
	Mutable     bool
	Type        types.Type
	Declaration *term.FieldDecl
}

// Type returns the type applied to its own parameters.
func (d *Data) Type() types.Type {
	t := &types.Con{Name: d.Name}
	for _, name := range d.Params {
		t.Args = append(t.Args, &types.Var{Name: name})
	}
	return t
}

// FieldIndex returns the place of a label in Fields, or -1.
func (d *Data) FieldIndex(label string) int {
	if i, ok := d.index[label]; ok {
		return i
	}
	return -1
}

// Covariant reports whether the i-th argument of a type constructor is covariant,
// in the sense of [Data.Covariant].
func (p *Program) Covariant(name string, i int) bool {
	if d := p.Types[name]; d != nil {
		return i < len(d.Covariant) && d.Covariant[i]
	}
	return name == types.ListName || name == types.TupleName
}

// A typeName is a Data or an abbreviation.
type typeName struct {
	data *Data
	decl *term.TypeDecl
	// For an abbreviation, expansion is nil until it has been resolved.
	expansion *expansion
	resolving bool
}

func (t *typeName) params() []string {
	if t.data != nil {
		return t.data.Params
	}
	return t.decl.Params
}

// An owner is a record that has some label, with the one that had it before.
type owner struct {
	data    *Data
	earlier *owner
}

func (l *lowerer) identity(name string) string {
	if l.scope.foreign {
		name = l.builtinIdentity(name)
	}
	name = l.scope.prefix + name
	if l.scope.foreign && keepsName(name) {
		return name // even if the program declared its own before this one was needed
	}
	count := l.taken[name] + 1
	_, hostType := l.env.Types[name]
	_, hostConstructor := l.env.Constructors[name]
	if count == 1 && (hostType || hostConstructor || !l.scope.foreign && (keepsName(name) || IsLongName(name))) {
		count++
	}
	if put(&l.taken, name, count); count > 1 {
		return name + "/" + strconv.Itoa(count)
	}
	return name
}

func (l *lowerer) typeDefinition(group *term.TypeDefinition) {
	names := make([]*typeName, len(group.Types))
	var datas []*Data
	for i, decl := range group.Types {
		if names[i] = (&typeName{decl: decl}); decl.Alias == nil {
			d := &Data{Span: decl.Span, Name: l.identity(decl.Name), Params: decl.Params}
			if l.scope.foreign {
				d.Builtin = decl.Name
			}
			d.Covariant = slices.Repeat([]bool{decl.Constructors != nil || decl.Fields != nil}, len(d.Params))
			put(&l.program.Types, d.Name, d)
			names[i].data, datas = d, append(datas, d)
		}
	}
	publish := func() {
		for _, name := range names {
			declare(l.scope, typeNames, name.decl.Name, name)
		}
	}
	if !group.NonRec {
		publish()
	}
	mutable := false
	for _, name := range slices.Backward(names) { // a constructor or label that two of them have is the first's
		if name.data != nil {
			mutable = l.members(name.data, name.decl) || mutable
		}
	}
	for _, d := range datas {
		d.Mutable = mutable
	}
	for _, name := range names {
		if name.data == nil {
			expansion := l.expand(name)
			expansion.mutable = expansion.mutable || mutable
		}
	}
	publish()
	l.variance(datas)
}

// members declares the constructors or fields of d, and reports whether they hold state.
func (l *lowerer) members(d *Data, decl *term.TypeDecl) (mutable bool) {
	r := l.declaring(decl, decl.Params)
	result := d.Type()
	for _, c := range decl.Constructors {
		r.at = c
		declare(l.scope, constructors, c.Name, r.constructor(l.scope.prefix+c.Name, c.Args, d, result))
	}
	for i, f := range decl.Fields {
		r.at = f
		d.Fields, mutable = append(d.Fields, Field{f.Label, f.Mutable, r.whole(f.Type), f}), mutable || f.Mutable
		put(&d.index, f.Label, i)
		earlier, _ := find(l.scope, f.Label, labels, 0)
		declare(l.scope, labels, f.Label, &owner{d, earlier})
	}
	d.Names = r.Names
	return mutable || r.mutable
}

func (r *resolver) constructor(name string, args []types.Type, d *Data, result types.Type) *Op {
	op := &Op{Kind: Construct, Name: name, Rule: "T-Data", Result: result, Value: true, Data: d, Tag: len(d.Constructors)}
	if !r.scope.foreign {
		op.Declaration = r.at
	}
	for _, arg := range args {
		op.Operands = append(op.Operands, Operand{r.whole(arg), Argument})
	}
	d.Constructors = append(d.Constructors, op)
	return op
}

func (l *lowerer) exception(e *term.Exception) {
	exn, r := l.builtins().types["exn"].data, l.declaring(e, nil)
	op := r.constructor(l.identity(e.Name), e.Args, exn, exn.Type())
	op.mutable = r.mutable
	for name, b := range maps.All(r.Names) {
		put(&exn.Names, name, b)
	}
	declare(l.scope, constructors, e.Name, op)
}

// Exception returns the built-in exception that has the given name unless something
// hides it. It is nil if the program uses no built-in type or exception.
func (p *Program) Exception(name string) *Op {
	exn := p.Builtin("exn")
	if exn == nil {
		return nil
	}
	// The built-in ones come first.
	i := slices.IndexFunc(exn.Constructors, func(op *Op) bool { return op.Name == name || op.Name == longName(name) })
	if i < 0 {
		return nil
	}
	return exn.Constructors[i]
}

// Exceptions returns those that the program declares.
func (p *Program) Exceptions() []*Op {
	if exn := p.Builtin("exn"); exn != nil {
		return exn.Constructors[exn.predefined:]
	}
	return nil
}

// variance finds the greatest solution for a group's Covariant flags.
func (l *lowerer) variance(group []*Data) {
	for changed := true; changed; {
		changed = false
		for _, d := range group {
			if !slices.Contains(d.Covariant, true) {
				continue
			}
			stored := map[string]bool{}
			for _, c := range d.Constructors {
				for _, operand := range c.Operands {
					l.stored(operand.Type, false, stored)
				}
			}
			for _, f := range d.Fields {
				l.stored(f.Type, f.Mutable, stored)
			}
			for i, name := range d.Params {
				if d.Covariant[i] && stored[name] {
					d.Covariant[i], changed = false, true
				}
			}
		}
	}
}

// stored adds to found the variables of t that are not in a covariant place.
func (l *lowerer) stored(t types.Type, inside bool, found map[string]bool) {
	l.Enter()
	switch t := t.(type) {
	case *types.Var:
		found[t.Name] = found[t.Name] || inside
	case *types.Arrow:
		l.stored(t.Domain, true, found)
		l.stored(t.Result, inside, found)
	case *types.Con:
		for i, arg := range t.Args {
			l.stored(arg, inside || !l.program.Covariant(t.Name, i), found)
		}
	default:
		mapParts(t, func(part types.Type) types.Type {
			l.stored(part, inside, found)
			return part
		})
	}
	l.Leave()
}
