package term

import (
	"iter"

	"github.com/meettypes/meet/types"
)

// An Env holds what a host language adds to the built-in one. A nil *Env adds
// nothing. Engines only read it, so one Env can serve many goroutines.
type Env struct {
	// Types gives the number of arguments of each of the host's base types and
	// type constructors.
	Types map[string]int
	// Primitives gives each primitive's scheme: a type whose variables are all
	// quantified. The liquid engine trusts its refinements, and the others
	// ignore them. A primitive hides a name of the prelude.
	Primitives map[string]types.Type
	// Constructors declares the names that a [Construct] and a
	// [ConstructPattern] may use.
	Constructors map[string]Constructor
	// Functions declares the uninterpreted functions that refinements may
	// apply, each with a first-order type such as set -> int -> bool.
	Functions map[string]types.Type
	// NoPrelude hides the prelude, operators included.
	NoPrelude bool
	// Library has the names that neither the program, the host nor the prelude
	// has. Package stdlib provides OCaml's.
	Library Library
	// Closed makes a free name an error in the rank-2 engines, as it always is
	// in the others.
	Closed bool
	// State says whether the rank-2 engines take mutable state.
	State State
	// Eager has the gradual engine type each call of one of the Primitives from its
	// arguments alone, as Java, C++ and CEL do. The call must give all the arguments. It
	// has one type, with dyn where the overloads that may fit disagree, or else fails
	// with [NoMember], whose Expected is a function of the arguments' types.
	Eager bool
}

// A State is the rank-2 engines' switch for mutable state. Intersections over
// state are sound only if nothing but a syntactic value is copied or generalised.
type State uint8

// The positions of the switch.
const (
	// Stateless copies and generalises any term, and refuses arrays, references
	// and mutable fields. The host's primitives must expose no state.
	Stateless State = iota
	// Stateful copies and generalises only syntactic values.
	Stateful
	// StatefulIfUsed is Stateful for a program that has arrays, references or
	// mutable fields, and otherwise Stateless.
	StatefulIfUsed
)

// A Library is a set of names that a program pays for only when it uses them.
// Its methods must be safe for concurrent use.
type Library interface {
	// Lookup returns the value that has a qualified name, such as List.map, or nil.
	Lookup(name string) *LibraryValue
	// Names returns all its names, from which a misspelt one gets a suggestion.
	Names() iter.Seq[string]
	// HasModule reports whether the library has a module of that name.
	HasModule(name string) bool
	// Lacks reports whether programs may expect a name, or a module, that the
	// library does not have. Using it is unsupported, rather than ill typed.
	Lacks(name string) bool
}

// A LibraryValue is one name of a [Library].
type LibraryValue struct {
	// Type is its scheme, in the built-in types.
	Type types.Type
	// Source returns its definition, which binds the qualified name, and whose
	// free names are the qualified ones of the library and those of the prelude.
	// It returns the same tree each time. Source is nil for a true primitive.
	Source func() *Definition
	// Format is set, in place of the other fields, for a function such as
	// Printf.sprintf, whose first argument must be a string literal. It returns
	// what the function is once it has that argument. The definition of the
	// result binds one name.
	Format func(format string) (*LibraryValue, error)
}

// A Constructor builds a value of type Result from arguments of types Args.
// Its type variables are quantified, and those of Args all occur in Result.
type Constructor struct {
	Args   []types.Type
	Result types.Type
}

// Primitive returns the scheme of a primitive of the host or the prelude, and
// nil if there is none of that name. The prelude's schemes have no refinements.
func (e *Env) Primitive(name string) types.Type {
	if e != nil {
		if t, ok := e.Primitives[name]; ok || e.NoPrelude {
			return t
		}
	}
	return prelude[name]
}

// PrimitiveNames returns the names for which [Env.Primitive] has a scheme, in no order.
func (e *Env) PrimitiveNames() iter.Seq[string] {
	var host Env
	if e != nil {
		host = *e
	}
	return func(yield func(string) bool) {
		for name := range host.Primitives {
			if !yield(name) {
				return
			}
		}
		for name := range prelude {
			if _, hidden := host.Primitives[name]; !hidden && !host.NoPrelude && !yield(name) {
				return
			}
		}
	}
}

// Constructor returns [Cons] or a constructor of the host.
func (e *Env) Constructor(name string) (Constructor, bool) {
	if name == Cons {
		return cons, true
	}
	if e == nil {
		return Constructor{}, false
	}
	c, ok := e.Constructors[name]
	return c, ok
}

// Negate is the prelude's name for the unary minus, as in OCaml.
const Negate = "~-"

var prelude, cons = func() (map[string]types.Type, Constructor) {
	var a, b types.Type = &types.Var{Name: "a"}, &types.Var{Name: "b"}
	fn, integer, boolean, unit := types.Func, types.Int(), types.Bool(), types.Unit()
	table := map[string]types.Type{
		"not":           fn(boolean, boolean),
		"fst":           fn(types.Tuple(a, b), a),
		"snd":           fn(types.Tuple(a, b), b),
		"ignore":        fn(a, unit),
		"failwith":      fn(types.String(), a),
		"fix":           fn(fn(fn(a, b), a, b), a, b),
		"print_int":     fn(integer, unit),
		"print_string":  fn(types.String(), unit),
		"print_newline": fn(unit, unit),
		"read_int":      fn(unit, integer),
		"Random.bool":   fn(unit, boolean),
		"List.length":   fn(types.List(a), integer),
		"List.hd":       fn(types.List(a), a),
		"List.tl":       fn(types.List(a), types.List(a)),
		"Array.make":    fn(integer, a, types.Array(a)),
		"Array.get":     fn(types.Array(a), integer, a),
		"Array.set":     fn(types.Array(a), integer, a, unit),
		"Array.length":  fn(types.Array(a), integer),
	}
	share := func(t types.Type, names ...string) {
		for _, name := range names {
			table[name] = t
		}
	}
	share(fn(integer, integer), Negate, "abs", "succ", "pred", "Random.int")
	share(fn(integer, integer, integer), "+", "-", "*", "/", "mod")
	share(fn(a, a, boolean), "=", "<>", "==", "!=", "<", "<=", ">", ">=")
	share(fn(boolean, boolean, boolean), "&&", "||")
	share(fn(a, a, a), "min", "max")
	return table, Constructor{Args: []types.Type{a, types.List(a)}, Result: types.List(a)}
}()
