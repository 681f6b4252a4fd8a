package syntax_test

import (
	"math"
	"math/big"

	"pgregory.net/rapid"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// host declares a constructor of each arity that prints differently.
var host = &term.Env{
	Types: map[string]int{"set": 0, "map": 2},
	Constructors: map[string]term.Constructor{
		"Leaf": {Result: &types.Con{Name: "set"}},
		"One":  {Args: []types.Type{types.Int()}, Result: &types.Con{Name: "set"}},
		"Two":  {Args: []types.Type{types.Int(), types.Int()}, Result: &types.Con{Name: "set"}},
	},
}

// trees draws every form of the language in every place, well typed or not.
type trees struct{ *rapid.T }

func pick[T any](g trees, choices ...T) T { return rapid.SampledFrom(choices).Draw(g.T, "") }

// form chooses among n forms, or among the first few, the leaves, at depth 0.
func (g trees) form(depth, leaves, n int) int {
	if depth <= 0 {
		n = leaves
	}
	// Small numbers are drawn most often, and would make most trees leaves.
	return int(rapid.Uint32().Draw(g.T, "") % uint32(n))
}

func several[T any](g trees, least, depth int, one func(int) T) []T {
	list := make([]T, least+pick(g, 0, 1, 2))
	for i := range list {
		list[i] = one(depth)
	}
	return list
}

func (g trees) name() string {
	return pick(g, "x", "f", "y'", "_z", "été", "+", "*", "-", "mod", "&&", "~-", "!", "**", "--", ":=", "or", "|>", "*.")
}

func (g trees) label() string { return pick(g, "a", "b'", "M.c") }

func (g trees) literal() interface {
	term.Term
	term.Pattern
} {
	switch g.form(1, 0, 6) {
	case 4:
		return &term.Char{Value: pick(g, '\'', '"', '\\', rapid.Byte().Draw(g.T, ""))}
	case 5:
		return &term.Float{Value: pick(g, 1, -0.5, math.Inf(-1), rapid.Float64().Draw(g.T, ""))}
	case 0:
		n := big.NewInt(pick[int64](g, 0, 7, -1))
		return &term.Int{Value: n.Lsh(n, pick[uint](g, 0, 70))}
	case 1:
		return &term.Bool{Value: pick(g, false, true)}
	case 2:
		return &term.String{Value: pick(g, "", "(*", "\"\\\r\n", "é\u200b", string(rapid.SliceOf(rapid.Byte()).Draw(g.T, "")))}
	}
	return &term.Unit{}
}

func (g trees) term(depth int) term.Term {
	var at term.At
	sub := func() term.Term { return g.term(depth - 1) }
	switch g.form(depth, 2, 33) {
	case 0:
		return at.Var(pick(g, g.name(), "Array.get", "Array.set", "List.hd"))
	case 1:
		return g.literal()
	case 2:
		return &term.Lambda{Param: g.pattern(depth - 1), Body: sub()}
	case 3:
		return &term.Function{Cases: several(g, 1, depth-1, g.oneCase)}
	case 4:
		return at.Apply(sub(), sub())
	case 5, 6:
		return at.Call(pick(g, "+", "-", "*", "/", "mod", "=", "<>", "<", ">=", "==", "!=", "Array.get", "String.get",
			"+.", "-.", "**", "lsl", "land", "%", "@", "^", "|>", "=>", "--", "&", "or", ":=", "&&"), sub(), sub())
	case 7:
		return at.Call(pick(g, term.Negate, "~-.", "~+", "!", "!!"), sub())
	case 8:
		return at.Call("Array.set", sub(), sub(), sub())
	case 9:
		return &term.Let{Rec: pick(g, false, true), Bindings: several(g, 1, depth-1, g.binding), Body: sub()}
	case 10:
		return at.If(sub(), sub(), nil)
	case 11:
		return at.If(sub(), sub(), sub())
	case 12:
		return pick[term.Term](g, &term.And{Left: sub(), Right: sub()}, &term.Or{Left: sub(), Right: sub()})
	case 13:
		return &term.Match{Subject: sub(), Cases: several(g, 1, depth-1, g.oneCase)}
	case 14:
		return &term.Tuple{Elems: several(g, 2, depth-1, g.term)}
	case 15:
		return &term.List{Elems: several(g, 0, depth-1, g.term)}
	case 16:
		name, args := constructed(g, depth-1, g.term)
		return &term.Construct{Name: name, Args: args}
	case 17:
		return &term.Seq{First: sub(), Second: sub()}
	case 18:
		return &term.Assert{Cond: sub()}
	case 19:
		return &term.Annotated{Term: sub(), Type: g.typ(depth - 1)}
	case 20:
		return &term.Array{Elems: several(g, 0, depth-1, g.term)}
	case 21:
		return &term.Try{Body: sub(), Cases: several(g, 1, depth-1, g.oneCase)}
	case 22:
		return at.While(sub(), sub())
	case 23:
		return &term.For{Index: &term.VarPattern{Name: "i"}, From: sub(), To: sub(), Down: pick(g, false, true), Body: sub()}
	case 24:
		return &term.LetOpen{Module: pick(g, "M", "M.N"), Body: sub()}
	case 25:
		return at.Record(several(g, 0, depth-1, g.fieldValue)...)
	case 26:
		return &term.Record{Base: sub(), Fields: several(g, 1, depth-1, g.fieldValue)}
	case 27:
		return at.Field(sub(), g.label())
	case 28:
		return &term.SetField{Record: sub(), Label: g.label(), Value: sub()}
	case 29:
		return &term.AddField{Record: sub(), Label: g.label(), Value: sub()}
	case 30:
		return &term.RemoveField{Record: sub(), Label: g.label()}
	case 31:
		handler := &term.Case{Pattern: &term.ExceptionPattern{Pattern: g.pattern(depth - 1)}, Body: sub()}
		return &term.Match{Subject: sub(), Cases: []*term.Case{handler}}
	}
	return &term.Construct{Name: term.Cons, Args: []term.Term{sub(), sub()}}
}

func (g trees) fieldValue(depth int) *term.FieldValue {
	return &term.FieldValue{Label: g.label(), Value: g.term(depth)}
}

func (g trees) fieldPattern(depth int) *term.FieldPattern {
	return &term.FieldPattern{Label: g.label(), Pattern: g.pattern(depth)}
}

func constructed[T any](g trees, depth int, one func(int) T) (name string, args []T) {
	name = pick(g, term.Cons, "Leaf", "One", "Two", "None", "M.Some")
	if name == "M.Some" {
		return name, []T{one(depth)}
	}
	c, _ := host.Constructor(name)
	for range c.Args {
		args = append(args, one(depth))
	}
	return name, args
}

func (g trees) oneCase(depth int) *term.Case {
	c := &term.Case{Pattern: g.pattern(depth), Body: g.term(depth)}
	if pick(g, false, true) {
		c.Guard = g.term(depth)
	}
	return c
}

func (g trees) binding(depth int) *term.Binding {
	if pick(g, false, false, false, true) {
		scheme := types.Scheme{Vars: pick(g, []string{"a"}, []string{"a", "b1"}), Type: g.typ(depth)}
		return &term.Binding{Pattern: &term.SchemePattern{Name: &term.VarPattern{Name: g.name()}, Scheme: scheme}, Value: g.term(depth)}
	}
	return &term.Binding{Pattern: g.pattern(pick(g, 0, depth)), Value: g.term(depth)}
}

func (g trees) pattern(depth int) term.Pattern {
	switch g.form(depth, 3, 12) {
	case 0:
		return &term.VarPattern{Name: g.name()}
	case 1:
		return &term.WildPattern{}
	case 2:
		return g.literal()
	case 3:
		return &term.TuplePattern{Elems: several(g, 2, depth-1, g.pattern)}
	case 4:
		return &term.ListPattern{Elems: several(g, 0, depth-1, g.pattern)}
	case 5:
		name, args := constructed(g, depth-1, g.pattern)
		return &term.ConstructPattern{Name: name, Args: args}
	case 6:
		return &term.OrPattern{Left: g.pattern(depth - 1), Right: g.pattern(depth - 1)}
	case 7:
		return &term.AliasPattern{Pattern: g.pattern(depth - 1), Name: g.name()}
	case 8:
		return &term.ArrayPattern{Elems: several(g, 0, depth-1, g.pattern)}
	case 9:
		return &term.RangePattern{Low: pick[byte](g, 0, '.'), High: pick[byte](g, 'z', 255)}
	case 10:
		return &term.RecordPattern{Fields: several(g, 0, depth-1, g.fieldPattern)}
	}
	return &term.AnnotatedPattern{Pattern: g.pattern(depth - 1), Type: g.typ(depth - 1)}
}

func (g trees) typ(depth int) types.Type {
	switch g.form(depth, 2, 10) {
	case 0:
		return pick[types.Type](g, types.Int(), types.Bool(), types.Dyn{}, &types.Con{Name: pick(g, "set", "String.t", "t/2", "A.B.t/3")})
	case 1:
		return &types.Var{Name: pick(g, "a", "b1", "_weak1", "α"), Sequence: pick(g, false, true)}
	case 2:
		return &types.Con{Name: pick(g, "list", "M.t", "t/2"), Args: []types.Type{g.typ(depth - 1)}}
	case 3:
		return &types.Con{Name: "map", Args: []types.Type{g.typ(depth - 1), g.typ(depth - 1)}}
	case 4:
		return &types.Con{Name: types.TupleName, Args: several(g, 2, depth-1, g.typ)}
	case 5:
		return types.Intersect(several(g, 2, depth-1, g.typ)...)
	case 6:
		return &types.Refined{Name: pick(g, "v", "w"), Base: pick(g, types.Int(), types.Array(g.typ(depth-1))), Predicate: g.predicate(depth - 1)}
	case 7:
		field := func(depth int) types.Field { return types.Field{Label: pick(g, "a", "v"), Type: g.typ(depth)} }
		return &types.Record{Fields: several(g, 0, depth-1, field), Row: pick(g, nil, &types.Var{Name: "r"})}
	case 8:
		return &types.Raises{Type: g.typ(depth - 1), Exceptions: several(g, 0, 0, func(int) string { return pick(g, "E", "M.F", "E/2", "_") })}
	}
	return &types.Arrow{Param: pick(g, "", "k"), Domain: g.typ(depth - 1), Result: g.typ(depth - 1)}
}

func (g trees) predicate(depth int) *smt.Term {
	switch g.form(depth, 2, 6) {
	case 0:
		return pick(g, smt.Bool(true), smt.Var("p", smt.BoolSort))
	case 1, 2:
		return pick(g, smt.Eq, smt.Ne, smt.Lt, smt.Le, smt.Gt, smt.Ge)(g.number(depth), g.number(depth))
	case 3:
		return smt.Not(g.predicate(depth - 1))
	case 4:
		return pick(g, smt.And, smt.Or)(several(g, 2, depth-1, g.predicate)...)
	}
	return pick(g, smt.Implies, smt.Iff)(g.predicate(depth-1), g.predicate(depth-1))
}

func (g trees) number(depth int) *smt.Term {
	switch g.form(depth, 1, 5) {
	case 0:
		v := smt.Var("v", smt.IntSort)
		return pick(g, v, smt.Int(2), smt.Int(-3), smt.Apply(pick(g, types.Len, "M.size", "fst"), smt.IntSort, v), smt.Var(pick(g, "[]", "M.Leaf"), smt.IntSort))
	case 1:
		return smt.Neg(g.number(depth - 1))
	case 2:
		return smt.Add(several(g, 2, depth-1, g.number)...)
	case 3:
		return smt.Ite(g.predicate(depth-1), g.number(depth-1), g.number(depth-1))
	}
	return pick(g, smt.Sub, smt.Mul, smt.Div, smt.Mod)(g.number(depth-1), g.number(depth-1))
}

func (g trees) decl(depth int) term.Decl {
	switch g.form(depth, 5, 9) {
	case 0:
		return &term.Definition{Rec: pick(g, false, true), Bindings: several(g, 1, depth, g.binding)}
	case 1:
		return &term.Signature{Name: g.name(), Type: g.typ(depth)}
	case 2:
		return &term.External{Name: g.name(), Type: g.typ(depth)}
	case 3:
		return &term.Qualifiers{Predicates: several(g, 0, depth, g.predicate)}
	case 5:
		return &term.TypeDefinition{NonRec: pick(g, false, true), Types: several(g, 1, depth, g.typeDecl)}
	case 6:
		return &term.Exception{Name: "E", Args: several(g, 0, depth, g.typ)}
	case 7:
		return &term.Module{Name: "M", Decls: several(g, 0, depth-1, g.decl)}
	case 8:
		return pick[term.Decl](g, &term.Open{Module: "M.N"}, &term.Module{Name: "M", Alias: "List"})
	}
	return &term.Expression{Term: g.term(depth)}
}

func (g trees) typeDecl(depth int) *term.TypeDecl {
	d := &term.TypeDecl{Name: "t", Params: several(g, 0, 0, func(int) string { return "a" })}
	switch g.form(1, 0, 4) {
	case 0:
		d.Alias = g.typ(depth)
	case 1:
		d.Constructors = several(g, 1, depth-1, func(depth int) *term.ConstructorDecl {
			return &term.ConstructorDecl{Name: pick(g, "A", "Int"), Args: several(g, 0, depth, g.typ)}
		})
	case 2:
		d.Fields = several(g, 1, depth-1, func(depth int) *term.FieldDecl {
			return &term.FieldDecl{Label: "v", Mutable: pick(g, false, true), Type: g.typ(depth)}
		})
	}
	return d
}
