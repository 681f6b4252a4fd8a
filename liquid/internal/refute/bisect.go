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
	"math/bits"
	"slices"

	"github.com/meettypes/meet/liquid/internal/monitor"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
)

const (
	// maxDoublings bounds a stride when the runs stay short.
	maxDoublings = 40
	// maxRetreat is the longest stride that is halved when its run does not end.
	maxRetreat = 16
	// maxMoved is the most values of one input that are moved.
	maxMoved = 8
	// watchCost is the work of watching one comparison.
	watchCost = 1
)

type bisector struct {
	*runner
	watched *eval.Machine

	sites   map[term.Node]int
	seen    []uint8 // for each site, a bit for each outcome that it has ever had
	latest  []int8  // for each site, its last outcome in this run
	novel   bool
	written eval.Value // the index of the latest write to an array

	pending []func(context.Context) // a stack of single runs
	// The notable trials from fresh on have not been moved yet. When there are
	// none the others take turns, since longer runs are allowed by then.
	fresh, turn int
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
	switch last := len(b.pending) - 1; {
	case b.watched == nil:
		return b.load(ctx)
	case last < 0:
		b.plan()
	default:
		task := b.pending[last]
		b.pending = b.pending[:last]
		task(ctx)
	}
	return nil
}

// load compiles the program with primitives that are watched. A division counts
// as comparing its divisor with 0, and a read of an array as comparing its index
// with that of the latest write.
func (b *bisector) load(ctx context.Context) error {
	names := append(slices.Sorted(maps.Keys(relations)), "/", "mod", "Array.get", "Array.set")
	ordinary, err := monitor.Prelude(ctx, names...)
	if err != nil {
		return err
	}
	config := b.config
	config.Primitives = map[string]eval.Primitive{}
	for _, name := range names {
		_, implemented := b.config.Primitives[name]
		if env := config.Env; !implemented && (env == nil || !env.NoPrelude && env.Primitives[name] == nil) {
			config.Primitives[name] = b.watch(name, ordinary[name])
		}
	}
	b.sites = map[term.Node]int{}
	b.watched, err = b.monitor.Load(ctx, config)
	return err
}

func (b *bisector) watch(name string, ordinary eval.Value) eval.Primitive {
	holds, arity := relations[name], 2
	if name == "Array.set" {
		arity++
	}
	return eval.Primitive{Arity: arity, Func: func(args []eval.Value) (eval.Value, error) {
		switch x, y := args[0], args[1]; {
		case y.Kind() != eval.IntKind || holds != nil && x.Kind() != eval.IntKind:
		case holds != nil:
			sign := order(x, y)
			b.record(sign)
			return eval.Bool(holds(sign)), nil
		case name == "Array.set":
			b.written = y
		case name == "Array.get":
			b.record(order(y, b.written))
		default:
			b.record(order(y, eval.Int(0)))
		}
		return monitor.Apply(ordinary, args, nil)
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
	for b.fresh < len(b.notable) && b.notable[b.fresh].routine {
		b.fresh++
	}
	base := b.notable[mix(0, uint64(b.turn))%uint64(len(b.notable))]
	if b.fresh < len(b.notable) {
		base = b.notable[b.fresh]
		b.fresh++
	}
	// Runs of twice the length are allowed half as often.
	steps := 4 * b.allowance()
	if base.outcome != unfinished {
		steps = min(steps<<bits.TrailingZeros(uint(b.turn))+4*base.steps, levelSteps(levels-2))
	}
	moved := 0
	for i := 0; i < len(base.slots) && moved < maxMoved; i++ {
		s := base.slots[(i+b.turn)%len(base.slots)]
		if s.role == number {
			b.stride(line{base, s.variable, steps}, nil, minusOne)
		}
		if s.role == number || s.role == length {
			b.stride(line{base, s.variable, steps}, nil, one)
			moved++
		}
	}
}

// probe runs one point of a line, and returns nil if the run does not end.
func (b *bisector) probe(ctx context.Context, l line, value *big.Int) *probe {
	clear(b.latest)
	b.novel, b.written = false, eval.Int(0)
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
			b.retreat(l, previous, value)
		} else if next.BitLen() <= maxDoublings {
			b.stride(l, p, next)
		}
		b.halve(l, previous, p)
	})
}

// between plans the probe halfway between two values, if there is room.
func (b *bisector) between(l line, x, y *big.Int, then func(middle *big.Int, m *probe)) {
	middle := sum(x, y)
	if middle.Rsh(middle, 1); middle.Cmp(x) != 0 && middle.Cmp(y) != 0 {
		b.pending = append(b.pending, func(ctx context.Context) { then(middle, b.probe(ctx, l, middle)) })
	}
}

// retreat looks for the last value at which the run ends, since a stride can go
// far past it when the running time is exponential.
func (b *bisector) retreat(l line, p *probe, endless *big.Int) {
	if p == nil || new(big.Int).Sub(p.value, endless).CmpAbs(big.NewInt(maxRetreat)) > 0 {
		return
	}
	b.between(l, p.value, endless, func(middle *big.Int, m *probe) {
		if m == nil {
			b.retreat(l, p, middle)
			return
		}
		b.retreat(l, m, endless)
		b.halve(l, p, m)
	})
}

// halve plans the probe between two others, if a site changes sign between them.
func (b *bisector) halve(l line, p, q *probe) {
	if p == nil || q == nil {
		return
	}
	for site := range min(len(p.outcomes), len(q.outcomes)) {
		x, y := p.outcomes[site], q.outcomes[site]
		// A site that has been equal is still tried now and then, in a new context.
		if min(x, y) == less && max(x, y) == greater && (b.seen[site]&(1<<equal) == 0 || b.turn%3 == 0) {
			b.between(l, p.value, q.value, func(_ *big.Int, m *probe) {
				b.halve(l, p, m)
				b.halve(l, m, q)
			})
			return
		}
	}
}
