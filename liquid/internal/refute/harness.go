// The harness is the program with a new main at its end, which calls the old one
// if the arguments are admitted. The tests of admission are put beside the
// signatures and annotations that ask for them, so that they see the same names.

package refute

import (
	"context"
	"maps"
	"slices"
	"strconv"

	"github.com/meettypes/meet/internal/shape"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/types"
)

const mainName = "main"

// A phase is how far a run has got.
type phase uint8

const (
	defining phase = iota
	admitting
	calling
)

type harness struct {
	program    *term.Program
	primitives map[string]eval.Primitive
	params     []types.Type // the shapes of main's arguments
	phase      phase

	// The literals of the program, each once.
	integers []eval.Value
	strings  []string
}

// A demand is a part of the program that may restrict main's arguments.
type demand struct {
	before    int // the declaration in whose scope it is
	signature types.Type
	value     term.Term
}

// at builds the harness's own terms, which have no position.
var at term.At

// hidden returns a name that no program can write.
func hidden(name string, n int) string { return "\x00" + name + strconv.Itoa(n) }

func newHarness(ctx context.Context, p *term.Program, info *shape.Info, config eval.Config) (*harness, error) {
	h := &harness{primitives: map[string]eval.Primitive{}}
	maps.Copy(h.primitives, config.Primitives)
	h.collectLiterals(p)
	demands := h.findMain(p, info)
	decls := slices.Clone(p.Decls)
	args := func() []term.Term {
		args := make([]term.Term, len(h.params))
		for i := range args {
			args[i] = at.Var(hidden("arg", i))
		}
		return args
	}
	var body term.Term = at.Unit()
	if len(h.params) > 0 {
		body = h.entering(calling, at.Call(mainName, args()...))
		// The demands run from last to first, so an insertion moves none to come.
		for i, d := range demands {
			test, globals := admission(d, len(h.params))
			if test == nil {
				continue
			}
			admits, err := compileTest(ctx, test)
			if err != nil {
				return nil, err
			}
			name := hidden("admits", i)
			decls = slices.Insert(decls, d.before, term.Decl(at.Define(name, at.Apply(h.constant(admits), globals...))))
			body = at.If(at.Call(name, args()...), body, at.Call(h.define(1, reject), at.Unit()))
		}
		body = h.entering(admitting, body)
		for i := range slices.Backward(h.params) {
			body = at.Lambda(hidden("arg", i), body)
		}
	}
	h.program = &term.Program{Decls: append(decls, at.Define(mainName, body))}
	return h, nil
}

// compileTest gives a test the prelude to itself, whatever the program hides.
func compileTest(ctx context.Context, test term.Term) (eval.Value, error) {
	lengths, err := preludeValues(ctx, "List.length", "Array.length")
	if err != nil {
		return eval.Value{}, err
	}
	length := eval.Primitive{Arity: 1, Func: func(args []eval.Value) (eval.Value, error) {
		if args[0].Kind() == eval.ListKind {
			return eval.Call(lengths[0], args[0], nil), nil
		}
		return eval.Call(lengths[1], args[0], nil), nil
	}}
	return eval.Config{Primitives: map[string]eval.Primitive{lengthName: length}}.Eval(ctx, test)
}

// preludeValues returns the named functions of the prelude.
func preludeValues(ctx context.Context, names ...string) ([]eval.Value, error) {
	list := &term.List{}
	for _, name := range names {
		list.Elems = append(list.Elems, at.Var(name))
	}
	values, err := eval.Config{}.Eval(ctx, list)
	return slices.Collect(values.Elems()), err
}

var errRejected = term.Errorf(term.TypeError, term.Span{}, "main does not admit the input")

func reject([]eval.Value) (eval.Value, error) { return eval.Value{}, errRejected }

// define adds a primitive, and returns its name.
func (h *harness) define(arity int, f func([]eval.Value) (eval.Value, error)) string {
	name := hidden("primitive", len(h.primitives))
	h.primitives[name] = eval.Primitive{Arity: arity, Func: f}
	return name
}

func (h *harness) constant(v eval.Value) term.Term {
	return at.Var(h.define(0, func([]eval.Value) (eval.Value, error) { return v, nil }))
}

// entering returns a term that notes the phase, and goes on as next.
func (h *harness) entering(p phase, next term.Term) term.Term {
	note := h.define(0, func([]eval.Value) (eval.Value, error) { h.phase = p; return eval.Unit(), nil })
	return &term.Seq{First: at.Var(note), Second: next}
}

// findMain sets h.params, and returns the demands on them from last to first.
// A main that is another name for a function has that function's annotations.
func (h *harness) findMain(p *term.Program, info *shape.Info) (demands []demand) {
	index, binding := definition(p.Decls, mainName)
	if binding == nil {
		return nil
	}
	for _, b := range info.Bindings {
		if b.Name == mainName && b.Decl == p.Decls[index] {
			for f, ok := b.Scheme.Type.(*types.Arrow); ok; f, ok = f.Result.(*types.Arrow) {
				h.params = append(h.params, f.Domain)
			}
		}
	}
	previous, _ := definition(p.Decls[:index], mainName)
	for i := previous + 1; i < index; i++ {
		if s, ok := p.Decls[i].(*term.Signature); ok && s.Name == mainName {
			demands = append(demands, demand{before: index, signature: s.Type})
		}
	}
	signed, written := len(demands) > 0, 0
	for binding != nil && written == 0 {
		value := annotatedValue(binding)
		if value == nil {
			break
		}
		d := demand{before: index, value: value}
		if p.Decls[index].(*term.Definition).Rec {
			d.before++
		}
		demands = append(demands, d)
		var body term.Term
		written, body = spine(value)
		alias, ok := body.(*term.Var)
		if !ok {
			break
		}
		index, binding = definition(p.Decls[:index], alias.Name)
	}
	// The parameters that main's text does not show could be any function's.
	if written < len(h.params) && !signed && restrictsElsewhere(p, demands) {
		h.params = h.params[:written]
	}
	slices.SortStableFunc(demands, func(a, b demand) int { return b.before - a.before })
	return demands
}

// definition returns the index of the last declaration of name, or -1, and its
// binding unless it is an external.
func definition(decls []term.Decl, name string) (int, *term.Binding) {
	for i, d := range slices.Backward(decls) {
		switch d := d.(type) {
		case *term.External:
			if d.Name == name {
				return i, nil
			}
		case *term.Definition:
			for _, b := range d.Bindings {
				if slices.ContainsFunc(term.BoundNames(b.Pattern), func(v *term.VarPattern) bool { return v.Name == name }) {
					return i, b
				}
			}
		}
	}
	return -1, nil
}

// annotatedValue returns the value of a binding under the annotations of its
// name, or nil if its pattern is more than a name.
func annotatedValue(b *term.Binding) term.Term {
	for p, value := b.Pattern, b.Value; ; {
		switch q := p.(type) {
		case *term.VarPattern:
			return value
		case *term.AnnotatedPattern:
			p, value = q.Pattern, &term.Annotated{Term: value, Type: q.Type}
		default:
			return nil
		}
	}
}

// spine returns the number of lambdas with which t begins, and what follows them.
func spine(t term.Term) (lambdas int, body term.Term) {
	for {
		switch u := t.(type) {
		case *term.Annotated:
			t = u.Term
		case *term.Lambda:
			lambdas, t = lambdas+1, u.Body
		case *term.Function:
			return lambdas + 1, nil
		default:
			return lambdas, t
		}
	}
}

// restrictsElsewhere reports whether a parameter that no demand covers has a
// refinement.
func restrictsElsewhere(p *term.Program, demands []demand) (found bool) {
	covered := map[term.Node]bool{}
	for _, d := range demands {
		term.Inspect(d.value, func(n term.Node) bool {
			_, annotated := n.(*term.Annotated)
			_, covered[n] = n.(*term.Lambda)
			return annotated || covered[n]
		})
	}
	for _, d := range p.Decls {
		term.Inspect(d, func(n term.Node) bool {
			if f, ok := n.(*term.Lambda); ok && !covered[f] {
				found = found || hasRefinement(f.Param)
			}
			return !found
		})
	}
	return found
}

func hasRefinement(p term.Pattern) (found bool) {
	term.Inspect(p, func(n term.Node) bool {
		a, ok := n.(*term.AnnotatedPattern)
		found = found || ok && refine.HasRefinement(a.Type)
		return !found
	})
	return found
}

// collectLiterals also adds the strings just above the program's, so that every
// order of an input among them is within reach.
func (h *harness) collectLiterals(p *term.Program) {
	texts, seen := []string{"", "a", "b"}, map[uint64]bool{}
	for _, d := range p.Decls {
		term.Inspect(d, func(n term.Node) bool {
			switch n := n.(type) {
			case *term.Int:
				if key := hashBig(n.Value); !seen[key] {
					seen[key] = true
					h.integers = append(h.integers, eval.BigInt(n.Value))
				}
			case *term.String:
				texts = append(texts, n.Value, n.Value+" ")
			}
			return true
		})
	}
	slices.Sort(texts)
	h.strings = slices.Compact(texts)
}
