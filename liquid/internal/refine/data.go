package refine

// Strings and the host's constructors, whose values are keys. The function tag
// tells apart the keys of different literals and of different constructors.

import (
	"encoding/hex"
	"maps"
	"math/big"
	"slices"
	"strconv"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

// ConstantMark begins the name of a variable that means the same everywhere.
const ConstantMark = "$"

func tag(key *smt.Term) *smt.Term { return smt.Apply(ConstantMark+"tag", smt.IntSort, key) }

// Constant returns the variable that stands for the named constant.
func Constant(name string, sort smt.Sort) *smt.Term {
	return smt.Var(ConstantMark+hex.EncodeToString([]byte(name)), sort)
}

// String returns a string literal, and a fact that sets it apart from others.
// Literals that share their first bytes may or may not be equal.
func String(s string) (*Base, *smt.Term) {
	key := Constant(strconv.Quote(s), smt.IntSort)
	number := new(big.Int).SetBytes([]byte("\x01" + s[:min(len(s), 64)]))
	fact := smt.Eq(smt.Apply(ConstantMark+"text", smt.IntSort, key), smt.BigInt(number))
	return &Base{Name: StringName, Term: key}, fact
}

// A Variant is one constructor of a host's type.
type Variant struct {
	TypeName string
	Params   []string // the type's variables
	Fields   Type     // a tuple
	index    int
	count    int
}

// siblings returns the names of the constructors of a type, in order.
func siblings(env *term.Env, typeName string) []string {
	if env == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Sorted(maps.Keys(env.Constructors)), func(name string) bool {
		result, ok := env.Constructors[name].Result.(*types.Con)
		return !ok || result.Name != typeName
	})
}

// Variant reads the host's constructor of that name.
func (r Reader) Variant(name string, at term.Span) Variant {
	c, _ := r.Env.Constructor(name)
	result, ok := c.Result.(*types.Con)
	if ok {
		_, ok = r.Env.Types[result.Name]
	}
	var params []string
	for i := 0; ok && i < len(result.Args); i++ {
		var v *types.Var
		if v, ok = result.Args[i].(*types.Var); ok {
			ok, params = !slices.Contains(params, v.Name), append(params, v.Name)
		}
	}
	if !ok {
		budget.Abort(term.Errorf(term.UnsupportedError, at,
			"the liquid engine needs the constructor %s to build a host's type at distinct variables, not %s", name, c.Result))
	}
	all := siblings(r.Env, result.Name)
	fields := r.Scheme(&types.Con{Name: types.TupleName, Args: c.Args}, at, func(string) Value { return nil })
	return Variant{result.Name, params, fields.Type, slices.Index(all, name), len(all)}
}

// Built returns the formula that says that this constructor built the value
// with the given key. Exactly one of a type's constructors built each value.
func (v Variant) Built(key *smt.Term) *smt.Term {
	t, i := tag(key), smt.Int(int64(v.index))
	return logic.And(
		logic.Or(smt.Bool(v.index == 0), smt.Ge(t, i)),
		logic.Or(smt.Bool(v.index == v.count-1), smt.Le(t, i)))
}

// Instances pairs a scheme's variables with their instances. It returns nil
// unless there are as many of each.
func Instances(vars []string, ts []Type) map[string]Type {
	if len(vars) != len(ts) {
		return nil
	}
	instances := map[string]Type{}
	for i, name := range vars {
		instances[name] = ts[i]
	}
	return instances
}

// Contents is what a value may hold, as far as comparing it is concerned.
type Contents struct {
	Functions bool     // comparing them fails
	Arrays    bool     // comparing them twice can give two answers
	Vars      []string // type variables, which may stand for either
}

// ContentsOf returns what the values may hold.
func ContentsOf(b *budget.Budget, env *term.Env, vs ...Value) Contents {
	var c Contents
	seen := map[string]bool{}
	var declared func(t types.Type)
	named := func(name string) {
		c.Arrays = c.Arrays || name == types.ArrayName
		if !seen[name] {
			seen[name] = true
			for _, sibling := range siblings(env, name) {
				declared(&types.Con{Name: types.TupleName, Args: env.Constructors[sibling].Args})
			}
		}
	}
	declared = func(t types.Type) {
		switch t := t.(type) {
		case *types.Con:
			named(t.Name)
			for _, a := range t.Args {
				declared(a)
			}
		case *types.Refined:
			declared(t.Base)
		case *types.Intersection:
			declared(t.Members[0])
		case *types.Arrow:
			c.Functions = true
		}
	}
	for todo := slices.Clone(vs); len(todo) > 0; {
		b.Spend(1)
		v := todo[len(todo)-1]
		todo = todo[:len(todo)-1]
		switch v := v.(type) {
		case *Base:
			if v.Variable {
				c.Vars = append(c.Vars, v.Name)
			} else {
				named(v.Name)
			}
			for _, a := range v.Args {
				todo = append(todo, a.Value)
			}
		case *Tuple:
			todo = append(todo, v.Elems...)
		case *List:
			todo = append(todo, v.Elem.Value)
		case *Cons:
			todo = append(todo, v.Head, v.Tail)
		case *Choice:
			todo = append(todo, v.Then, v.Else)
		case Never:
		default:
			c.Functions = true
		}
	}
	return c
}
