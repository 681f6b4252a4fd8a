package liquid_test

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/meettypes/meet/liquid"
)

// Each line of a script is one command. Its names end in ! and their sorts.
var (
	hornDeclaration = regexp.MustCompile(`^\(declare-fun (\S+) \([A-Za-z ]*\) Bool\)$`)
	hornClause      = regexp.MustCompile(`^\(assert \(forall \((?:\(\S+ (?:Int|Bool)\))+\) \(=> (.*) (\([^()]*\)|[^() ]+)\)\)\)$`)
	hornPredicate   = regexp.MustCompile(`^(?:\((\S+)((?: [^() ]+![ib])+)\)|([^() ]+))(?: |$)`)
)

func TestHornFormat(t *testing.T) {
	for _, pair := range append(twins(t), twin{safe: "let x = 1"}) {
		var script strings.Builder
		if err := (liquid.Config{}).WriteHorn(background, &script, parse(t, pair.safe)); err != nil {
			t.Fatalf("%s\n%v", pair.safe, err)
		}
		commands, opened := strings.CutPrefix(script.String(), "(set-logic HORN)\n")
		commands, closed := strings.CutSuffix(commands, "\n(check-sat)\n(exit)\n")
		if !opened || !closed {
			t.Fatalf("%s\ngives\n%s", pair.safe, &script)
		}
		lines := strings.Split(commands, "\n")
		var predicates []string
		for ; hornDeclaration.MatchString(lines[0]); lines = lines[1:] {
			predicates = append(predicates, hornDeclaration.FindStringSubmatch(lines[0])[1])
		}
		// take returns the arguments of the predicate that text begins with, and the rest.
		take := func(text string) (args []string, rest string, ok bool) {
			m := hornPredicate.FindStringSubmatch(text)
			if m == nil || !slices.Contains(predicates, m[1]+m[3]) {
				return nil, text, false
			}
			return strings.Fields(m[2]), text[len(m[0]):], true
		}
		for i, line := range lines {
			m := hornClause.FindStringSubmatch(line)
			if m == nil {
				t.Fatalf("%s\nis no clause", line)
			}
			args, _, isPredicate := take(m[2])
			slices.Sort(args)
			if last := i == len(lines)-1; isPredicate == last || last && m[2] != "false" || len(slices.Compact(args)) != len(args) {
				t.Errorf("%s\nhas the head %s", line, m[2])
			}
			constraint := strings.TrimPrefix(m[1], "(and ")
			for more := true; more; {
				_, constraint, more = take(constraint)
			}
			if slices.ContainsFunc(predicates, func(p string) bool { return strings.Contains(constraint, p) }) {
				t.Errorf("%s\nhas a predicate in the constraint %s", line, constraint)
			}
		}
	}
}
