// A rewrite copies a tree from the leaves up. It borrows the validator's count of
// depth and steps, so a cyclic or exponentially shared tree ends at a limit, and
// after the first fault every call returns at once.

package term

import (
	"context"
	"reflect"
	"slices"
)

// Rewrite returns a copy of a term, pattern or declaration in which change has
// had its say on every node that [Inspect] reaches. Parts come before the node
// that holds them, from left to right.
//
// change is given the original node, by which engines know it, and a fresh copy
// whose parts have been rewritten already. It returns what is to stand there:
// the copy, which it may alter, or another node that fits the place. What it
// returns is not rewritten again. Types and numbers are shared, not copied, and a
// nil part stays nil. If node is a term, N is best a [Term], so that any term can
// take its place.
//
// The error is an [*Error]: for a node that does not fit, or for a limit.
func Rewrite[N Node](ctx context.Context, node N, limits Limits, change func(original, copy Node) Node) (N, error) {
	r := &rewriter{validator: newValidator(ctx, limits), change: change}
	if !isNil(node) {
		r.root = node.Location()
	}
	rewritePart(r, &node)
	if r.err != nil {
		var none N
		return none, r.err
	}
	return node, nil
}

type rewriter struct {
	*validator
	change func(original, copy Node) Node
	depth  int
	root   Span // where a limit is reported
}

// rewritePart replaces the node in a place by its rewriting.
func rewritePart[N Node](r *rewriter, place *N) {
	original := Node(*place)
	if isNil(original) || !r.enter(original, "node", &r.root, r.depth+1) {
		return
	}
	r.depth++
	node := r.copy(original)
	r.depth--
	if r.err != nil {
		return
	}
	node = r.change(original, node)
	fitting, fits := node.(N)
	if !fits {
		r.misfit(original, node)
	}
	*place = fitting
}

func (r *rewriter) misfit(original, node Node) {
	at := original.Location()
	r.fail(SyntaxError, &at, "a rewrite gave %T in the place of %T, where it does not fit", node, original)
}

func rewriteParts[N Node](r *rewriter, list *[]N) {
	if r.err != nil {
		return
	}
	*list = slices.Clone(*list)
	for i := range *list {
		rewritePart(r, &(*list)[i])
	}
}

func (r *rewriter) terms(places ...*Term) {
	for _, place := range places {
		rewritePart(r, place)
	}
}

// copy returns a new node like original, with its parts rewritten.
func (r *rewriter) copy(original Node) Node {
	v := reflect.ValueOf(original)
	if v.Kind() != reflect.Pointer {
		r.foreign(original, &r.root)
		return nil
	}
	fresh := reflect.New(v.Type().Elem())
	fresh.Elem().Set(v.Elem())
	node := fresh.Interface().(Node)
	if !r.termParts(node) && !r.patternParts(node) && !r.declParts(node) {
		r.foreign(original, &r.root)
	}
	return node
}

// termParts rewrites the parts of a term in place, and reports whether node is one.
func (r *rewriter) termParts(node Node) bool {
	switch n := node.(type) {
	case *Var, *Int, *Bool, *String, *Char, *Float, *Unit:
	case *Lambda:
		rewritePart(r, &n.Param)
		r.terms(&n.Body)
	case *Function:
		rewriteParts(r, &n.Cases)
	case *App:
		r.terms(&n.Func, &n.Arg)
	case *Let:
		rewriteParts(r, &n.Bindings)
		r.terms(&n.Body)
	case *Binding:
		rewritePart(r, &n.Pattern)
		r.terms(&n.Value)
	case *If:
		r.terms(&n.Cond, &n.Then, &n.Else)
	case *And:
		r.terms(&n.Left, &n.Right)
	case *Or:
		r.terms(&n.Left, &n.Right)
	case *Match:
		r.terms(&n.Subject)
		rewriteParts(r, &n.Cases)
	case *Try:
		r.terms(&n.Body)
		rewriteParts(r, &n.Cases)
	case *Case:
		rewritePart(r, &n.Pattern)
		r.terms(&n.Guard, &n.Body)
	case *Tuple:
		rewriteParts(r, &n.Elems)
	case *List:
		rewriteParts(r, &n.Elems)
	case *Array:
		rewriteParts(r, &n.Elems)
	case *Construct:
		rewriteParts(r, &n.Args)
	case *Seq:
		r.terms(&n.First, &n.Second)
	case *Assert:
		r.terms(&n.Cond)
	case *Annotated:
		r.terms(&n.Term)
	case *While:
		r.terms(&n.Cond, &n.Body)
	case *For:
		rewritePart(r, &n.Index)
		r.terms(&n.From, &n.To, &n.Body)
	case *LetOpen:
		r.terms(&n.Body)
	case *Record:
		r.terms(&n.Base)
		rewriteParts(r, &n.Fields)
	case *FieldValue:
		r.terms(&n.Value)
	case *Field:
		r.terms(&n.Record)
	case *SetField:
		r.terms(&n.Record, &n.Value)
	case *AddField:
		r.terms(&n.Record, &n.Value)
	case *RemoveField:
		r.terms(&n.Record)
	default:
		return false
	}
	return true
}

func (r *rewriter) patternParts(node Node) bool {
	switch n := node.(type) {
	case *WildPattern, *VarPattern, *RangePattern:
	case *TuplePattern:
		rewriteParts(r, &n.Elems)
	case *ListPattern:
		rewriteParts(r, &n.Elems)
	case *ArrayPattern:
		rewriteParts(r, &n.Elems)
	case *ConstructPattern:
		rewriteParts(r, &n.Args)
	case *RecordPattern:
		rewriteParts(r, &n.Fields)
	case *FieldPattern:
		rewritePart(r, &n.Pattern)
	case *OrPattern:
		rewritePart(r, &n.Left)
		rewritePart(r, &n.Right)
	case *AliasPattern:
		rewritePart(r, &n.Pattern)
	case *AnnotatedPattern:
		rewritePart(r, &n.Pattern)
	case *ExceptionPattern:
		rewritePart(r, &n.Pattern)
	case *SchemePattern:
		rewritePart(r, &n.Name)
	default:
		return false
	}
	return true
}

func (r *rewriter) declParts(node Node) bool {
	switch n := node.(type) {
	case *Signature, *External, *Qualifiers, *Exception, *Open, *ConstructorDecl, *FieldDecl:
	case *Definition:
		rewriteParts(r, &n.Bindings)
	case *Expression:
		r.terms(&n.Term)
	case *Module:
		rewriteParts(r, &n.Decls)
	case *TypeDefinition:
		rewriteParts(r, &n.Types)
	case *TypeDecl:
		rewriteParts(r, &n.Constructors)
		rewriteParts(r, &n.Fields)
	default:
		return false
	}
	return true
}
