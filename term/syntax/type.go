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
	t := p.intersection()
	if p.accept(tArrow) {
		outer := p.declare(param, sortOf(t))
		t = &types.Arrow{Param: param, Domain: t, Result: p.typ()}
		p.declare(param, outer)
	} else if param != "" {
		p.want("`->` after the type of a named parameter")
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
		t = p.refinement()
	case tTypeVar:
		t = &types.Var{Name: strings.TrimLeft(p.text, "'"), Sequence: strings.HasPrefix(p.text, "''")}
		p.next()
	case tUnderscore:
		p.wildcards++
		t = &types.Var{Name: "_" + strconv.Itoa(p.wildcards)}
		p.next()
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
	return p.tok == tName || p.tok == tUpper && p.hostType(p.text)
}

func (p *parser) hostType(name string) bool {
	if p.env == nil {
		return false
	}
	_, declared := p.env.Types[name]
	return declared
}

func (p *parser) typeName(args []types.Type) types.Type {
	name := p.text
	if !p.hostType(name) {
		switch name {
		case "Int", "Bool", "Unit", "String", "Dyn":
			name = strings.ToLower(name)
		case "float":
			refuse(p.here(), "floats", name)
		case "char":
			refuse(p.here(), "characters", name)
		case "ref":
			refuse(p.here(), "references", name)
		case "exn":
			refuse(p.here(), "exceptions", name)
		case "option", "result":
			refuse(p.here(), "variants", name)
		default:
			if p.tok == tUpper && p.at(0) == '.' {
				refuse(p.here(), "modules", name)
			}
		}
	}
	if p.next(); name == "dyn" && args == nil {
		return types.Dyn{}
	}
	return &types.Con{Name: name, Args: args}
}

// parenthesizedType parses (T), or (T, T) name.
func (p *parser) parenthesizedType() types.Type {
	start := p.start
	p.next()
	args := []types.Type{p.typ()}
	for p.accept(tComma) {
		args = append(args, p.typ())
	}
	p.close(tRParen, "`)`", "(", start)
	if len(args) == 1 {
		return args[0]
	}
	if !p.atTypeConstructor() {
		p.want("the name of a type constructor (a pair's type is written T * T)")
	}
	return p.typeName(args)
}

// refinement parses {v:T | p}, or {p}, whose base is bool if p uses v as a
// boolean, and otherwise int.
func (p *parser) refinement() types.Type {
	start := p.start
	p.next()
	t := &types.Refined{Name: term.ValueVar}
	if p.tok == tName && p.peek() == tColon {
		t.Name = p.text
		p.next()
		p.next()
		if t.Base = p.typ(); p.tok == tRBrace || p.tok == tSemi {
			refuse(p.from(start), "records", "{"+t.Name+" : …}")
		}
		p.expect(tBar, "`|`")
	}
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
