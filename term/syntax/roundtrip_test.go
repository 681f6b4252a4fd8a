package syntax_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/meettypes/meet/smt"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
	"github.com/meettypes/meet/types"
)

func TestProgramsPrintBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := trees{t}
		checkPrintsBack(t, syntax.Config{Env: host}, &term.Program{Decls: several(g, 1, 2, g.decl)})
	})
}

func TestTermsPrintBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		checkPhrasePrintsBack(t, trees{t}.term(3), formatTerm, syntax.Config{Env: host}.ParseTerm)
	})
}

func TestTypesPrintBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		checkPhrasePrintsBack(t, trees{t}.typ(4), types.Type.String, syntax.Config{Env: host}.ParseType)
	})
}

func TestPredicatesPrintBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		checkPhrasePrintsBack(t, trees{t}.predicate(3), (*smt.Term).String, syntax.ParsePredicate)
	})
}
