package syntax

// A token is the kind of a word or symbol.
type token uint8

const (
	tEOF   token = iota
	tFault       // text that is no token, or is outside the subset; scanner.fault says why

	// These start an atom, in a term and in a pattern.
	tName
	tUpper
	tInt
	tString
	tTrue
	tFalse
	tLParen
	tLBracket

	// These start an atom in a term only.
	tBegin
	tTildeMinus

	// These start a term that is not an atom.
	tLambda
	tLet
	tFun
	tFunction
	tMatch
	tIf
	tAssert

	// These are the operators that are also values.
	tPlus
	tMinus
	tProduct // "/" and "mod"
	tStar
	tEqual
	tCompare
	tAndAnd
	tOrOr

	tCons
	tComma
	tSemi
	tSemiSemi
	tColon
	tDot
	tBar
	tArrow
	tAssign
	tCap   // "/\" and "∩"
	tWedge // "∧", which joins both types and booleans
	tImplies
	tIff
	tUnderscore
	tTypeVar
	tRParen
	tRBracket
	tLBrace
	tRBrace
	tAnd
	tAs
	tElse
	tEnd
	tIn
	tRec
	tThen
	tWhen
	tWith
	tVal
	tExternal
	tQualifiers
)

func (t token) startsArgument() bool { return tName <= t && t <= tLambda }
func (t token) startsTerm() bool     { return tName <= t && t <= tOrOr }
func (t token) isOperator() bool     { return tPlus <= t && t <= tOrOr }
func (t token) startsPattern() bool  { return tName <= t && t <= tLBracket || t == tUnderscore }

// keyword returns the token for a word. For a keyword outside the subset that is
// tFault, with the name of its construct.
func keyword(word string) (t token, construct string) {
	switch word {
	case "_":
		return tUnderscore, ""
	case "and":
		return tAnd, ""
	case "as":
		return tAs, ""
	case "assert":
		return tAssert, ""
	case "begin":
		return tBegin, ""
	case "else":
		return tElse, ""
	case "end":
		return tEnd, ""
	case "external":
		return tExternal, ""
	case "false":
		return tFalse, ""
	case "fun":
		return tFun, ""
	case "function":
		return tFunction, ""
	case "if":
		return tIf, ""
	case "in":
		return tIn, ""
	case "let":
		return tLet, ""
	case "match":
		return tMatch, ""
	case "mod":
		return tProduct, ""
	case "rec":
		return tRec, ""
	case "then":
		return tThen, ""
	case "true":
		return tTrue, ""
	case "val":
		return tVal, ""
	case "when":
		return tWhen, ""
	case "with":
		return tWith, ""
	case "Qualifiers":
		return tQualifiers, ""
	case "while", "for", "do", "done", "to", "downto":
		return tFault, "loops"
	case "try", "exception":
		return tFault, "exceptions"
	case "type", "of", "nonrec", "private", "constraint":
		return tFault, "type declarations, of records and variants among them,"
	case "mutable":
		return tFault, "records"
	case "module", "open", "include", "struct", "sig", "functor":
		return tFault, "modules"
	case "class", "object", "new", "method", "inherit", "initializer", "virtual":
		return tFault, "objects"
	case "lazy":
		return tFault, "lazy values"
	case "land", "lor", "lxor", "lsl", "lsr", "asr":
		return tFault, "bitwise operators"
	case "or":
		return tFault, "the old spellings of && and ||"
	}
	return tName, ""
}

// operator returns the token for a run of operator characters. For one outside
// the subset that is tFault, with the name of its construct.
func operator(text string) (t token, construct string) {
	switch text {
	case "+":
		return tPlus, ""
	case "-":
		return tMinus, ""
	case "*":
		return tStar, ""
	case "/":
		return tProduct, ""
	case "=":
		return tEqual, ""
	case "<", "<=", ">", ">=", "<>", "==", "!=":
		return tCompare, ""
	case "&&":
		return tAndAnd, ""
	case "||":
		return tOrOr, ""
	case "|":
		return tBar, ""
	case "->":
		return tArrow, ""
	case "<-":
		return tAssign, ""
	case "=>", "==>":
		return tImplies, ""
	case "<=>":
		return tIff, ""
	case "~-":
		return tTildeMinus, ""
	case "!":
		return tFault, "references"
	case "~", "?":
		return tFault, "labelled and optional arguments"
	case "+.", "-.", "*.", "/.", "**", "~-.":
		return tFault, "floats"
	case "^":
		return tFault, "string concatenations"
	case "@":
		return tFault, "list concatenations"
	case "&":
		return tFault, "the old spellings of && and ||"
	}
	return tFault, "operators other than the built-in ones"
}

// symbol returns the token and the plain spelling of a sign that papers use, or
// tFault for any other character.
func symbol(r rune) (token, string) {
	switch r {
	case 'λ', '𝜆', '𝛌', '𝝀':
		return tLambda, `\`
	case '∩', '⋂':
		return tCap, `/\`
	case '∧', '⋀':
		return tWedge, "&&"
	case '∨':
		return tOrOr, "||"
	case '¬':
		return tName, "not"
	case '→', '⟶':
		return tArrow, "->"
	case '←':
		return tAssign, "<-"
	case '⇒', '⟹':
		return tImplies, "=>"
	case '⇔', '⟺', '↔':
		return tIff, "<=>"
	case '≥', '⩾':
		return tCompare, ">="
	case '≤', '⩽':
		return tCompare, "<="
	case '≠':
		return tCompare, "<>"
	case '−', '–', '‐', '‑':
		return tMinus, "-"
	case '×', '∗':
		return tStar, "*"
	case '⋆', '★':
		return tUnderscore, "_"
	case '∣':
		return tBar, "|"
	}
	return tFault, ""
}
