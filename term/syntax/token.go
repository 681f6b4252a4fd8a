package syntax

import "strings"

// A token is the kind of a word or symbol.
type token uint8

const (
	tEOF   token = iota
	tFault       // text that is no token, or is outside the language; scanner.fault says why

	// These start an atom, in a term and in a pattern.
	tName
	tUpper
	tInt
	tFloat
	tChar
	tString
	tTrue
	tFalse
	tLParen
	tLBracket
	tLArray
	tLBrace

	// These start an atom in a term only.
	tBegin
	tPrefix // "!", "~-" and the like

	// These start a term that is not an atom.
	tLambda
	tLet
	tFun
	tFunction
	tMatch
	tIf
	tAssert
	tTry
	tWhile
	tFor

	// These are the infix operators that can also start a term.
	tPlus
	tMinus
	tProduct // "/" and "mod"
	tStar
	tEqual
	tCompare
	tAndAnd
	tOrOr
	tPlusDot
	tMinusDot

	// These are the other infix operators that are values, by how they bind.
	tPowerOp
	tProductOp
	tSumOp
	tConcatOp
	tCompareOp
	tImplies
	tIff
	tAmpersand
	tOr
	tColonEqual

	tCons
	tComma
	tSemi
	tSemiSemi
	tColon
	tDot
	tDotDot
	tBar
	tArrow
	tAssign
	tCap   // "/\" and "∩"
	tWedge // "∧", which joins both types and booleans
	tUnderscore
	tTypeVar
	tRParen
	tRBracket
	tRArray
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
	tDo
	tDone
	tDownto
	tMutable
	tNonrec
	tOf
	tStruct
	tTo

	// These start a declaration, as "let" does.
	tVal
	tExternal
	tQualifiers
	tType
	tException
	tModule
	tOpen
)

func (t token) startsArgument() bool  { return tName <= t && t <= tLambda }
func (t token) startsTerm() bool      { return tName <= t && t <= tMinusDot }
func (t token) startsPattern() bool   { return tName <= t && t <= tLBrace || t == tUnderscore }
func (t token) startsDecl() bool      { return t >= tVal || t == tLet }
func (t token) isOperatorValue() bool { return tPlus <= t && t <= tColonEqual || t == tPrefix }

// keyword returns the token for a word. For a keyword outside the language that is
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
	case "do":
		return tDo, ""
	case "done":
		return tDone, ""
	case "downto":
		return tDownto, ""
	case "exception":
		return tException, ""
	case "for":
		return tFor, ""
	case "module":
		return tModule, ""
	case "mutable":
		return tMutable, ""
	case "nonrec":
		return tNonrec, ""
	case "of":
		return tOf, ""
	case "open":
		return tOpen, ""
	case "or":
		return tOr, ""
	case "struct":
		return tStruct, ""
	case "to":
		return tTo, ""
	case "try":
		return tTry, ""
	case "type":
		return tType, ""
	case "while":
		return tWhile, ""
	case "land", "lor", "lxor":
		return tProductOp, ""
	case "lsl", "lsr", "asr":
		return tPowerOp, ""
	case "private":
		return tFault, "private types"
	case "constraint":
		return tFault, "constraints on types"
	case "include":
		return tFault, "inclusions of modules"
	case "sig":
		return tFault, "module signatures"
	case "functor":
		return tFault, "functors"
	case "class", "object", "new", "method", "inherit", "initializer", "virtual":
		return tFault, "objects"
	case "lazy":
		return tFault, "lazy values"
	}
	return tName, ""
}

// basicOperator returns the token for an operator that the grammar itself
// mentions, or tFault for any other run of operator characters.
func basicOperator(text string) token {
	switch text {
	case "+":
		return tPlus
	case "-":
		return tMinus
	case "*":
		return tStar
	case "/":
		return tProduct
	case "=":
		return tEqual
	case "<", "<=", ">", ">=", "<>", "==", "!=":
		return tCompare
	case "&&":
		return tAndAnd
	case "||":
		return tOrOr
	case "|":
		return tBar
	case "->":
		return tArrow
	case "<-":
		return tAssign
	case "=>", "==>":
		return tImplies
	case "<=>":
		return tIff
	case "+.":
		return tPlusDot
	case "-.":
		return tMinusDot
	case "&":
		return tAmpersand
	case "~-", "!":
		return tPrefix
	}
	return tFault
}

// otherOperator returns the token for any other operator, which as in OCaml
// binds as its first characters say.
func otherOperator(text string) token {
	switch text[0] {
	case '!', '~', '?':
		return tPrefix
	case '*', '/', '%':
		if strings.HasPrefix(text, "**") {
			return tPowerOp
		}
		return tProductOp
	case '+', '-':
		return tSumOp
	case '@', '^':
		return tConcatOp
	}
	return tCompareOp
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
