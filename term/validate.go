// Validation is one recursive pass that counts its depth and its steps, so a
// cycle ends at the Depth limit and exponential sharing at the Steps limit. The
// first fault in a declaration is recorded, and every later call for that
// declaration returns at once.

package term

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/meettypes/meet/smt"
)

// Validate reports the first fault that makes t or env unfit for an engine: a
// nil part, a cycle, a tree beyond the limits, a tuple of under two elements, a
// match without cases, an unknown constructor or type or one with the wrong
// number of arguments, a name bound twice, or a let rec that needs a value
// before it exists. Free names are no fault. The error is an [*Error].
func Validate(ctx context.Context, t Term, env *Env, limits Limits) error {
	v := newValidator(ctx, limits)
	v.environment(env)
	v.term(t, &Span{}, 1)
	if v.err != nil {
		return v.err
	}
	return nil
}

// ValidateProgram is [Validate] for a program, where a signature must also have
// a later definition. From its first declaration of a type, an exception or a
// module on, the names of types and constructors are left to the engines. The
// error is an [ErrorList] with the first fault of each faulty declaration.
func ValidateProgram(ctx context.Context, p *Program, env *Env, limits Limits) error {
	v := newValidator(ctx, limits)
	v.environment(env)
	return v.program(p)
}

// ValidateStructure is [ValidateProgram] without an Env: it does not ask what
// any name refers to. Every engine calls it first.
func ValidateStructure(ctx context.Context, p *Program, limits Limits) error {
	return newValidator(ctx, limits).program(p)
}

type validator struct {
	ctx    context.Context
	env    *Env
	limits Limits
	err    *Error
	// resolves is set while every type and constructor must be built in, or the Env's.
	resolves bool
	defined  map[string]bool // the top-level names so far, while resolves is set

	steps    int
	typeSize int                // nodes so far in the type being checked
	names    []binder           // those of the pattern or group being checked
	checked  map[*smt.Term]bool // predicates may share parts without bound
}

type binder struct {
	name string
	at   *Span
}

func newValidator(ctx context.Context, limits Limits) *validator {
	v := &validator{ctx: ctx, limits: limits.WithDefaults()}
	v.poll(&Span{})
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
	case *Bool, *String, *Char, *Float, *Unit:
	case *Lambda:
		v.wholePattern(t.Param, &t.Span, depth)
		v.term(t.Body, &t.Span, depth)
	case *Function:
		v.cases(t.Cases, false, &t.Span, depth)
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
		v.cases(t.Cases, true, &t.Span, depth)
	case *Tuple:
		v.tuple(len(t.Elems), &t.Span)
		v.terms(&t.Span, depth, t.Elems...)
	case *List:
		v.terms(&t.Span, depth, t.Elems...)
	case *Construct:
		v.terms(&t.Span, depth, t.Args...)
		v.construct(t)
	case *Seq:
		v.terms(&t.Span, depth, t.First, t.Second)
	case *Assert:
		v.term(t.Cond, &t.Span, depth)
	case *Annotated:
		v.term(t.Term, &t.Span, depth)
		v.annotation(t.Type, &t.Span, depth)
	case *Array:
		v.terms(&t.Span, depth, t.Elems...)
	case *Record:
		v.record(t, depth)
	case *Field:
		v.field(t.Label, &t.Span, depth, t.Record)
	case *SetField:
		v.field(t.Label, &t.Span, depth, t.Record, t.Value)
	case *AddField:
		v.field(t.Label, &t.Span, depth, t.Record, t.Value)
	case *RemoveField:
		v.field(t.Label, &t.Span, depth, t.Record)
	case *Try:
		v.term(t.Body, &t.Span, depth)
		v.cases(t.Cases, false, &t.Span, depth)
	case *While:
		v.terms(&t.Span, depth, t.Cond, t.Body)
	case *For:
		v.index(t.Index, &t.Span, depth)
		v.terms(&t.Span, depth, t.From, t.To, t.Body)
	case *LetOpen:
		resolves := v.resolves
		v.resolves = false
		v.field(t.Module, &t.Span, depth, t.Body)
		v.resolves = resolves
	default:
		v.foreign(t, parent)
	}
}

// field checks a term that has a name and some parts.
func (v *validator) field(name string, at *Span, depth int, parts ...Term) {
	v.name(name, at)
	v.terms(at, depth, parts...)
}

func (v *validator) record(r *Record, depth int) {
	if r.Base != nil {
		v.term(r.Base, &r.Span, depth)
	}
	if r.Base != nil && len(r.Fields) == 0 {
		v.fail(SyntaxError, &r.Span, "an update needs at least one field")
	}
	var labels []binder
	for _, f := range r.Fields {
		if !v.enter(f, "field", &r.Span, depth) {
			return
		}
		v.field(f.Label, &f.Span, depth, f.Value)
		labels = append(labels, labelOf(f.Label, &f.Span))
	}
	v.distinct(labels)
}

// labelOf returns a label without the modules that qualify it.
func labelOf(label string, at *Span) binder {
	if first, _ := utf8.DecodeRuneInString(label); unicode.IsUpper(first) {
		label = label[strings.LastIndexByte(label, '.')+1:]
	}
	return binder{label, at}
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

func (v *validator) construct(t *Construct) {
	given := len(t.Args)
	if given == 1 && v.err == nil && (v.resolves || t.Name == Cons) && v.arity(t.Name) > 1 {
		if tuple, ok := t.Args[0].(*Tuple); ok {
			given = len(tuple.Elems)
		}
	}
	v.constructor(t.Name, given, &t.Span)
}

// arity returns -1 for a constructor that is neither built in nor the Env's.
func (v *validator) arity(constructor string) int {
	if c, ok := v.env.Constructor(constructor); ok {
		return len(c.Args)
	}
	if n, ok := builtinArities().constructors[constructor]; ok {
		return n
	}
	return -1
}

func (v *validator) constructor(name string, args int, at *Span) {
	if v.name(name, at); name != Cons && (!v.resolves || strings.Contains(name, ".") && v.arity(name) < 0) {
		return
	}
	switch arity := v.arity(name); {
	case arity < 0:
		v.fail(TypeError, at, "the constructor %s is not declared", name)
	case arity != args:
		v.fail(TypeError, at, "the constructor %s takes %s, and is given %d", name, arguments(arity), args)
	}
}

func arguments(n int) string {
	if n == 1 {
		return "1 argument"
	}
	return fmt.Sprintf("%d arguments", n)
}
