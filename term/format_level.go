// The printer gives each form a level, and writes parentheses only where a part
// binds less tightly than its place needs. Forms that reach as far right as they
// can (let, fun, match, if) may stand unwrapped in most places; they are wrapped
// when the token that follows would be taken as part of them, so each call is
// told what follows.

package term

import "strings"

// A level says how tightly a form binds. These are loosest first.
type level uint8

const (
	seqLevel level = iota
	assignLevel
	orLevel
	andLevel
	compareLevel
	concatLevel
	consLevel
	sumLevel
	productLevel
	powerLevel
	negateLevel
	applyLevel
	atomLevel
	primaryLevel // an atom that is not a.(i), r.x or !r
)

// A follower is the kind of token that comes after a term.
type follower uint8

const (
	closer      follower = iota // one that no term can take in: ")", "in", the end
	barNext                     // "|"
	semiNext                    // ";"
	elseNext                    // "else"
	operandNext                 // an operator, a comma or an argument
)

func isSymbol(name string) bool {
	return name != "" && strings.Trim(name, "!$%&*+-./:<=>?@^|~") == ""
}

// isPrefix reports whether name is an operator such as !, written before its operand.
func isPrefix(name string) bool {
	return isSymbol(name) && name != "!=" && strings.Contains("!~?", name[:1])
}

// infixLevel returns the level of an operator that is written between its
// operands, or atomLevel for any other name. The names && and || are not, since
// that is how an And and an Or are written.
func infixLevel(name string) level {
	switch name {
	case "mod", "land", "lor", "lxor":
		return productLevel
	case "lsl", "lsr", "asr":
		return powerLevel
	case ":=":
		return assignLevel
	case "or":
		return orLevel
	case "&":
		return andLevel
	case "&&", "||", Cons:
		return atomLevel
	}
	switch {
	case !isSymbol(name) || isPrefix(name):
		return atomLevel
	case strings.HasPrefix(name, "**"):
		return powerLevel
	}
	switch name[0] {
	case '*', '/', '%':
		return productLevel
	case '+', '-':
		return sumLevel
	case '@', '^':
		return concatLevel
	}
	return compareLevel
}

// valueName returns a name as it is written where it is not an operator.
func valueName(name string) string {
	switch {
	case !isSymbol(name) && infixLevel(name) == atomLevel:
		return name
	case name[0] == '*' || name[len(name)-1] == '*':
		return "( " + name + " )"
	}
	return "(" + name + ")"
}

// call returns the name that t applies and its arguments, last first, if t is a
// name applied to at most three.
func call(t *App) (name string, args [3]Term, n int) {
	for n < len(args) && t != nil {
		args[n] = t.Arg
		n++
		if f, _ := t.Func.(*Var); f != nil {
			return f.Name, args, n
		}
		t, _ = t.Func.(*App)
	}
	return "", args, 0
}

func appLevel(t *App) level {
	switch name, _, n := call(t); {
	case n == 2 && infixLevel(name) != atomLevel:
		return infixLevel(name)
	case n == 1 && (name == Negate || name == "~-."):
		return negateLevel
	case n == 1 && isPrefix(name), n == 2 && (name == "Array.get" || name == "String.get"):
		return atomLevel
	case n == 3 && name == "Array.set":
		return assignLevel
	}
	return applyLevel
}

// needsParentheses reports whether t must be wrapped in a place that needs the
// level least and comes before next.
func needsParentheses(t Term, least level, next follower) bool {
	open := least >= applyLevel || next == operandNext
	switch t := t.(type) {
	case *Let, *LetOpen, *Lambda:
		return open || next == semiNext || next == elseNext
	case *Match, *Function, *Try:
		return open || next != closer
	case *If:
		return open || t.Else == nil && next == elseNext
	case *Seq:
		return least > seqLevel
	case *Or:
		return least > orLevel
	case *And:
		return least > andLevel
	case *App:
		return least > appLevel(t)
	case *Assert, *While, *For:
		return least >= applyLevel
	case *SetField:
		return least > assignLevel || next == operandNext
	case *Field:
		return least > atomLevel
	case *Construct:
		if isCons(t.Name, len(t.Args)) {
			return least > consLevel
		}
		return least > applyLevel && len(t.Args) > 0
	}
	return least > negateLevel && isNegative(t)
}

func isCons(name string, args int) bool { return name == Cons && args == 2 }
