// The rewriting follows the plan. What it adds has no position, and has names that
// no program can write.
//
//	(e : T)                  check T e
//	let p = e in body        let p = e in let x = check T x in body, for (x : T) in p
//	fun (x : T) -> body      guard (fun caller -> fun x -> let x = check T x in body)
//	let rec f = e, checked   let rec f () = check T e[f ()/f] let f = f ()

package monitor

import (
	"slices"
	"strconv"

	"github.com/meettypes/meet/internal/budget"
	"github.com/meettypes/meet/internal/core"
	"github.com/meettypes/meet/liquid/internal/refine"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/eval"
	"github.com/meettypes/meet/types"
)

const (
	hidden     = "\x00"
	checkName  = hidden + "check"
	guardName  = hidden + "guard"
	enterName  = hidden + "enter"
	callerName = hidden + "caller"
)

var at term.At

func (p *plan) primitive(f eval.Primitive) term.Term {
	name := hidden + "primitive" + strconv.Itoa(len(p.primitives))
	p.primitives[name] = f
	return at.Var(name)
}

// external plans a definition that answers for an external, or checks its implementation.
func (p *plan) external(d *core.Decl) {
	b, name := d.Binder, writtenName(d.Binder)
	if b.Uses == 0 && !p.isMentioned[b] {
		return
	}
	var value term.Term = at.Var(name)
	if _, implemented := p.primitives[name]; !implemented {
		answer, ok := p.Monitor.external(b)
		if !ok {
			return
		}
		value, p.replaced[d.Source] = p.primitive(answer), true
	}
	if p.invariant || p.hasRefinement(b.Scheme.Type) {
		s := p.site(b.Scheme, nil)
		s.name, s.foreign, s.implemented = b.Name, true, !p.replaced[d.Source]
		value = check(s, false, value)
	} else if !p.replaced[d.Source] {
		return
	}
	p.after[d.Source] = append(p.after[d.Source], at.Define(name, value))
}

// store plans to keep the value of a name that predicates use, once its declaration
// has run. Without one it is from outside the program, and is kept at the start.
func (p *plan) store(b *core.Binder, declaration term.Decl) {
	name := b.Name
	if declaration != nil {
		name = writtenName(b)
	}
	if _, implemented := p.primitives[name]; !implemented && (b.Kind == core.Host || b.Kind == core.External && !p.replaced[declaration]) {
		return
	}
	keep := p.primitive(eval.Primitive{Arity: 1, Func: func(args []eval.Value) (eval.Value, error) {
		p.globals[b] = args[0]
		return eval.Unit(), nil
	}})
	p.after[declaration] = append(p.after[declaration], at.Define(hidden, at.Apply(keep, at.Var(name))))
}

func (p *plan) rewrite() *term.Program {
	decls := p.core.Source.Decls
	if len(p.sites) > 0 || len(p.after) > 0 {
		// The rewritten tree is a little deeper than the program, which has been checked.
		whole, err := term.Rewrite(p.Context(), &term.Module{Decls: decls}, term.Limits{Steps: p.Limits.Steps}, p.change)
		if err != nil {
			budget.Abort(term.Errors(err)[0])
		}
		decls = slices.Concat(p.after[nil], whole.Decls)
	}
	if len(p.entries) > 0 {
		list := &term.List{}
		for _, e := range p.entries {
			list.Elems = append(list.Elems, at.Var(e.Name))
		}
		decls = append(slices.Clip(decls), &term.Expression{Term: at.Call(enterName, list)})
	}
	return &term.Program{Decls: decls}
}

func (p *plan) change(original, changed term.Node) term.Node {
	switch n := changed.(type) {
	case *term.Module:
		n.Decls = p.declarations(original.(*term.Module).Decls, n.Decls)
	case *term.Binding:
		if p.delayed[wholePattern(original.(*term.Binding).Pattern)] != "" {
			n.Value = at.Lambda(hidden, n.Value)
		}
	case *term.Let:
		n.Body = within(p.afterBindings(original.(*term.Let).Bindings), n.Body)
	case *term.Lambda:
		n.Body = within(p.afterPattern(original.(*term.Lambda).Param), n.Body)
	case *term.Case:
		if n.Guard != nil {
			n.Guard = within(p.afterPattern(original.(*term.Case).Pattern), n.Guard)
		}
		n.Body = within(p.afterPattern(original.(*term.Case).Pattern), n.Body)
	case *term.AnnotatedPattern:
		if name := p.aliases[original]; name != "" {
			return &term.AliasPattern{Span: n.Span, Pattern: n, Name: name}
		}
	}
	t, ok := changed.(term.Term)
	if !ok {
		return changed
	}
	if p.forced[original] {
		t = at.Apply(t, at.Unit())
	}
	if p.guards[original] {
		t = at.Call(guardName, at.Lambda(callerName, t))
	}
	for _, s := range p.terms[original] {
		t = check(s, false, t)
	}
	return t
}

func (p *plan) declarations(originals, changed []term.Decl) (all []term.Decl) {
	for i, original := range originals {
		if !p.replaced[original] {
			all = append(all, changed[i])
		}
		if d, ok := original.(*term.Definition); ok {
			for _, b := range p.afterBindings(d.Bindings) {
				all = append(all, &term.Definition{Bindings: []*term.Binding{b}})
			}
		}
		all = append(all, p.after[original]...)
	}
	return all
}

// wholePattern returns the pattern by which the core knows that of a case or a binding.
func wholePattern(p term.Pattern) term.Pattern {
	switch p := p.(type) {
	case *term.ExceptionPattern:
		return p.Pattern
	case *term.SchemePattern:
		return p.Name
	}
	return p
}

func (p *plan) afterBindings(bindings []*term.Binding) (after []*term.Binding) {
	for _, b := range bindings {
		if name := p.delayed[wholePattern(b.Pattern)]; name != "" {
			after = append(after, bind(name, at.Call(name, at.Unit())))
		}
		after = append(after, p.afterPattern(b.Pattern)...)
	}
	return after
}

func (p *plan) afterPattern(pattern term.Pattern) (after []*term.Binding) {
	whole := wholePattern(pattern)
	for _, s := range p.patterns[whole] {
		if s.variable == "" {
			after = append(after, bind(hidden, check(s, p.parameters[whole], at.Unit())))
		} else {
			after = append(after, bind(s.variable, check(s, p.parameters[whole], at.Var(s.variable))))
		}
	}
	return after
}

func bind(name string, value term.Term) *term.Binding {
	return &term.Binding{Pattern: &term.VarPattern{Name: name}, Value: value}
}

func within(bindings []*term.Binding, body term.Term) term.Term {
	for _, b := range slices.Backward(bindings) {
		body = &term.Let{Bindings: []*term.Binding{b}, Body: body}
	}
	return body
}

// check returns the call of [Monitor.checkAt]. A parameter is given by the caller.
func check(s *site, parameter bool, value term.Term) term.Term {
	var giver term.Term = at.Bool(s.foreign)
	if parameter {
		giver = at.Var(callerName)
	}
	locals := &term.List{}
	for _, name := range s.locals {
		locals.Elems = append(locals.Elems, at.Var(name))
	}
	return at.Call(checkName, at.Int(int64(s.index)), giver, locals, value)
}

// checkAt is given the index of a site, whether the outside gave the value, the
// values of the site's locals, and the value.
func (m *Monitor) checkAt(args []eval.Value) (eval.Value, error) {
	index, _ := args[0].Int64()
	s := m.sites[index]
	b := blame{site: s, giver: party(args[1].Bool()), fixed: s.fixed}
	if s.untested {
		return m.unsure(args[3], b, done)
	}
	var in *scope
	for i, v := range slices.Collect(args[2].Elems()) {
		in = &scope{s.locals[i], v, in}
	}
	return m.check(args[3], []arm{{s.Type, in}}, b, done)
}

// someType reports whether f holds of t or of any type inside it.
func someType(t types.Type, f func(types.Type) bool) bool {
	return f(t) || slices.ContainsFunc(refine.WrittenParts(t), func(part types.Type) bool { return someType(part, f) })
}

// Refined reports whether a type has a predicate anywhere.
func Refined(t types.Type) bool {
	return someType(t, func(t types.Type) bool {
		_, ok := t.(*types.Refined)
		return ok
	})
}

// maxRemembered bounds the memory of hasRefinement, since runs make new types.
const maxRemembered = 1 << 16

func (m *Monitor) hasRefinement(t types.Type) bool {
	refined, known := m.refined[t]
	if !known {
		if len(m.refined) > maxRemembered {
			clear(m.refined)
		}
		refined = Refined(t)
		m.refined[t] = refined
	}
	return refined
}
