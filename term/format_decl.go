package term

import (
	"strings"

	"github.com/meettypes/meet/types"
)

// decls writes each declaration, and end after it.
func (p *printer) decls(decls []Decl, end string) {
	for i := 0; i < len(decls) && !p.cut; i++ {
		p.node(decls[i])
		if i+1 < len(decls) {
			if _, bare := decls[i+1].(*Expression); bare {
				p.text(";;")
			}
		}
		p.text(end)
	}
}

func (p *printer) module(m *Module) {
	p.text("module ", m.Name, " = ", m.Alias)
	if m.Alias == "" {
		p.text("struct ")
		p.decls(m.Decls, " ")
		p.text("end")
	}
}

// printEach writes nodes with a separator between them.
func printEach[N Node](p *printer, nodes []N, between string) {
	for i := 0; i < len(nodes) && !p.cut; i++ {
		p.text(separator(i, between))
		p.node(nodes[i])
	}
}

func (p *printer) typeDefinition(d *TypeDefinition) {
	p.text("type ")
	if d.NonRec {
		p.text("nonrec ")
	}
	printEach(p, d.Types, " and ")
}

func (p *printer) typeDecl(d *TypeDecl) {
	if len(d.Params) == 1 {
		p.text("'", d.Params[0], " ")
	} else if len(d.Params) > 1 {
		p.text("('", strings.Join(d.Params, ", '"), ") ")
	}
	p.text(d.Name)
	switch {
	case d.Alias != nil:
		p.text(" = ")
		p.typ(d.Alias, looksDeclared)
	case len(d.Constructors) > 0:
		p.text(" = ")
		printEach(p, d.Constructors, " | ")
	case len(d.Fields) > 0:
		p.text(" = {")
		printEach(p, d.Fields, "; ")
		p.text("}")
	}
}

func (p *printer) constructorDecl(name string, args []types.Type) {
	p.text(name)
	before := " of "
	for i := 0; i < len(args) && !p.cut; i++ {
		p.text(before)
		p.typ(args[i], isCompound)
		before = " * "
	}
}

func (p *printer) fieldDecl(f *FieldDecl) {
	if f.Mutable {
		p.text("mutable ")
	}
	p.text(f.Label)
	p.annotation(f.Type)
}

// typ writes t, in parentheses if wrap says so of it and its text.
func (p *printer) typ(t types.Type, wrap func(types.Type, string) bool) {
	if !p.enter(t) {
		return
	}
	if text := t.String(); wrap(t, text) {
		p.text("(", text, ")")
	} else {
		p.text(text)
	}
	p.leave()
}

// looksDeclared reports whether an abbreviation starts as a record or a variant does.
func looksDeclared(t types.Type, text string) bool {
	_, refined := t.(*types.Refined)
	word, _, _ := strings.Cut(text, " ")
	capital := word != "" && 'A' <= word[0] && word[0] <= 'Z'
	return strings.HasPrefix(word, "{") && !refined || capital && !strings.Contains(word, ".")
}

// isCompound reports whether t binds no tighter than the * between a constructor's arguments.
func isCompound(t types.Type, _ string) bool {
	switch t := t.(type) {
	case *types.Arrow, *types.Intersection, *types.Raises:
		return true
	case *types.Con:
		return t.Name == types.TupleName
	}
	return false
}
