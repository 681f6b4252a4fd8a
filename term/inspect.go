package term

import (
	"reflect"
	"slices"
)

// Inspect calls visit on node and then, if that returns true, on each of its
// parts in source order. It reaches every [Node], skips nil parts,
// and does not enter types. Any depth is safe, but the tree must be
// finite, as one that passes [Validate] is.
func Inspect(node Node, visit func(Node) bool) {
	pending := append(make([]Node, 0, 16), node)
	for len(pending) > 0 {
		last := len(pending) - 1
		node, pending = pending[last], pending[:last]
		if !isNil(node) && visit(node) {
			pending = appendParts(pending, node)
			slices.Reverse(pending[last:])
		}
	}
}

// appendParts appends the parts of node in source order, nil ones included.
func appendParts(parts []Node, node Node) []Node {
	switch n := node.(type) {
	case *Lambda:
		return append(parts, n.Param, n.Body)
	case *Function:
		return appendNodes(parts, n.Cases)
	case *App:
		return append(parts, n.Func, n.Arg)
	case *Let:
		return append(appendNodes(parts, n.Bindings), n.Body)
	case *Binding:
		return append(parts, n.Pattern, n.Value)
	case *If:
		return append(parts, n.Cond, n.Then, n.Else)
	case *And:
		return append(parts, n.Left, n.Right)
	case *Or:
		return append(parts, n.Left, n.Right)
	case *Match:
		return appendNodes(append(parts, n.Subject), n.Cases)
	case *Case:
		return append(parts, n.Pattern, n.Guard, n.Body)
	case *Tuple:
		return appendNodes(parts, n.Elems)
	case *List:
		return appendNodes(parts, n.Elems)
	case *Construct:
		return appendNodes(parts, n.Args)
	case *Seq:
		return append(parts, n.First, n.Second)
	case *Assert:
		return append(parts, n.Cond)
	case *Annotated:
		return append(parts, n.Term)
	case *Array:
		return appendNodes(parts, n.Elems)
	case *Record:
		return appendNodes(append(parts, n.Base), n.Fields)
	case *FieldValue:
		return append(parts, n.Value)
	case *Field:
		return append(parts, n.Record)
	case *SetField:
		return append(parts, n.Record, n.Value)
	case *AddField:
		return append(parts, n.Record, n.Value)
	case *RemoveField:
		return append(parts, n.Record)
	case *Try:
		return appendNodes(append(parts, n.Body), n.Cases)
	case *While:
		return append(parts, n.Cond, n.Body)
	case *For:
		return append(parts, n.Index, n.From, n.To, n.Body)
	case *LetOpen:
		return append(parts, n.Body)
	case *ArrayPattern:
		return appendNodes(parts, n.Elems)
	case *RecordPattern:
		return appendNodes(parts, n.Fields)
	case *FieldPattern:
		return append(parts, n.Pattern)
	case *SchemePattern:
		return append(parts, n.Name)
	case *ExceptionPattern:
		return append(parts, n.Pattern)
	case *TuplePattern:
		return appendNodes(parts, n.Elems)
	case *ListPattern:
		return appendNodes(parts, n.Elems)
	case *ConstructPattern:
		return appendNodes(parts, n.Args)
	case *OrPattern:
		return append(parts, n.Left, n.Right)
	case *AliasPattern:
		return append(parts, n.Pattern)
	case *AnnotatedPattern:
		return append(parts, n.Pattern)
	case *Definition:
		return appendNodes(parts, n.Bindings)
	case *Module:
		return appendNodes(parts, n.Decls)
	case *TypeDefinition:
		return appendNodes(parts, n.Types)
	case *TypeDecl:
		return appendNodes(appendNodes(parts, n.Constructors), n.Fields)
	case *Expression:
		return append(parts, n.Term)
	}
	return parts
}

func appendNodes[N Node](parts []Node, more []N) []Node {
	for _, n := range more {
		parts = append(parts, n)
	}
	return parts
}

// isNil reports whether node is nil or holds a nil pointer.
func isNil(node any) bool {
	v := reflect.ValueOf(node)
	return node == nil || v.Kind() == reflect.Pointer && v.IsNil()
}
