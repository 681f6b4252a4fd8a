package kernel

// Exceptions. One that no handler around it may catch is an obligation: that place
// is not reached. Any other goes to the innermost handler that may, with the facts
// and the store at the raise. The derivation of an arm is a handler too, for the
// exceptions that the arm names, and no handler outside it counts.

import (
	"slices"

	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/logic"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/types"
)

// A Handler is a try, or the derivation of an arm, that the walk is inside.
type Handler struct {
	outer *Handler
	count int // of the exceptions that have come to it

	// For a try, its cases, the facts at its start, and the ways out of its body.
	cases  []*core.Case
	start  *logic.Facts
	raised []exit

	// For an arm, itself and the locations that it writes.
	arm     refine.Arm
	written []*refine.Location
	why     *Duty

	// For an annotation, the only exceptions that may pass it.
	passes *types.Raises
}

// An exit is a way that ends with an exception for its value. It has no duty if it
// is the failure of input, which need not be handled.
type exit struct {
	way
	why *Duty
}

func (h *Handler) exits() (n int) {
	for ; h != nil; h = h.outer {
		n += h.count
	}
	return n
}

// Catches reports whether h, or a handler around it, may catch an exception. Here
// and below, nil is one that is not known.
func (h *Handler) Catches(c *refine.Constructor) bool { return h.catcher(c, false) != nil }

// catcher returns the innermost handler that may. No annotation stops the failure of input.
func (h *Handler) catcher(c *refine.Constructor, input bool) *Handler {
	for ; h != nil; h = h.outer {
		if h.passes != nil && !input && !admits(h.passes, c) {
			return nil
		}
		if !input && h.raise(c) != nil || MayCatch(h.cases, c) {
			return h
		}
	}
	return nil
}

// admits reports whether an annotation lets an exception pass.
func admits(t *types.Raises, c *refine.Constructor) bool {
	return slices.Contains(t.Exceptions, core.AnyException) || c != nil && slices.Contains(t.Exceptions, c.Name)
}

// raise returns what an arm says of an exception, or nil.
func (h *Handler) raise(c *refine.Constructor) *refine.Raise {
	for i, raise := range h.arm.Raises {
		if raise.Exception == "" || c != nil && raise.Exception == c.Name {
			return &h.arm.Raises[i]
		}
	}
	return nil
}

// Arm returns the arm whose derivation the handlers end with, if any.
func (h *Handler) Arm() refine.Arm {
	for ; h != nil; h = h.outer {
		if h.outer == nil {
			return h.arm
		}
	}
	return refine.Arm{}
}

// MayCatch reports whether some of a handler's cases may fit an exception.
func MayCatch(cases []*core.Case, c *refine.Constructor) bool {
	return slices.ContainsFunc(cases, func(k *core.Case) bool { return mayFit(k.Pattern, c) })
}

func mayFit(p core.Pattern, c *refine.Constructor) bool {
	switch p := core.Bare(p).(type) {
	case *core.NamePattern:
		return p.Pattern == nil || mayFit(p.Pattern, c)
	case *core.OrPattern:
		return mayFit(p.Left, c) || mayFit(p.Right, c)
	case *core.OpPattern:
		return c == nil || p.Op.Name == c.Name
	}
	return true
}

// builtin returns a built-in exception, or nil in a program that has no exceptions.
func (r *Rules) builtin(name string) *refine.Constructor {
	if op := r.Program.Exception(name); op != nil {
		return r.Constructor(op)
	}
	return nil
}

// instance returns a built-in exception with the given message, or with any fields.
func (r *Rules) instance(c *refine.Constructor, message string) refine.Value {
	if message != "" {
		return r.build(c, []refine.Value{r.text(message)})
	}
	return r.build(c, r.inhabit(r.Raise(c.Name).Type).(*refine.Tuple).Elems)
}

// check is the rule for an operation that raises a built-in exception unless p
// holds. It reports whether the program can go on.
func (r *Rules) check(p *smt.Term, why *Duty, exception, message string) bool {
	if logic.IsTrue(p) {
		return true
	}
	c := r.builtin(exception)
	if why.Exception = c; c == nil || !r.Handler.Catches(c) {
		r.oblige(p, why)
	} else {
		r.supposing(logic.Not(p), func() { r.throw(r.instance(c, message), why) })
		r.assume(p)
	}
	return !logic.IsFalse(p)
}

// throw is the rule Raise.
func (r *Rules) throw(exception refine.Value, why *Duty) refine.Value {
	return r.resolve(exception, func(exception refine.Value) refine.Value {
		var c *refine.Constructor
		fields := []refine.Value{exception}
		data, known := exception.(*refine.Data)
		if known {
			c = data.Constructor
		}
		switch h := r.Handler.catcher(c, why == nil); {
		case h == nil && why != nil:
			uncaught := *why
			uncaught.Exception = c
			r.oblige(no, &uncaught)
		case h != nil && h.cases != nil:
			r.Budget.Spend(r.Here.Facts.Count() - h.start.Count())
			h.count++
			h.raised = append(h.raised, exit{way{exception, r.Here.Facts.Since(h.start), state{store: r.Here.store}}, why})
		case h != nil:
			h.count++
			raise := h.raise(c)
			if raise.Exception != "" {
				fields = data.Fields
			}
			r.subsume(tuple(r.withStored(h.why.Site, fields, h.written)...), raise.Type, h.why)
		}
		return never
	})
}

// withStored returns vs, and after them what the locations hold.
func (r *Rules) withStored(at Site, vs []refine.Value, locations []*refine.Location) []refine.Value {
	for _, l := range locations {
		vs = with(vs, r.load(at, l))
	}
	return vs
}

// saveStored undoes withStored, for a tuple: it writes the locations.
func (r *Rules) saveStored(at Site, v refine.Value, locations []*refine.Location) []refine.Value {
	vs := as[*refine.Tuple](r, v).Elems
	n := len(vs) - len(locations)
	r.shaped(n >= 0)
	for i, l := range locations {
		r.save(at, l, vs[n+i])
	}
	return vs[:n]
}

// mayRaise follows the way on which a call raises an exception, whose fields, and
// then what the locations hold, have the given type.
func (r *Rules) mayRaise(at Site, exception string, t refine.Type, written []*refine.Location) {
	c := r.Exception(exception)
	r.require(c != nil || exception == "", "there is no such exception")
	r.supposing(yes, func() {
		outcome := r.inhabit(t)
		if outcome == never {
			return
		}
		fields := r.saveStored(at, outcome, written)
		if c == nil {
			r.shaped(len(fields) == 1)
			r.throw(fields[0], at.Duty(Returns))
		} else {
			r.shaped(len(fields) == len(c.Fields))
			r.throw(r.build(c, fields), at.Duty(Returns))
		}
	})
}

// inputMayFail follows the ways on which input ends or is malformed. That is no
// failure of the program, so types do not mention it, but a handler may be waiting.
// Nothing is then known of the written locations.
func (r *Rules) inputMayFail(written []*refine.Location) {
	r.inputs++
	for _, name := range []string{"End_of_file", "Failure"} {
		if c := r.builtin(name); c != nil && r.Handler.catcher(c, true) != nil {
			r.supposing(yes, func() {
				for _, l := range written {
					r.put(l, nil)
				}
				r.throw(r.instance(c, ""), nil)
			})
		}
	}
}

// raisesOnly is the rule for (e : T raises E).
func (r *Rules) raisesOnly(t *core.Annotated, raises *types.Raises, in Frame) refine.Value {
	outer, returned := r.Handler, *t.Type
	r.Handler, returned.Type = &Handler{outer: outer, passes: raises}, raises.Type
	v := r.synthesize(t.Term, in)
	r.Handler = outer
	return r.annotate(in.At(t), v, &returned)
}

// handle is the rule Handle. A new boolean for each exit says whether the body took it.
func (r *Rules) handle(t *core.Handle, in Frame) refine.Value {
	h, since := &Handler{outer: r.Handler, cases: t.Handlers, start: r.Here.Facts}, len(r.accesses)
	r.Handler = h
	returned := r.way(logic.Facts{Formula: yes}, func() refine.Value { return r.synthesize(t.Body, in) })
	r.Handler = h.outer
	returns := func() refine.Value {
		if v := r.follow(returned); len(t.Returns) > 0 {
			return r.exhaustive(in.At(t), v, t.Returns, in)
		}
		return returned.value
	}
	if len(h.raised) == 0 {
		return returns()
	}
	raised, taken := h.raised[0].way, []*smt.Term{yes}
	for _, e := range h.raised[1:] {
		taken = append(taken, r.fresh(smt.BoolSort))
		raised = r.either(taken[len(taken)-1], e.way, raised, since)
	}
	var again func(i int) refine.Value
	again = func(i int) refine.Value {
		r.Budget.Enter()
		defer r.Budget.Leave()
		return r.branch(nil, taken[i],
			func() refine.Value { return r.throw(h.raised[i].value, h.raised[i].why) },
			func() refine.Value { return again(i - 1) })
	}
	handles := func() refine.Value {
		return r.cases(r.follow(raised), t.Handlers, in, nil, func() refine.Value { return again(len(taken) - 1) })
	}
	if returned.value == never {
		return handles()
	}
	cond := r.fresh(smt.BoolSort)
	a := r.way(logic.Facts{Formula: cond}, handles)
	b := r.way(logic.Facts{Formula: logic.Not(cond)}, returns)
	return r.follow(r.either(cond, a, b, since))
}
