package cli

import (
	"errors"
	"flag"
	"os"
	"os/exec"
	"strconv"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/meettypes/meet/internal/dev/testenv"
)

var update = flag.Bool("update", false, "rewrite the expected output in the scripts")

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"meet": func() { os.Exit(Main()) }})
}

// TestScripts runs testdata/*.txtar. Besides the usual commands, a script has
// "exit CODE PROGRAM ARGS...", "unescape FILE" and "need TOOL".
func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:           "testdata",
		Deadline:      time.Now().Add(2 * time.Minute),
		UpdateScripts: *update,
		Setup: func(env *testscript.Env) error {
			env.Setenv("GORACE", "atexit_sleep_ms=0")
			env.Values[testKey{}] = env.T()
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			"exit":     execWithCode,
			"unescape": unescape,
			"need":     func(ts *testscript.TestScript, _ bool, args []string) { needTool(ts, args[0]) },
		},
	})
}

func execWithCode(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code, err = exit.ExitCode(), nil
	}
	if ts.Check(err); strconv.Itoa(code) != args[0] {
		ts.Fatalf("the exit code is %d, want %s", code, args[0])
	}
}

// unescape replaces a file that holds a Go string with its value.
func unescape(ts *testscript.TestScript, _ bool, args []string) {
	quoted, err := strconv.QuotedPrefix(ts.ReadFile(args[0]))
	ts.Check(err)
	text, err := strconv.Unquote(quoted)
	ts.Check(err)
	ts.Check(os.WriteFile(ts.MkAbs(args[0]), []byte(text), 0o600))
}

func needTool(ts *testscript.TestScript, name string) {
	testenv.Tool(ts.Value(testKey{}).(testing.TB), name)
}

type testKey struct{}
