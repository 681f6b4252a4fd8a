// A value that a loop has counted is a constant to symbolic execution, though it
// depends on the input. Bisection treats the program as a black box instead. It
// watches the last outcome of each comparison, and moves one value of a notable
// input away in doubling strides. Where a comparison goes from less to greater
// without ever having been equal, it halves the stride until it is.

package refute

import (
	"context"
	"maps"
	"math/big"
	"slices"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
)

const (
	// maxDoublings bounds a stride when the runs stay short.
	maxDoublings = 40
	// maxMoved is the most values of one input that are moved.
	maxMoved = 8
	// watchCost is the work of watching one comparison.
	watchCost = 1
)

type bisector struct {
	*runner
	watched *eval.Machine

	sites  map[term.Node]int
	seen   []uint8 // for each site, a bit for each outcome that it has ever had
	latest []int8  // for each site, its last outcome in this run
	novel  bool

	pending []func(context.Context) // a stack of single runs
	// The notable trials from fresh on have not been moved yet. When there are
	// none the others take turns, since longer runs are allowed by then.
	fresh, turn int
	spent       int
}

// The outcomes of a comparison.
const (
	unreached int8 = iota
	less
	equal
	greater
)

// A probe is a run with one value of an input replaced.
type probe struct {
	value    *big.Int
	outcomes []int8
}

// A line is an input and one of its values.
type line struct {
	base     *trial
	variable variable
	steps    int
}

func (b *bisector) ready() bool { return !b.closed && len(b.notable) > 0 && b.work > warmUp }

// warmUp is the work after which it is worth compiling the program a second time.
const warmUp = 8000

func (b *bisector) step(ctx context.Context) error {
	if b.watched == nil {
		return b.load(ctx)
	}
	before := b.work
	if last := len(b.pending) - 1; last < 0 {
		b.plan()
	} else {
		task := b.pending[last]
		b.pending = b.pending[:last]
		task(ctx)
	}
	b.spent += b.work - before
	return nil
}

// load compiles the harness with comparisons and divisions that are watched.
func (b *bisector) load(ctx context.Context) error {
	names := append(slices.Sorted(maps.Keys(relations)), "/", "mod")
	ordinary, err := preludeValues(ctx, names...)
	if err != nil {
		return err
	}
	config := b.config
	config.Primitives = maps.Clone(config.Primitives)
	for i, name := range names {
		_, implemented := config.Primitives[name]
		if env := config.Env; !implemented && (env == nil || !env.NoPrelude && env.Primitives[name] == nil) {
			config.Primitives[name] = b.watch(relations[name], ordinary[i])
		}
	}
	b.sites = map[term.Node]int{}
	b.watched, err = config.Load(ctx, b.program)
	return err
}

// watch returns a comparison, or if holds is nil a division, which compares its
// divisor with 0.
func (b *bisector) watch(holds func(order int) bool, ordinary eval.Value) eval.Primitive {
	return eval.Primitive{Arity: 2, Func: func(args []eval.Value) (eval.Value, error) {
		switch x, y := args[0], args[1]; {
		case x.Kind() != eval.IntKind || y.Kind() != eval.IntKind:
		case holds == nil:
			b.record(order(y, eval.Int(0)))
		default:
			sign := order(x, y)
			b.record(sign)
			return eval.Bool(holds(sign)), nil
		}
		return eval.Call(ordinary, args[0], func(f eval.Value) (eval.Value, error) { return eval.Call(f, args[1], nil), nil }), nil
	}}
}

func (b *bisector) record(sign int) {
	b.work += watchCost
	at := b.watched.At()
	site, ok := b.sites[at]
	if !ok {
		site, b.sites[at] = len(b.seen), len(b.seen)
		b.seen, b.latest = append(b.seen, 0), append(b.latest, unreached)
	}
	b.latest[site] = equal + int8(sign)
	if bit := uint8(1) << b.latest[site]; b.seen[site]&bit == 0 {
		b.seen[site] |= bit
		b.novel = true
	}
}

// plan picks the next input to move.
func (b *bisector) plan() {
	b.turn++
	base := b.notable[b.turn%len(b.notable)]
	if b.fresh < len(b.notable) {
		base = b.notable[b.fresh]
		b.fresh++
	}
	moved := 0
	for i := range base.slots {
		s := base.slots[(i+b.turn)%len(base.slots)]
		if s.role == choice {
			continue
		}
		// A line's longest run may take a fifth of the work of all lines before it.
		l := line{base, s.variable, 4 * b.allowance()}
		if base.outcome != unfinished {
			l.steps += min(4*base.steps+b.spent*stepsPerUnit/5, levelSteps(levels-2))
		}
		if s.role == number {
			b.stride(l, nil, big.NewInt(-1))
		}
		b.stride(l, nil, big.NewInt(1))
		if moved++; moved == maxMoved {
			return
		}
	}
}

// probe runs one point of a line, and returns nil if the run does not end.
func (b *bisector) probe(ctx context.Context, l line, value *big.Int) *probe {
	clear(b.latest)
	b.novel = false
	t := b.finish(ctx, b.watched, b.prepare(l.base.with(l.variable, value), nil), l.steps)
	if b.novel {
		b.note(t)
	}
	if t.outcome == unfinished {
		return nil
	}
	b.work += len(b.latest) / 64
	return &probe{value, slices.Clone(b.latest)}
}

// stride plans the probe at an offset from the base, or at the base itself if
// there has been none before.
func (b *bisector) stride(l line, previous *probe, offset *big.Int) {
	b.pending = append(b.pending, func(ctx context.Context) {
		value, next := l.base.values[l.variable].BigInt(), offset
		if previous != nil {
			value, next = sum(value, offset), sum(offset, offset)
		}
		p := b.probe(ctx, l, value)
		if p == nil {
			return
		}
		if next.BitLen() <= maxDoublings {
			b.stride(l, p, next)
		}
		for site := range p.outcomes {
			b.halve(l, site, previous, p)
		}
	})
}

// halve plans the probe between two others, if a site changes sign between them.
func (b *bisector) halve(l line, site int, p, q *probe) {
	if p == nil || q == nil || site >= len(p.outcomes) || site >= len(q.outcomes) ||
		min(p.outcomes[site], q.outcomes[site]) != less || max(p.outcomes[site], q.outcomes[site]) != greater {
		return
	}
	b.pending = append(b.pending, func(ctx context.Context) {
		middle := sum(p.value, q.value)
		middle.Rsh(middle, 1)
		// A site that has been equal is still tried now and then, in a new context.
		if middle.Cmp(p.value) == 0 || middle.Cmp(q.value) == 0 || b.seen[site]&(1<<equal) != 0 && b.turn%4 != 0 {
			return
		}
		m := b.probe(ctx, l, middle)
		b.halve(l, site, p, m)
		b.halve(l, site, m, q)
	})
}
