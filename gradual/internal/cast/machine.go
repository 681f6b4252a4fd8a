// The state that the casts of one run share, and their errors. A wrapped function
// can outlive the run, and be called from any goroutine. A host's conversion calls
// back, so the lock is held only while the tables are used.

package cast

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/meettypes/meet/gradual/internal/written"
	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/types"
)

// A machine runs casts. Its methods may abort, so they are called through guarded.
type machine struct {
	*Runner
	limits term.Limits

	lock  sync.Mutex
	table *universe
	idle  map[[2]types.Type]bool
	parts map[partsKey][]types.Type
	over  bool
}

type partsKey struct {
	typ         types.Type
	constructor *core.Op // nil for a record
}

func newMachine(b *budget.Budget, r *Runner) *machine {
	return &machine{Runner: r, limits: b.Limits, table: newUniverse(b), idle: map[[2]types.Type]bool{}, parts: map[partsKey][]types.Type{}}
}

func locked[T any](m *machine, f func(*universe) T) (result T) {
	m.lock.Lock()
	defer m.lock.Unlock()
	if err := m.table.Try(func() { result = f(m.table) }); err != nil {
		budget.Abort(err)
	}
	return result
}

// finish ends the run. Each later cast has a budget of its own.
func (m *machine) finish() {
	m.lock.Lock()
	defer m.lock.Unlock()
	m.over = true
}

func (m *machine) guarded(f func() eval.Value) (v eval.Value, err error) {
	defer budget.Catch(&err)
	m.lock.Lock()
	if m.over {
		m.table.Budget = budget.New(context.Background(), m.limits)
	}
	m.lock.Unlock()
	return f(), nil
}

func (m *machine) lower(t types.Type) types.Type {
	return locked(m, func(u *universe) types.Type { return u.lower(t) })
}

func (m *machine) ground(t types.Type) types.Type {
	return locked(m, func(u *universe) types.Type { return u.ground(t) })
}

// isIdle reports whether a cast leaves every value as it is. It counts as a step.
func (m *machine) isIdle(from, to types.Type) bool {
	return locked(m, func(u *universe) bool {
		u.Spend(4)
		return m.idleCast(from, to)
	})
}

func (m *machine) idleCast(from, to types.Type) bool {
	if from == to || from == dyn {
		return from == to
	}
	key := [2]types.Type{from, to}
	idle, known := m.idle[key]
	if known {
		return idle
	}
	m.table.Enter()
	if to == dyn {
		to = m.table.ground(from)
	}
	kind, builtin := m.kindOf(from)
	idle = builtin && kind != eval.ArrayKind && written.SameHead(from, to)
	tos := written.Parts(to)
	for i, part := range written.Parts(from) {
		if i == 0 && kind == eval.FunctionKind {
			idle = idle && m.idleCast(tos[0], part)
		} else {
			idle = idle && m.idleCast(part, tos[i])
		}
	}
	m.table.Leave()
	m.idle[key] = idle
	return idle
}

// partTypes returns those of a constructor's arguments in a value of type t, or if
// it is nil, those of the fields.
func (m *machine) partTypes(d *core.Data, constructor *core.Op, t types.Type, at term.Node) []types.Type {
	return locked(m, func(u *universe) []types.Type {
		key := partsKey{t, constructor}
		parts, known := m.parts[key]
		if known {
			return parts
		}
		in := instance{}
		if constructor == nil {
			u.read(in, d.Type(), t)
			for _, f := range d.Fields {
				parts = append(parts, u.instantiate(in, written.Operand(f.Type, at)))
			}
		} else {
			u.read(in, written.Result(constructor, at), t)
			for _, operand := range constructor.Operands {
				parts = append(parts, u.instantiate(in, written.Operand(operand.Type, at)))
			}
		}
		m.parts[key] = parts
		return parts
	})
}

// A label is the cast to blame, and where in its value the check is.
type label struct {
	*Cast
	place string
	depth int
}

func (l label) within(place string) label {
	if l.place == "" {
		l.place = place
	}
	return l
}

func (l label) blame(v eval.Value, want types.Type) {
	l.fail(term.Mismatch, "", want, "is "+describe(v))
}

func (l label) fail(code term.Code, name string, want types.Type, why string) {
	at := l.Source.Location()
	err := term.Errorf(term.BlameError, at, "%s`%s` should have type %s, but %s", l.place, term.Abbreviate(l.Source, 40), want, why)
	err.Code, err.Node, err.Name, err.Expected = code, l.Source, name, want
	if l.place != "" && l.Members == nil {
		err.Related = []term.Related{{Span: at, Message: fmt.Sprintf("it is cast from %s to %s here", l.From, l.To)}}
	}
	budget.Abort(err)
}

func describe(v eval.Value) string {
	if tagged, ok := v.Data().(*opaque); ok {
		return "a value of type " + types.Intersect(slices.Clone(tagged.types)...).String()
	}
	switch kind := v.Kind(); kind {
	case eval.IntKind:
		if n, small := v.Int64(); small {
			return fmt.Sprintf("the int %d", n)
		}
	case eval.BoolKind:
		return fmt.Sprintf("the bool %t", v.Bool())
	case eval.StringKind:
		return fmt.Sprintf("the string %.40q", v.Text())
	case eval.TupleKind:
		return fmt.Sprintf("a tuple of %d", v.Len())
	case eval.ConstructKind:
		return "a value made by " + v.Text()
	case eval.RecordKind:
		if name := v.Constructor().Type; name != "" {
			return "a record of type " + name
		}
	}
	return v.Kind().String()
}
