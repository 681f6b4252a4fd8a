package refine

// What is known of a whole program: its declared types, which are worked out when
// they are first met, and its string literals.

import (
	"slices"
	"strings"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// A Catalog has what a [Reader] needs of a whole program.
type Catalog struct {
	Program *core.Program
	// Top has the values of the names that declared types may mention.
	Top *Scope
	// Call, if not nil, gives the result of a function that a predicate applies.
	Call func(r Reader, f *core.Binder, args []Value) (Value, error)

	datatypes  map[string]*Datatype
	exceptions map[string]*Constructor
	literals   []string
	input      bool
}

// Datatype returns the declared type of that name, or nil.
func (r Reader) Datatype(name string) *Datatype {
	if d, ok := r.datatypes[name]; ok || r.Program.Types[name] == nil {
		return d
	}
	d := &Datatype{Data: r.Program.Types[name]}
	for i, fields := range fieldsOf(d.Data) {
		c := &Constructor{Of: d, Fields: fields, Refined: slices.ContainsFunc(fields, HasRefinement), index: i}
		if d.Constructors = append(d.Constructors, c); d.Fields == nil {
			c.Name = r.constructorName(d.Data, i)
		}
		if len(fields) == 0 {
			c.Tag, d.Constants = d.Constants, d.Constants+1
		}
	}
	next, all := d.Constants, []types.Type{}
	for _, c := range d.Constructors {
		if len(c.Fields) > 0 {
			c.Tag, next, all = next, next+1, append(all, c.Fields...)
		}
		for i, field := range c.Fields {
			reached, _ := r.reach(field)
			d.Recursive = d.Recursive || reached[name]
			if !reached[name] && !d.Open && !HasRefinement(field) && len(types.FreeVars(field)) == 0 {
				c.Own = append(c.Own, i)
			}
		}
	}
	_, d.contents = r.reach(d.Type())
	mentioned := types.FreeVars(all...)
	d.used = each(d.Params, func(name string) bool { return slices.Contains(mentioned, types.Var{Name: name}) })
	if d.Fields != nil {
		d.Labels = &Record{name, each(d.Fields, func(f core.Field) string { return f.Label }), d}
	}
	if !d.Recursive {
		d.Record = d.Labels
	}
	if r.datatypes == nil {
		r.datatypes = map[string]*Datatype{}
	}
	r.datatypes[name] = d
	return d
}

// constructorName returns the name of the i-th constructor of d. It refuses one
// of a host that builds only some instances of its type.
func (r Reader) constructorName(d *core.Data, i int) string {
	op := d.Constructors[i]
	if d.Host && hostParams(op) == nil {
		r.refuse(op)
	}
	return op.Name
}

func (r Reader) refuse(op *core.Op) {
	budget.Abort(term.Errorf(term.UnsupportedError, r.Budget.At,
		"the liquid engine needs the constructor %s to build a host's type at distinct variables, not %s", op.Name, op.Result))
}

// hostParams returns the substitution from the variables of a host's constructor
// to the parameters of its type, or nil if there is none.
func hostParams(op *core.Op) types.Substitution {
	s := types.Substitution{}
	for i, arg := range op.Result.(*types.Con).Args {
		v, ok := arg.(*types.Var)
		if !ok || s[*v] != nil {
			return nil
		}
		s[*v] = &types.Var{Name: op.Data.Params[i]}
	}
	return s
}

// fieldsOf returns the types of the fields of each constructor of d.
func fieldsOf(d *core.Data) [][]types.Type {
	if d.Fields != nil {
		return [][]types.Type{each(d.Fields, func(f core.Field) types.Type {
			if f.Mutable {
				return &types.Con{Name: CellName, Args: []types.Type{f.Type}}
			}
			return f.Type
		})}
	}
	return each(d.Constructors, func(op *core.Op) []types.Type {
		return each(op.Operands, func(o core.Operand) types.Type {
			if d.Host {
				return hostParams(op).Apply(o.Type)
			}
			return o.Type
		})
	})
}

// reach returns the declared types that a value of type t may contain, and what else it may.
func (r Reader) reach(t types.Type) (reached map[string]bool, holds Contents) {
	reached = map[string]bool{}
	for todo := []types.Type{t}; len(todo) > 0; {
		r.Budget.Spend(1)
		t, todo = todo[len(todo)-1], todo[:len(todo)-1]
		todo = append(todo, WrittenParts(t)...)
		_, function := t.(*types.Arrow)
		holds.Functions = holds.Functions || function
		con, ok := t.(*types.Con)
		if !ok || reached[con.Name] {
			continue
		}
		reached[con.Name], holds.Mutable = true, holds.Mutable || con.Name == types.ArrayName || con.Name == CellName
		if d := r.datatypes[con.Name]; d != nil && !d.Recursive { // it cannot lead back to what leads to it
			holds.include(d.contents)
		} else if d := r.Program.Types[con.Name]; d != nil {
			holds.Floats = holds.Floats || d.Builtin == "float"
			holds.Abstract = holds.Abstract || len(d.Params) > 0 && d.Constructors == nil && d.Fields == nil
			todo = append(todo, slices.Concat(fieldsOf(d)...)...)
		}
	}
	return reached, holds
}

// Constructor returns the one that a row of the core builds with.
func (r Reader) Constructor(op *core.Op) *Constructor {
	if op.Data == nil {
		r.refuse(op)
	}
	return r.Datatype(op.Data.Name).Constructors[op.Tag]
}

// Exception returns the exception with the given identity, or nil.
func (r Reader) Exception(identity string) *Constructor {
	if exn := r.Program.Builtin("exn"); exn != nil && r.exceptions == nil {
		r.exceptions = map[string]*Constructor{}
		for _, c := range r.Datatype(exn.Name).Constructors {
			r.exceptions[c.Name] = c
		}
	}
	return r.exceptions[identity]
}

// The messages of the prelude's exceptions.
const (
	NoHead  = "hd"
	NoTail  = "tl"
	NoIndex = "index out of bounds"
)

// survey finds the program's string literals, and whether it reads input.
func (r Reader) survey() {
	if r.literals != nil {
		return
	}
	r.literals = []string{"", NoHead, NoTail, NoIndex}
	for _, d := range r.Program.Decls {
		if _, module := d.Source.(*term.Module); module { // its declarations are the program's too
			continue
		}
		term.Inspect(d.Source, func(n term.Node) bool {
			switch n := n.(type) {
			case *term.String:
				r.literals = append(r.literals, n.Value)
			case *term.Var:
				r.input = r.input || strings.HasSuffix(n.Name, "read_int") || strings.HasSuffix(n.Name, "read_line")
			}
			return true
		})
	}
	slices.Sort(r.literals)
	r.literals = slices.Compact(r.literals)
}

// ReadsInput reports whether the program may.
func (r Reader) ReadsInput() bool {
	r.survey()
	return r.input
}

// Text returns the literal whose key that is, if it is one.
func (r Reader) Text(key *smt.Term) (string, bool) {
	r.survey()
	tag, ok := Tag(key).Int64()
	if !ok || !IsLiteral(key) || tag < 0 || tag/2 >= int64(len(r.literals)) {
		return "", false
	}
	return r.literals[tag/2], true
}

// Literal returns a string literal of the program.
func (r Reader) Literal(s string) *Base {
	r.survey()
	i, found := slices.BinarySearch(r.literals, s)
	if !found {
		budget.Abort(term.Errorf(term.UnprovedError, r.Budget.At, "%q is not a literal of the program", s))
	}
	return &Base{Name: StringName, Term: smt.Apply(textName, smt.IntSort, smt.Int(int64(2*i)), smt.Int(int64(len(s))))}
}
