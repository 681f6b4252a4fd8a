package syntax

import (
	"strconv"
	"strings"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/types"
)

func (p *parser) typ() types.Type {
	p.budget.Enter()
	param := ""
	if p.tok == tName && p.peek() == tColon {
		param = p.text
		p.next()
		p.next()
	}
	t := p.raising(p.intersection())
	if p.accept(tArrow) {
		outer := p.declare(param, sortOf(t))
		t = &types.Arrow{Param: param, Domain: t, Result: p.typ()}
		p.declare(param, outer)
	} else if param != "" {
		p.want("`->` after the type of a named parameter")
	}
	if p.tok == tAs && p.peek() == tTypeVar {
		refuse(p.here(), "aliases in types", p.text)
	}
	p.budget.Leave()
	return t
}

func sortOf(t types.Type) smt.Sort {
	if r, ok := t.(*types.Refined); ok {
		t = r.Base
	}
	if c, ok := t.(*types.Con); ok && c != nil && c.Name == "bool" {
		return smt.BoolSort
	}
	return smt.IntSort
}

func (p *parser) intersection() types.Type {
	t := p.product()
	if p.tok != tCap && p.tok != tWedge {
		return t
	}
	members := []types.Type{t}
	for p.accept(tCap) || p.accept(tWedge) {
		members = append(members, p.product())
	}
	t = types.Intersect(members...)
	p.budget.Spend(stepsPerToken * len(types.Members(t))) // flattening copies them
	return t
}

// raising parses the "raises E" or "raises (E, F)" after t, if it is there.
func (p *parser) raising(t types.Type) types.Type {
	if !p.atRaises() {
		return t
	}
	p.next()
	start := p.start
	if !p.accept(tLParen) {
		return &types.Raises{Type: t, Exceptions: []string{p.exceptionName()}}
	}
	r := &types.Raises{Type: t}
	for more := p.tok != tRParen; more; more = p.accept(tComma) {
		r.Exceptions = append(r.Exceptions, p.exceptionName())
	}
	p.close(tRParen, "`,` or `)`", "(", start)
	return r
}

// atRaises tells the word from a type of that name.
func (p *parser) atRaises() bool {
	if p.tok != tName || p.text != "raises" {
		return false
	}
	next := p.peek()
	return next == tUpper || next == tLParen || next == tUnderscore
}

// exceptionName parses a name, or the _ that stands for any exception.
func (p *parser) exceptionName() string {
	if p.accept(tUnderscore) {
		return "_"
	}
	modules := p.modules()
	if p.tok != tUpper {
		p.want("the name of an exception")
	}
	return p.identity(modules)
}

// quantifiers parses the 'a 'b. before a type, if it is there.
func (p *parser) quantifiers() (vars []string) {
	p.refuseAbstractType()
	before := p.scanner
	for p.tok == tTypeVar && !strings.HasPrefix(p.text, "''") {
		vars = append(vars, p.typeVar().Name)
	}
	if vars != nil && p.accept(tDot) {
		return vars
	}
	p.scanner = before
	return nil
}

func (p *parser) refuseAbstractType() {
	if p.tok == tType {
		refuse(p.here(), "locally abstract types", p.text)
	}
}

// typeVar takes a type variable or a _.
func (p *parser) typeVar() *types.Var {
	if p.accept(tUnderscore) {
		return p.wildcard()
	}
	v := &types.Var{Name: strings.TrimLeft(p.text, "'"), Sequence: strings.HasPrefix(p.text, "''")}
	p.next()
	return v
}

func (p *parser) wildcard() *types.Var {
	p.wildcards++
	return &types.Var{Name: "_" + strconv.Itoa(p.wildcards)}
}

// plainTypeVar parses a variable that is no sequence variable, and returns its name.
func (p *parser) plainTypeVar(wanted string) string {
	if p.tok != tTypeVar || strings.HasPrefix(p.text, "''") {
		p.want(wanted)
	}
	return p.typeVar().Name
}

func (p *parser) product() types.Type {
	t := p.appliedType()
	if p.tok != tStar {
		return t
	}
	elems := []types.Type{t}
	for p.accept(tStar) {
		elems = append(elems, p.appliedType())
	}
	return &types.Con{Name: types.TupleName, Args: elems}
}

// appliedType parses an atom and the constructors after it.
func (p *parser) appliedType() types.Type {
	var t types.Type
	switch p.tok {
	case tLParen:
		t = p.parenthesizedType()
	case tLBrace:
		t = p.bracedType()
	case tTypeVar, tUnderscore:
		t = p.typeVar()
	case tLBracket:
		refuse(p.here(), "polymorphic variants", p.text)
	case tCompare, tCompareOp:
		if p.text[0] == '<' {
			refuse(p.here(), "objects", p.text)
		}
		p.want("a type")
	case tName, tUpper:
		t = p.typeName(nil)
	default:
		p.want("a type")
	}
	for links := 1; p.atTypeConstructor(); links++ {
		p.deepen(links)
		t = p.typeName([]types.Type{t})
	}
	return t
}

func (p *parser) atTypeConstructor() bool {
	return p.tok == tName && !p.atRaises() || p.tok == tUpper && (p.hostType(p.text) || p.at(0) == '.')
}

func (p *parser) hostType(name string) bool {
	if p.env == nil {
		return false
	}
	_, declared := p.env.Types[name]
	return declared
}

// isPaperType reports whether name is the papers' spelling of a built-in type.
func isPaperType(name string) bool {
	return name == "Int" || name == "Bool" || name == "Unit" || name == "String" || name == "Dyn"
}

func (p *parser) typeName(args []types.Type) types.Type {
	modules := ""
	if whole := p.dotEnds && (isPaperType(p.text) || p.hostType(p.text)); !whole && p.at(0) == '.' {
		modules = p.modules()
	}
	switch {
	case p.tok == tUpper && p.at(0) == '(':
		refuse(p.here(), "functors", p.text+"(…)")
	case modules != "" && p.tok != tName:
		p.want("the name of a type")
	}
	name := p.identity(modules)
	if isPaperType(name) && !p.hostType(name) {
		name = strings.ToLower(name)
	}
	if name == "dyn" && args == nil {
		return types.Dyn{}
	}
	return &types.Con{Name: name, Args: args}
}

// parenthesizedType parses (T), or (T, T) name.
func (p *parser) parenthesizedType() types.Type {
	start := p.start
	p.next()
	p.refusePackedModule()
	dotEnds := p.dotEnds
	p.dotEnds = false
	args := []types.Type{p.typ()}
	for p.accept(tComma) {
		args = append(args, p.typ())
	}
	p.dotEnds = dotEnds
	p.close(tRParen, "`)`", "(", start)
	if len(args) == 1 {
		return args[0]
	}
	if !p.atTypeConstructor() {
		p.want("the name of a type constructor (a pair's type is written T * T)")
	}
	return p.typeName(args)
}

// bracedType parses a refinement or a structural record.
func (p *parser) bracedType() types.Type {
	start := p.start
	p.next()
	switch {
	case p.tok == tRBrace, p.tok == tDotDot, p.tok == tMutable:
		return p.recordType(start, nil)
	case p.tok != tName || p.peek() != tColon:
		return p.refinement(start, &types.Refined{Name: term.ValueVar})
	}
	first := types.Field{Label: p.fieldHead()}
	first.Type = p.fieldType()
	if p.accept(tBar) {
		return p.refinement(start, &types.Refined{Name: first.Label, Base: first.Type})
	}
	if p.tok != tRBrace {
		p.close(tSemi, "`|`, `;` or `}`", "{", start)
	}
	return p.recordType(start, []types.Field{first})
}

// recordType parses the rest of {a : T; b : U; ..'r}. Without 'r, the dots stand
// for a variable of their own.
func (p *parser) recordType(start term.Pos, fields []types.Field) types.Type {
	for p.tok != tRBrace && p.tok != tDotDot {
		if p.tok == tMutable {
			refuse(p.here(), "mutable fields outside a declared record", p.text)
		}
		f := types.Field{Label: p.fieldHead()}
		f.Type = p.fieldType()
		fields = append(fields, f)
		if !p.accept(tSemi) {
			p.close(tRBrace, "`;` or `}`", "{", start)
			return &types.Record{Fields: fields}
		}
	}
	t := &types.Record{Fields: fields}
	switch {
	case !p.accept(tDotDot):
	case p.tok == tRBrace:
		t.Row = p.wildcard()
	default:
		t.Row = &types.Var{Name: p.plainTypeVar("a type variable or `}`")}
	}
	p.close(tRBrace, "`}`", "{", start)
	return t
}

// refinement parses the predicate of {v:T | p}, or of {p}, whose base is bool if p
// uses v as a boolean, and otherwise int.
func (p *parser) refinement(start term.Pos, t *types.Refined) types.Type {
	outer := p.declare(t.Name, sortOf(t.Base))
	t.Predicate = p.wholePredicate(false)
	p.declare(t.Name, outer)
	p.close(tRBrace, "`}`", "{", start)
	switch {
	case t.Base != nil:
	case p.valueHasLength:
		abort(p.from(start), "a refinement that uses len v must give the type of v, as in {v:'a list | len v > 0}")
	case p.valueIsBool:
		t.Base = types.Bool()
	default:
		t.Base = types.Int()
	}
	return t
}
