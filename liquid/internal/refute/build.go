// A value of any shape is built from a trial's integers. All zeros give the least
// value: 0, false, 'a', the empty string or list, and the constructor that ends a
// recursive type soonest. So an input shrinks as its integers do.

package refute

import (
	"cmp"
	"math"
	"math/big"
	"slices"
	"strings"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/monitor"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/types"
)

// A catalogue has what a program's inputs are made from.
type catalogue struct {
	types map[string]*core.Data
	// implemented is set if the host has primitives, which may have values of their own.
	implemented bool
	// The literals of the program, each once, among some that are always worth trying.
	integers []eval.Value
	letters  []byte
	floats   []float64
	strings  []string

	variants map[*core.Data][]variant
	heights  map[*core.Data]int
}

// A variant is a constructor, or with no op the form of a record.
type variant struct {
	op     *core.Op
	maker  *eval.Constructor
	height int // of its least value
}

func newCatalogue(p *core.Program, implemented bool) *catalogue {
	c := &catalogue{types: p.Types, implemented: implemented, variants: map[*core.Data][]variant{}, heights: map[*core.Data]int{}}
	c.letters, c.floats = []byte("abczAZ019 -"), []float64{0, 1, -1, 0.5, 2, 1e3, -1e3, 1e-3, 1e100}
	seen := map[uint64]bool{}
	for _, d := range p.Source.Decls {
		term.Inspect(d, func(n term.Node) bool {
			switch n := n.(type) {
			case *term.Int:
				if key := hashBig(n.Value); !seen[key] {
					seen[key], c.integers = true, append(c.integers, eval.BigInt(n.Value))
				}
			case *term.Char:
				c.letters = append(c.letters, n.Value)
			case *term.String:
				c.letters, c.strings = append(c.letters, n.Value...), append(c.strings, n.Value)
			case *term.Float:
				c.floats = append(c.floats, n.Value, -n.Value, n.Value+1, n.Value-1)
			}
			return true
		})
	}
	slices.Sort(c.letters)
	c.letters, c.floats = slices.Compact(c.letters), append(c.floats, math.Inf(1), math.Inf(-1), math.NaN())
	return c
}

// variantsOf returns the ways to build a value of a declared type, the least first.
func (c *catalogue) variantsOf(d *core.Data) []variant {
	if all, ok := c.variants[d]; ok {
		return all
	}
	maker := func(identity string) *eval.Constructor {
		identity, _, _ = strings.Cut(strings.TrimPrefix(identity, "Stdlib."), "/")
		dot := strings.LastIndex(identity, ".")
		if d.Host {
			dot = -1
		}
		return &eval.Constructor{Type: monitor.TypeName(d), Module: identity[:max(dot, 0)], Name: identity[dot+1:]}
	}
	var all []variant
	for _, op := range d.Constructors {
		v := variant{op, maker(op.Name), c.heightOfParts(d, op, &walk{})}
		if !d.Host {
			v.maker.Rank = op.Tag
		}
		all = append(all, v)
	}
	if d.Fields != nil {
		record := maker(d.Name)
		record.Name = ""
		for _, f := range d.Fields {
			record.Labels, record.Mutable = append(record.Labels, f.Label), append(record.Mutable, f.Mutable)
		}
		all = append(all, variant{maker: record})
	}
	slices.SortStableFunc(all, func(a, b variant) int { return cmp.Compare(a.height, b.height) })
	c.variants[d] = all
	return all
}

// endless is the height of a type in which no finite value was found.
const endless = maxNesting

// A walk measures heights. It takes a type that it is inside for endless.
type walk struct {
	inside []*core.Data
	steps  int
}

const maxHeightSteps = 1 << 10

func (c *catalogue) heightOfParts(d *core.Data, op *core.Op, w *walk) (height int) {
	w.inside = append(w.inside, d)
	for _, t := range monitor.Parts(d, op, d.Type().(*types.Con)) {
		height = max(height, min(1+c.height(t, w), endless))
	}
	w.inside = w.inside[:len(w.inside)-1]
	return height
}

func (c *catalogue) height(t types.Type, w *walk) (height int) {
	if w.steps++; w.steps > maxHeightSteps {
		return endless
	}
	switch t := t.(type) {
	case *types.Refined:
		return c.height(t.Base, w)
	case *types.Arrow:
		return c.height(t.Result, w)
	case *types.Record:
		for _, f := range t.Fields {
			height = max(height, c.height(f.Type, w))
		}
	case *types.Con:
		d := c.types[t.Name]
		for i := 0; t.Name == types.TupleName && i < len(t.Args); i++ {
			height = max(height, c.height(t.Args[i], w))
		}
		if known, ok := c.heights[d]; ok || d == nil {
			return max(height, known)
		}
		if slices.Contains(w.inside, d) {
			return endless
		}
		height = c.heightOfParts(d, nil, w)
		for i, op := range d.Constructors {
			if h := c.heightOfParts(d, op, w); i == 0 || h < height {
				height = h
			}
		}
		if height < endless {
			c.heights[d] = height
		}
	}
	return height
}

// A builder makes values for one trial.
type builder struct {
	*trial
	*catalogue
	// parametric is set if no value of a type variable may be made up.
	parametric bool
	// failed is set if a value is too large, or of a type that only the host can make.
	failed bool
	around []subtree // the values of recursive types that the one at hand is inside
}

var lengthBound = big.NewInt(maxLength + 1)

func (b *builder) fail() eval.Value {
	b.failed = true
	return eval.Unit()
}

func (b *builder) value(t types.Type, v variable, depth int) eval.Value {
	if b.parts++; b.failed || b.parts > maxParts || depth > maxNesting {
		return b.fail()
	}
	switch t := t.(type) {
	case *types.Refined:
		return b.value(t.Base, v, depth)
	case *types.Raises:
		return b.value(t.Type, v, depth)
	case *types.Intersection:
		if members := types.Members(types.Erase(t)); len(members) == 1 {
			return b.value(members[0], v, depth)
		}
	case *types.Arrow:
		b.tracer.approximate()
		return newConstantFunction(b.value(t.Result, v, depth+1))
	case *types.Con:
		if d := b.types[t.Name]; d != nil {
			return b.declared(d, t, v, depth+1)
		}
		return b.primitive(t, v, depth+1)
	case *types.Record:
		labels, fields := make([]string, len(t.Fields)), make([]types.Type, len(t.Fields))
		for i, f := range t.Fields {
			labels[i], fields[i] = f.Label, f.Type
		}
		if t.Row == nil || !b.parametric {
			return eval.Record(labels, b.all(fields, v, depth+1))
		}
	case *types.Var:
		if !b.parametric { // integers can be told apart, and ordered
			return b.integer(slot{variable: v}, nil)
		}
	}
	return b.fail()
}

func (b *builder) all(ts []types.Type, v variable, depth int) []eval.Value {
	values := make([]eval.Value, len(ts))
	for i, t := range ts {
		values[i] = b.value(t, v.part(i), depth)
	}
	return values
}

func (b *builder) primitive(t *types.Con, v variable, depth int) eval.Value {
	switch t.Name {
	case "int":
		return b.integer(slot{variable: v}, nil)
	case "bool":
		return b.boolean(v)
	case "unit":
		return eval.Unit()
	case "char":
		return b.tracer.character(b.code(v))
	case "float":
		b.tracer.approximate()
		return b.choose(slot{variable: v, role: choice}, len(b.floats), eval.FloatKind, func(i int) eval.Value { return eval.Float(b.floats[i]) })
	case "string":
		size := b.integer(slot{variable: v, role: length, text: true}, lengthBound)
		codes, letters := make([]eval.Value, small(size)), make([]byte, small(size))
		for i, place := range b.elements(v, len(codes)) {
			codes[i] = b.code(place)
			letters[i] = byte(small(codes[i]))
		}
		b.parts += len(codes)
		return b.tracer.text(eval.String(string(letters)), size, func() []eval.Value { return codes })
	case types.TupleName:
		return eval.Tuple(b.all(t.Args, v, depth)...)
	case types.ListName, types.ArrayName:
		size := b.integer(slot{variable: v, role: length}, lengthBound)
		elems := make([]eval.Value, small(size))
		for i, place := range b.elements(v, len(elems)) {
			elems[i] = b.value(t.Args[0], place, depth)
		}
		switch {
		case t.Name == types.ArrayName:
			return b.tracer.array(eval.Array(elems...), size)
		case b.tracer != nil:
			return b.tracer.list(elems, sumOf(size))
		}
		return eval.List(elems...)
	}
	return b.fail()
}

func (b *builder) code(v variable) eval.Value {
	return b.tracer.letter(b.integer(slot{variable: v, role: letter}, nil))
}

// declared builds a value of a declared type. Any value will do for one that the
// program leaves abstract, since only its externals can tell.
func (b *builder) declared(d *core.Data, t *types.Con, v variable, depth int) eval.Value {
	variants := b.variantsOf(d)
	switch {
	case d.Builtin == "char" || d.Builtin == "float":
		return b.primitive(&types.Con{Name: d.Builtin}, v, depth)
	case variants == nil && (d.Host || b.implemented):
		return b.fail()
	case variants == nil:
		return b.integer(slot{variable: v}, nil)
	case d.Open:
		b.tracer.approximate()
	}
	at := slot{variable: v, role: choice}
	if last := variants[len(variants)-1]; last.height == endless {
		v = b.subtree(d, v)
		at = slot{variable: v, role: growth, depth: uint8(len(b.around) - 1)}
		defer func() { b.around = b.around[:len(b.around)-1] }()
	}
	return b.choose(at, len(variants), eval.ConstructKind, func(i int) eval.Value {
		chosen := variants[i]
		if chosen.op != nil && !isGeneral(chosen.op.Result.(*types.Con)) {
			return b.fail()
		}
		return chosen.maker.Make(b.all(monitor.Parts(d, chosen.op, t), v.part(i), depth)...)
	})
}

// isGeneral reports whether a constructor's result has distinct variables as its
// arguments. A host's need not, and then it may not build the type that is wanted.
func isGeneral(result *types.Con) bool {
	return len(result.Args) == 0 || len(types.FreeVars(result)) == len(result.Args) && !slices.ContainsFunc(result.Args, func(t types.Type) bool {
		_, variable := t.(*types.Var)
		return !variable
	})
}

// A constantFunction stands for a functional argument, and prints as its source.
type constantFunction struct{ result, function eval.Value }

func newConstantFunction(result eval.Value) eval.Value {
	return eval.Host(&constantFunction{result, eval.Function(1, func([]eval.Value) (eval.Value, error) { return result, nil })})
}

func (*constantFunction) Kind() eval.Kind { return eval.FunctionKind }

func (f *constantFunction) Resolve() eval.Value { return f.function }

func (*constantFunction) Operate(_ string, args []eval.Value, ordinary func([]eval.Value) eval.Value) eval.Value {
	return ordinary(args)
}

func (f *constantFunction) String() string { return "(fun _ -> " + f.result.String() + ")" }
