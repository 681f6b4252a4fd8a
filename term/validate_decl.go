package term

// Programs and their declarations.

import (
	"maps"
	"slices"
)

func (v *validator) program(p *Program) error {
	if p == nil {
		v.fail(SyntaxError, &Span{}, "the program is nil")
	}
	if v.err != nil {
		return ErrorList{v.err}
	}
	return v.decls(p.Decls, 0).Err()
}

// decls returns the first fault of each faulty declaration, or else a limit alone.
func (v *validator) decls(decls []Decl, depth int) (errs ErrorList) {
	var unmet map[string][]int // the signatures that wait for a definition, by index
	faults := map[int]*Error{}
	for i, d := range decls {
		if v.decl(d, depth); v.err != nil {
			if v.err.Kind == LimitError {
				return ErrorList{v.err}
			}
			faults[i], v.err = v.err, nil
			if _, ok := d.(*Signature); !ok {
				clear(unmet) // its names cannot be trusted, so blame no signature
			}
			continue
		}
		switch d := d.(type) {
		case *Signature:
			if unmet == nil {
				unmet = map[string][]int{}
			}
			unmet[d.Name] = append(unmet[d.Name], i)
		case *Definition:
			for i := 0; (len(unmet) > 0 || v.resolves) && i < len(d.Bindings); i++ {
				for _, name := range BoundNames(d.Bindings[i].Pattern) {
					delete(unmet, name.Name)
					v.define(name.Name)
				}
			}
		}
	}
	for name, places := range unmet {
		for _, i := range places {
			faults[i] = Errorf(SyntaxError, decls[i].Location(),
				"the signature of %s has no definition after it; to declare a primitive, write external", name)
		}
	}
	if len(faults) == 0 {
		return nil
	}
	for _, i := range slices.Sorted(maps.Keys(faults)) {
		errs = append(errs, faults[i])
	}
	return errs
}

func (v *validator) define(name string) {
	if v.resolves && v.defined == nil {
		v.defined = map[string]bool{}
	}
	if v.resolves {
		v.defined[name] = true
	}
}

func (v *validator) decl(d Decl, depth int) {
	if !v.enter(d, "declaration", &Span{}, depth) {
		return
	}
	depth++
	switch d := d.(type) {
	case *Definition:
		v.bindings(d.Bindings, d.Rec, &d.Span, depth)
	case *Expression:
		v.term(d.Term, &d.Span, depth)
	case *Signature:
		v.name(d.Name, &d.Span)
		v.annotation(d.Type, &d.Span, depth)
	case *External:
		v.name(d.Name, &d.Span)
		v.annotation(d.Type, &d.Span, depth)
	case *Qualifiers:
		for _, p := range d.Predicates {
			v.predicate(p, &d.Span, depth)
		}
	case *TypeDefinition:
		v.resolves = false
		v.typeDefinition(d, depth)
	case *Exception:
		v.resolves = false
		v.name(d.Name, &d.Span)
		for _, arg := range d.Args {
			v.annotation(arg, &d.Span, depth)
		}
	case *Module:
		v.resolves = false
		if v.name(d.Name, &d.Span); d.Alias != "" && len(d.Decls) > 0 {
			v.fail(SyntaxError, &d.Span, "a module has both an alias and declarations")
		}
		if v.err == nil {
			if errs := v.decls(d.Decls, depth); errs != nil {
				v.err = errs[0]
			}
		}
	case *Open:
		v.resolves = false
		v.name(d.Module, &d.Span)
	default:
		v.foreign(d, &Span{})
	}
}

func (v *validator) typeDefinition(group *TypeDefinition, depth int) {
	if len(group.Types) == 0 {
		v.fail(SyntaxError, &group.Span, "a type definition needs at least one type")
	}
	var names []binder
	for _, d := range group.Types {
		if !v.enter(d, "type declaration", &group.Span, depth) {
			return
		}
		v.typeDecl(d, depth)
		names = append(names, binder{d.Name, &d.Span})
	}
	v.distinct(names)
}

func (v *validator) typeDecl(d *TypeDecl, depth int) {
	v.name(d.Name, &d.Span)
	if hasMembers := len(d.Constructors)+len(d.Fields) > 0; d.Alias != nil && hasMembers || len(d.Constructors)*len(d.Fields) > 0 {
		v.fail(SyntaxError, &d.Span, "a type is one of an abbreviation, a variant and a record")
	}
	if d.Alias != nil {
		v.annotation(d.Alias, &d.Span, depth)
	}
	var names []binder
	for _, name := range d.Params {
		v.name(name, &d.Span)
		names = append(names, binder{"'" + name, &d.Span})
	}
	for _, c := range d.Constructors {
		if !v.enter(c, "constructor", &d.Span, depth) {
			return
		}
		v.name(c.Name, &c.Span)
		for _, arg := range c.Args {
			v.annotation(arg, &c.Span, depth)
		}
		names = append(names, binder{c.Name, &c.Span})
	}
	for _, f := range d.Fields {
		if !v.enter(f, "field", &d.Span, depth) {
			return
		}
		v.name(f.Label, &f.Span)
		v.annotation(f.Type, &f.Span, depth)
		names = append(names, binder{f.Label, &f.Span})
	}
	v.distinct(names)
}
