// Validation is one recursive pass that counts its depth and its steps, so a
// cycle ends at the Depth limit and exponential sharing at the Steps limit. The
// first fault in a declaration is recorded, and every later call for that
// declaration returns at once.

package term

import (
	"context"
	"errors"
	"fmt"

	"github.com/meettypes/meet/smt"
)

// Validate reports the first fault that makes t or env unfit for an engine: a
// nil part, a cycle, a tree beyond the limits, a tuple of under two elements, a
// match without cases, an unknown constructor or type or one with the wrong
// number of arguments, a name bound twice, or a let rec that needs a value
// before it exists. Free names are no fault. Every engine calls it first, and
// the error is an [*Error].
func Validate(ctx context.Context, t Term, env *Env, limits Limits) error {
	v := newValidator(ctx, env, limits)
	v.term(t, &Span{}, 1)
	if v.err != nil {
		return v.err
	}
	return nil
}

// ValidateProgram is [Validate] for a program, where a signature must also have
// a later definition. The error is an [ErrorList] with the first fault of each
// faulty declaration.
func ValidateProgram(ctx context.Context, p *Program, env *Env, limits Limits) error {
	v := newValidator(ctx, env, limits)
	if p == nil {
		v.fail(SyntaxError, &Span{}, "the program is nil")
	}
	if v.err != nil {
		return ErrorList{v.err}
	}
	var errs ErrorList
	unmet := map[string][]int{} // the signatures that wait for a definition, by index
	faults := map[int]*Error{}
	for i, d := range p.Decls {
		if v.decl(d); v.err != nil {
			if v.err.Kind == LimitError {
				return ErrorList{v.err}
			}
			faults[i], v.err = v.err, nil
		}
		switch d := d.(type) {
		case *Signature:
			if faults[i] == nil {
				unmet[d.Name] = append(unmet[d.Name], i)
			}
		case *Definition:
			if faults[i] != nil {
				clear(unmet) // its names cannot be trusted, so blame no signature
			} else if len(unmet) > 0 {
				for _, b := range d.Bindings {
					for _, name := range BoundNames(b.Pattern) {
						delete(unmet, name.Name)
					}
				}
			}
		}
	}
	for name, places := range unmet {
		for _, i := range places {
			faults[i] = Errorf(SyntaxError, p.Decls[i].Location(),
				"the signature of %s has no definition after it; to declare a primitive, write external", name)
		}
	}
	for i := 0; len(errs) < len(faults); i++ {
		if e := faults[i]; e != nil {
			errs = append(errs, e)
		}
	}
	return errs.Err()
}

type validator struct {
	ctx    context.Context
	env    *Env
	limits Limits
	err    *Error

	steps    int
	typeSize int                // nodes so far in the type being checked
	names    []binder           // those of the pattern or group being checked
	checked  map[*smt.Term]bool // predicates may share parts without bound
}

type binder struct {
	name string
	at   *Span
}

func newValidator(ctx context.Context, env *Env, limits Limits) *validator {
	v := &validator{ctx: ctx, env: env, limits: limits.WithDefaults()}
	v.poll(&Span{})
	if env != nil {
		v.environment()
	}
	return v
}

func (v *validator) fail(kind ErrorKind, at *Span, format string, args ...any) {
	if v.err == nil {
		v.err = &Error{Kind: kind, Span: *at, Message: fmt.Sprintf(format, args...)}
	}
}

func (v *validator) exceeded(at *Span, field string, limit int) {
	v.fail(LimitError, at, "the %s limit of %d is exceeded", field, limit)
}

func (v *validator) poll(at *Span) {
	if cause := v.ctx.Err(); cause != nil && v.err == nil {
		v.err = &Error{Kind: LimitError, Span: *at, Message: "cancelled", Cause: cause}
		if errors.Is(cause, context.DeadlineExceeded) {
			v.err.Message = "the time limit is exceeded"
		}
	}
}

// enter counts a visit to a part of the node at at, and reports whether the
// part is there and the pass may go on.
func (v *validator) enter(part any, what string, at *Span, depth int) bool {
	switch v.steps++; {
	case v.err != nil:
	case depth > v.limits.Depth:
		v.exceeded(at, "Depth", v.limits.Depth)
	case v.steps > v.limits.Steps:
		v.exceeded(at, "Steps", v.limits.Steps)
	case isNil(part):
		v.fail(SyntaxError, at, "a %s is nil", what)
	case v.steps%4096 == 0:
		v.poll(at)
	}
	return v.err == nil
}

func (v *validator) name(name string, at *Span) {
	if name == "" {
		v.fail(SyntaxError, at, "a name is empty")
	}
}

func (v *validator) decl(d Decl) {
	if !v.enter(d, "declaration", &Span{}, 0) {
		return
	}
	switch d := d.(type) {
	case *Definition:
		v.bindings(d.Bindings, d.Rec, &d.Span, 1)
	case *Expression:
		v.term(d.Term, &d.Span, 1)
	case *Signature:
		v.name(d.Name, &d.Span)
		v.annotation(d.Type, &d.Span, 1)
	case *External:
		v.name(d.Name, &d.Span)
		v.annotation(d.Type, &d.Span, 1)
	case *Qualifiers:
		for _, p := range d.Predicates {
			v.predicate(p, &d.Span, 1)
		}
	default:
		v.foreign(d, &Span{})
	}
}

// foreign refuses a host's type that is a node only because it embeds one.
func (v *validator) foreign(node any, at *Span) {
	v.fail(SyntaxError, at, "%T is not one of the library's own nodes", node)
}

func (v *validator) term(t Term, parent *Span, depth int) {
	if !v.enter(t, "term", parent, depth) {
		return
	}
	depth++
	switch t := t.(type) {
	case *Var:
		v.name(t.Name, &t.Span)
	case *Int:
		v.enter(t.Value, "number", &t.Span, 0)
	case *Bool, *String, *Unit:
	case *Lambda:
		v.wholePattern(t.Param, &t.Span, depth)
		v.term(t.Body, &t.Span, depth)
	case *Function:
		v.cases(t.Cases, &t.Span, depth)
	case *App:
		v.term(t.Func, &t.Span, depth)
		v.term(t.Arg, &t.Span, depth)
	case *Let:
		v.bindings(t.Bindings, t.Rec, &t.Span, depth)
		v.term(t.Body, &t.Span, depth)
	case *If:
		v.terms(&t.Span, depth, t.Cond, t.Then)
		if t.Else != nil {
			v.term(t.Else, &t.Span, depth)
		}
	case *And:
		v.terms(&t.Span, depth, t.Left, t.Right)
	case *Or:
		v.terms(&t.Span, depth, t.Left, t.Right)
	case *Match:
		v.term(t.Subject, &t.Span, depth)
		v.cases(t.Cases, &t.Span, depth)
	case *Tuple:
		v.tuple(len(t.Elems), &t.Span)
		v.terms(&t.Span, depth, t.Elems...)
	case *List:
		v.terms(&t.Span, depth, t.Elems...)
	case *Construct:
		v.constructor(t.Name, len(t.Args), &t.Span)
		v.terms(&t.Span, depth, t.Args...)
	case *Seq:
		v.terms(&t.Span, depth, t.First, t.Second)
	case *Assert:
		v.term(t.Cond, &t.Span, depth)
	case *Annotated:
		v.term(t.Term, &t.Span, depth)
		v.annotation(t.Type, &t.Span, depth)
	default:
		v.foreign(t, parent)
	}
}

func (v *validator) terms(parent *Span, depth int, ts ...Term) {
	for i := 0; i < len(ts) && v.err == nil; i++ {
		v.term(ts[i], parent, depth)
	}
}

func (v *validator) tuple(elems int, at *Span) {
	if elems < 2 {
		v.fail(SyntaxError, at, "a tuple needs two or more elements, and this has %d", elems)
	}
}

func (v *validator) constructor(name string, args int, at *Span) {
	switch c, ok := v.env.Constructor(name); {
	case !ok:
		v.fail(TypeError, at, "the constructor %s is not declared", name)
	case len(c.Args) != args:
		v.fail(TypeError, at, "the constructor %s takes %s, and is given %d", name, arguments(len(c.Args)), args)
	}
}

func arguments(n int) string {
	if n == 1 {
		return "1 argument"
	}
	return fmt.Sprintf("%d arguments", n)
}

func (v *validator) cases(cases []*Case, parent *Span, depth int) {
	if len(cases) == 0 {
		v.fail(SyntaxError, parent, "a match or function needs at least one case")
	}
	for _, c := range cases {
		if !v.enter(c, "case", parent, depth) {
			return
		}
		v.wholePattern(c.Pattern, &c.Span, depth)
		if c.Guard != nil {
			v.term(c.Guard, &c.Span, depth)
		}
		v.term(c.Body, &c.Span, depth)
	}
}

func (v *validator) bindings(bindings []*Binding, rec bool, parent *Span, depth int) {
	if len(bindings) == 0 {
		v.fail(SyntaxError, parent, "a let needs at least one binding")
	}
	v.names = v.names[:0]
	for _, b := range bindings {
		if !v.enter(b, "binding", parent, depth) {
			return
		}
		v.pattern(b.Pattern, &b.Span, depth)
	}
	v.distinct(v.names)
	for i := 0; i < len(bindings) && v.err == nil; i++ {
		v.term(bindings[i].Value, &bindings[i].Span, depth)
	}
	if rec && v.err == nil {
		v.recursion(bindings)
	}
}

// recursion checks that a valid group of bindings can be recursive: each binds
// a name, and only functions refer to the group.
func (v *validator) recursion(bindings []*Binding) {
	var values []*Binding
	for _, b := range bindings {
		if recursiveName(b) == "" {
			v.fail(SyntaxError, &b.Span, "let rec binds only names, not patterns")
		}
		if !isFunction(b.Value) {
			values = append(values, b)
		}
	}
	if len(values) == 0 {
		return
	}
	group := map[string]bool{}
	for _, b := range bindings {
		group[recursiveName(b)] = true
	}
	for _, b := range values {
		walkFree(b.Value, func(node Node, isFree bool) bool {
			if use, _ := node.(*Var); isFree && group[use.Name] {
				v.fail(UnsupportedError, &use.Span,
					"recursive values are not supported: %s is not a function, so it cannot use %s",
					recursiveName(b), use.Name)
			}
			return v.enter(node, "term", &b.Span, 0)
		})
	}
}

func recursiveName(b *Binding) string {
	for p := b.Pattern; ; {
		switch q := p.(type) {
		case *AnnotatedPattern:
			p = q.Pattern
		case *VarPattern:
			return q.Name
		default:
			return ""
		}
	}
}

func isFunction(t Term) bool {
	for {
		switch u := t.(type) {
		case *Annotated:
			t = u.Term
		case *Lambda, *Function:
			return true
		default:
			return false
		}
	}
}
