package term

import "github.com/meettypes/meet/types"

// A TypeDefinition declares a group of types, which can refer to each other
// unless NonRec is set.
type TypeDefinition struct {
	Span
	NonRec bool
	Types  []*TypeDecl
}

// A TypeDecl declares one type: an abbreviation for Alias, a variant with
// Constructors, or a record with Fields. With none of the three it is abstract.
type TypeDecl struct {
	Span
	Name         string
	Params       []string // the names of type variables, without quotes
	Alias        types.Type
	Constructors []*ConstructorDecl
	Fields       []*FieldDecl
}

// A ConstructorDecl is one case of a variant.
type ConstructorDecl struct {
	Span
	Name string
	Args []types.Type
}

// A FieldDecl is one field of a declared record.
type FieldDecl struct {
	Span
	Label   string
	Mutable bool
	Type    types.Type
}

// An Exception declares a constructor of the type exn. Its arguments have no
// type variables.
type Exception struct {
	Span
	Name string
	Args []types.Type
}

func (*TypeDefinition) isDecl() {}
func (*Exception) isDecl()      {}

// Builtins returns the declarations of option, result, ref and the standard
// exceptions, which every program can use. What the host or the program declares
// under the same name hides them.
func Builtins() []Decl {
	var a, b types.Type = &types.Var{Name: "a"}, &types.Var{Name: "b"}
	variant := func(name string, args ...types.Type) *ConstructorDecl {
		return &ConstructorDecl{Name: name, Args: args}
	}
	alone := func(d *TypeDecl) Decl { return &TypeDefinition{Types: []*TypeDecl{d}} }
	exception := func(name string, args ...types.Type) Decl { return &Exception{Name: name, Args: args} }
	place := types.Tuple(types.String(), types.Int(), types.Int())
	return []Decl{
		alone(&TypeDecl{Name: "option", Params: []string{"a"}, Constructors: []*ConstructorDecl{variant("None"), variant("Some", a)}}),
		alone(&TypeDecl{Name: "result", Params: []string{"a", "b"}, Constructors: []*ConstructorDecl{variant("Ok", a), variant("Error", b)}}),
		alone(&TypeDecl{Name: "ref", Params: []string{"a"}, Fields: []*FieldDecl{{Label: "contents", Mutable: true, Type: a}}}),
		exception("Assert_failure", place),
		exception("Match_failure", place),
		exception("Failure", types.String()),
		exception("Invalid_argument", types.String()),
		exception("Division_by_zero"),
		exception("End_of_file"),
		exception("Exit"),
		exception("Not_found"),
	}
}
