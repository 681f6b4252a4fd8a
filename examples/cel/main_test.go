package main

import (
	"os"
	"regexp"
	"strings"
	"testing"
)

func output(stdin string, args ...string) (text string, status int) {
	var out strings.Builder
	status = run(args, strings.NewReader(stdin), &out, &out)
	return out.String(), status
}

// Each command in the README, and in testdata/commands.md, must print what follows it.
func TestCommands(t *testing.T) {
	command := regexp.MustCompile("(?m)^\\$ go run \\. (.*)\n((?:[^$`].*\n)*)")
	word := regexp.MustCompile(`'[^']*'|\S+`)
	for _, file := range []string{"README.md", "testdata/commands.md"} {
		examples := command.FindAllStringSubmatch(string(must(os.ReadFile(file))), -1)
		if len(examples) == 0 {
			t.Errorf("%s has no commands", file)
		}
		for _, example := range examples {
			args := word.FindAllString(example[1], -1)
			for i := range args {
				args[i] = strings.Trim(args[i], "'")
			}
			if got, _ := output("", args...); got != example[2] {
				t.Errorf("%s: got\n%swant\n%s", example[1], got, example[2])
			}
		}
	}
}

func TestJSON(t *testing.T) {
	got, status := output("\"[1] + []\"\n\n17\n\"1 < true\"\n\"(\"\n\"2u\"", "-json")
	want := []string{
		`{"type":"list(int)"}`,
		`{"error":"json: `,
		`{"error":"ERROR: <input>:1:3: found no matching overload for '_<_' applied to '(int, bool)'\n`,
		`{"error":"ERROR: <input>:1:2: Syntax error: `,
		`{"type":"uint"}`,
	}
	lines := strings.Split(strings.TrimSpace(got), "\n")
	if status != 0 || len(lines) != len(want) {
		t.Fatalf("status %d, with\n%s", status, got)
	}
	for i, line := range lines {
		if !strings.HasPrefix(line, want[i]) {
			t.Errorf("got %s, want %s…", line, want[i])
		}
	}
}

func TestStatus(t *testing.T) {
	for args, want := range map[string]int{
		"1": 0, "-needs x": 0, "-prove 1/2": 0, "!1": 1, "-needs !1": 1, "-prove 1/x": 1, "-prove 1/dyn(1)": 1,
		"": 2, "1 2": 2, "-json 1": 2, "-needs -prove 1": 2,
		"-var x 1": 2, "-var x=lst 1": 2, "-var x=list(int,int) 1": 2, "-var 1=int 1": 2, "-var x=int -var x=bool 1": 2,
	} {
		if text, got := output("", strings.Fields(args)...); got != want {
			t.Errorf("%s: got status %d, want %d\n%s", args, got, want, text)
		}
	}
}
