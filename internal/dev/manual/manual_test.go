package manual

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/meettypes/meet/internal/dev/testenv"
)

// A block is fenced code in a page.
type block struct {
	line     int
	language string
	text     string
}

func blocksOf(page string) []block {
	var blocks []block
	inside, indent := false, ""
	for i, line := range strings.Split(strings.ReplaceAll(page, "\r\n", "\n"), "\n") {
		before, language, fence := strings.Cut(line, "```")
		switch fence = fence && strings.TrimSpace(before) == ""; {
		case fence && !inside:
			blocks, inside, indent = append(blocks, block{line: i + 1, language: language}), true, before
		case fence:
			inside = false
		case inside:
			blocks[len(blocks)-1].text += strings.TrimPrefix(line, indent) + "\n"
		}
	}
	return blocks
}

// A command is one of a console block's, with what it should print.
type command struct {
	line           int
	script, output string
}

// commandsOf splits a console block. A command goes on in the next line after a
// backslash, or inside quotes.
func commandsOf(b block) []command {
	var commands []command
	n := b.line
	for line := range strings.Lines(b.text) {
		n++
		last := len(commands) - 1
		switch script, starts := strings.CutPrefix(line, "$ "); {
		case last >= 0 && commands[last].output == "" && goesOn(commands[last].script):
			commands[last].script += line
		case starts || last < 0:
			commands = append(commands, command{line: n, script: script})
		default:
			commands[last].output += line
		}
	}
	return commands
}

var quotedText = regexp.MustCompile(`'[^']*'|"(?s:[^"\\]|\\.)*"|\\['"]`)

func goesOn(script string) bool {
	rest := quotedText.ReplaceAllString(script, "")
	return strings.ContainsAny(rest, `'"`) || strings.HasSuffix(rest, "\\\n")
}

func TestReadingAPage(t *testing.T) {
	blocks := blocksOf("a ```b```\n  ```console\n  $ one 'x\n  $ y'\n  out\n  $ two \"'\" \\\n  z\n  ```\n")
	want := []command{{3, "one 'x\n$ y'\n", "out\n"}, {6, "two \"'\" \\\nz\n", ""}}
	if diff := cmp.Diff(want, commandsOf(blocks[0]), cmp.AllowUnexported(command{})); len(blocks) != 1 || diff != "" {
		t.Errorf("%d blocks: %s", len(blocks), diff)
	}
}

func pages(t *testing.T) []string {
	docs, _ := filepath.Glob(filepath.Join(testenv.Root(t), "docs", "*.md"))
	readme, _ := filepath.Glob(filepath.Join(testenv.Root(t), "README.md"))
	if len(docs) == 0 {
		t.Fatal("docs/ has no pages")
	}
	return append(readme, docs...)
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// run runs a program in the module's root, and returns all that it prints.
func run(t *testing.T, env []string, name string, args ...string) (string, error) {
	cmd := exec.CommandContext(t.Context(), name, args...)
	cmd.Dir, cmd.Env = testenv.Root(t), append(os.Environ(), env...)
	out, err := cmd.CombinedOutput()
	return string(out), err
}

func TestExamples(t *testing.T) {
	testenv.Long(t)
	bin := t.TempDir()
	if out, err := run(t, nil, "go", "build", "-o", bin, "./cmd/meet"); err != nil {
		t.Fatalf("go build: %v\n%s", err, out)
	}
	for _, path := range pages(t) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Parallel()
			env := []string{"PATH=" + bin + string(os.PathListSeparator) + os.Getenv("PATH"), "TMPDIR=" + t.TempDir()}
			blocks := blocksOf(read(t, path))
			for i, b := range blocks {
				switch b.language {
				case "console":
					for _, c := range commandsOf(b) {
						t.Run(fmt.Sprint("line ", c.line), func(t *testing.T) { checkCommand(t, env, c) })
					}
				case "go":
					t.Run(fmt.Sprint("line ", b.line), func(t *testing.T) { checkProgram(t, b.text, blocks[i+1:]) })
				}
			}
		})
	}
}

var solvers = regexp.MustCompile(`\b(z3|cvc5)\b`)

func checkCommand(t *testing.T, env []string, c command) {
	for _, solver := range solvers.FindAllString(c.script, -1) {
		testenv.Tool(t, solver)
	}
	// Examples of errors are examples too, so the exit code is no fault.
	got, _ := run(t, env, testenv.Tool(t, "sh"), "-c", c.script)
	if strings.TrimRight(got, "\n") != strings.TrimRight(c.output, "\n") {
		t.Errorf("$ %s%s\n(-page +actual):\n%s", c.script, got, cmp.Diff(c.output, got))
	}
}

func checkProgram(t *testing.T, program string, after []block) {
	verb, file := "run", filepath.Join(t.TempDir(), "main.go")
	if !strings.Contains(program, "func main()") {
		verb, file = "test", strings.TrimSuffix(file, ".go")+"_test.go"
	}
	if err := os.WriteFile(file, []byte(program), 0o600); err != nil {
		t.Fatal(err)
	}
	switch got, err := run(t, nil, "go", verb, file); {
	case err != nil || strings.Contains(got, "no tests to run"):
		t.Errorf("go %s: %v\n%s", verb, err, got)
	case verb == "test":
	case len(after) == 0 || after[0].language != "text":
		t.Errorf("no text block gives the program's output:\n%s", got)
	case got != after[0].text:
		t.Errorf("(-page +actual):\n%s", cmp.Diff(after[0].text, got))
	}
}

var localLink = regexp.MustCompile(`\]\(([^):#\s]+)(#[^)]*)?\)`)

func TestLinksLeadSomewhere(t *testing.T) {
	for _, path := range pages(t) {
		page := read(t, path)
		for _, b := range blocksOf(page) {
			page = strings.Replace(page, b.text, "", 1)
		}
		for _, link := range localLink.FindAllStringSubmatch(page, -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(path), link[1])); err != nil {
				t.Errorf("%s links to %s: %v", filepath.Base(path), link[1], err)
			}
		}
	}
}
