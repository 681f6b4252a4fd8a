package term

import (
	"context"

	"github.com/meettypes/meet/types"
)

// A Workspace holds a program that is being edited. Each engine's Config makes
// one, in which R is what its InferProgram gives for a name.
//
// It takes any declaration, in order and with shadowing, and its answers are
// those for the whole program as it stands. An edit only takes note. The next
// question infers the declarations that were edited, and those that depend on a
// type that has changed. Limits hold for each declaration apart, and a signature
// may wait for its definition. An edit that changes the declared types or
// exceptions, other than by adding to their end, has everything inferred again.
//
// A declaration is known by its address, so it can be in a workspace only once.
// An edit fails, and changes nothing, if its declaration is nil or is there
// already, or if the one that it refers to is not. A question fails for such a
// stranger too, or because its context ended; the work done so far is then kept.
// One goroutine at a time may use a workspace and its results. Only this module implements it.
type Workspace[R any] interface {
	// Add puts d at the end.
	Add(d Decl) error
	// Insert puts d in front of next.
	Insert(d, next Decl) error
	// Replace puts d in the place of old.
	Replace(old, d Decl) error
	// Remove takes d out.
	Remove(d Decl) error
	// Program returns the declarations as they stand.
	Program() *Program

	// Update returns, in order, the answers that have been worked out since the
	// last Update that succeeded. The others still hold.
	Update(ctx context.Context) ([]*Answer[R], error)
	// Answer returns what the engine says of d.
	Answer(ctx context.Context, d Decl) (*Answer[R], error)
	// Info returns what is known of the parts of d, even if it is ill typed. It
	// takes about as long as inferring d, and is kept until the next edit.
	Info(ctx context.Context, d Decl) (*Info, error)
}

// An Answer is what an engine says of one declaration. It is immutable.
type Answer[R any] struct {
	Decl Decl
	// Results has the names that have a type, as InferProgram gives them.
	Results []R
	// Errors has each independent error, and Warnings what is probably a mistake.
	Errors, Warnings ErrorList
}

// An Info says what is known of the parts of a declaration.
type Info struct {
	// Types has the type of each term, and of each [VarPattern] and
	// [AliasPattern]: parameters, and the names of lets and cases. It lacks the
	// nodes at fault in an ill-typed definition, and types that pass the limits.
	Types map[Node]types.Type
	// Definitions has, for each use of a name that the program binds, the
	// [VarPattern], [AliasPattern] or [External] that binds it.
	Definitions map[*Var]Node
	// Declarations has, for each use of a constructor or label that the program
	// declares, its [ConstructorDecl], [Exception] or [FieldDecl]. A use is a
	// [Construct], [ConstructPattern], [Field], [SetField], [FieldValue] or [FieldPattern].
	Declarations map[Node]Node
}

// NodeAt returns the smallest node in root whose span holds a position, or nil.
func NodeAt(root Node, at Pos) Node {
	var (
		found Node
		best  Span
	)
	Inspect(root, func(n Node) bool {
		s := n.Location()
		holds := !at.before(s.Start) && at.before(s.End)
		if holds && (found == nil || !s.Start.before(best.Start) && !best.End.before(s.End)) {
			found, best = n, s
		}
		return true // a host's spans need not nest
	})
	return found
}

func (p Pos) before(q Pos) bool { return p.Line < q.Line || p.Line == q.Line && p.Column < q.Column }
