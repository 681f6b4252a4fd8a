// Programs that other people wrote must parse, or be refused by name. Each that
// parses must print back, and have a node wherever OCaml's parser has one.

package syntax_test

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/meettypes/meet/internal/dev/testenv"
	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
)

func readFile(t *testing.T, file string) string {
	t.Helper()
	src, err := os.ReadFile(file)
	if err != nil {
		t.Fatal(err)
	}
	return string(src)
}

// othersPrograms returns the OCaml programs, with one student in so many.
func othersPrograms(t *testing.T, oneIn int) (sources []string) {
	dir := testenv.Shared(t, "programs")
	files, _ := filepath.Glob(filepath.Join(dir, "*", "*.ml"))
	for _, file := range files {
		sources = append(sources, readFile(t, file))
	}
	for i, line := range strings.Split(strings.TrimSpace(readFile(t, filepath.Join(dir, "students.jsonl"))), "\n") {
		var student struct{ Bad, Fix string }
		if err := json.Unmarshal([]byte(line), &student); err != nil {
			t.Fatal(err)
		}
		if i%oneIn == 0 {
			sources = append(sources, student.Bad, student.Fix)
		}
	}
	return sources
}

func TestOthersPrograms(t *testing.T) { checkAgainstOCaml(t, othersPrograms(t, 40)) }

func TestSlowOthersPrograms(t *testing.T) {
	testenv.Slow(t)
	checkAgainstOCaml(t, othersPrograms(t, 1))
}

func TestSpansOfEveryForm(t *testing.T) {
	src := readFile(t, "testdata/forms.ml")
	checkPrintsBack(t, syntax.Config{}, parse(t, src))
	checkAgainstOCaml(t, []string{src})
}

func TestTwinsParseAndPrintBack(t *testing.T) {
	for _, name := range []string{"language.toml", "structures.toml"} {
		text := readFile(t, filepath.Join(testenv.Shared(t, "twins"), name))
		found := regexp.MustCompile(`(?s)source = '''(.*?)'''\n`).FindAllStringSubmatch(text, -1)
		if len(found) == 0 {
			t.Errorf("%s has no programs", name)
		}
		for _, source := range found {
			checkPrintsBack(t, syntax.Config{}, parse(t, source[1]))
		}
	}
}

func checkAgainstOCaml(t *testing.T, sources []string) {
	var input strings.Builder
	for _, src := range sources {
		fmt.Fprintf(&input, "%d\n%s", len(src), src)
	}
	cmd := exec.Command(testenv.Tool(t, "ocaml"), "-I", "+compiler-libs", "ocamlcommon.cma", "testdata/spans.ml")
	cmd.Stdin = strings.NewReader(input.String())
	out, err := cmd.Output()
	lines := strings.Split(string(out), "\n")
	if err != nil || len(lines) != len(sources)+1 {
		t.Fatalf("ocaml read %d of %d programs: %v", len(lines)-1, len(sources), err)
	}
	refused := 0
	for i, src := range sources {
		p, err := syntax.ParseProgram(t.Context(), "", []byte(src))
		if err != nil {
			refused++
			t.Log(err)
			if slices.ContainsFunc(term.Errors(err), func(e *term.Error) bool { return e.Kind != term.UnsupportedError }) {
				t.Errorf("%s\n%v", src, err)
			}
			continue
		}
		text := p.String()
		if again := parse(t, text).String(); again != text {
			t.Errorf("%s\nis read back as\n%s", text, again)
		}
		checkSpans(t, src, p, strings.Fields(lines[i]))
	}
	if refused > len(sources)/100 {
		t.Errorf("%d of %d programs are refused", refused, len(sources))
	}
}

// wrapping matches what OCaml counts as part of an expression, and we do not.
var wrapping = regexp.MustCompile(`(?s)^(\s|\(\*.*?\*\)|[();]|begin|end)*$`)

// checkSpans requires a node for each pair of offsets, but for brackets around it.
func checkSpans(t *testing.T, src string, p *term.Program, offsets []string) {
	lines := strings.SplitAfter(src, "\n")
	starts := []int{0}
	for i, line := range lines {
		starts = append(starts, starts[i]+len(line))
	}
	offset := func(at term.Pos) int {
		return starts[at.Line-1] + len(string([]rune(lines[at.Line-1])[:at.Column-1]))
	}
	ours := map[[2]int]bool{}
	for _, d := range p.Decls {
		_, err := term.Rewrite(t.Context(), d, term.Limits{}, func(_, n term.Node) term.Node {
			ours[[2]int{offset(n.Location().Start), offset(n.Location().End)}] = true
			return n
		})
		if err != nil {
			t.Fatal(err)
		}
	}
	for pair := range slices.Chunk(offsets, 2) {
		start, _ := strconv.Atoi(pair[0])
		end, _ := strconv.Atoi(pair[1])
		if text := src[start:end]; text == "&&" || text == "||" {
			continue // they are no names to us
		}
		if !ours[[2]int{start, end}] && !hasInside(ours, src, start, end) {
			t.Errorf("no node spans %q", src[start:end])
		}
	}
}

func hasInside(spans map[[2]int]bool, src string, start, end int) bool {
	if src[start] != '(' && !strings.HasPrefix(src[start:], "begin") {
		return false
	}
	for s := range spans {
		if start <= s[0] && s[1] <= end && wrapping.MatchString(src[start:s[0]]) && wrapping.MatchString(src[s[1]:end]) {
			return true
		}
	}
	return false
}
