// Lines for the REPL come from a line editor when both ends are a terminal, and
// otherwise plainly, without prompts. The terminal is raw only while a line is
// being typed, so Ctrl-C is a signal while an engine works.

package cli

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	xterm "golang.org/x/term"

	"github.com/meettypes/meet/cmd/meet/internal/engine"
	"github.com/meettypes/meet/cmd/meet/internal/render"
)

type lineReader interface {
	readLine(prompt string) (string, error)
}

// errAbandoned is Ctrl-C at a prompt.
var errAbandoned = errors.New("the line is abandoned")

func (s *repl) newLineReader() lineReader {
	if !isTerminal(os.Stdin) || !s.out.smart {
		lines := bufio.NewScanner(os.Stdin)
		lines.Buffer(nil, s.limits.SourceSize)
		return plainLines{lines}
	}
	fmt.Fprintln(s.out, "meet: enter a term or a definition; :help lists the commands")
	s.flush()
	e := newEditor(os.Stdin, os.Stdout, loadHistory(historyPath()), s.completions)
	return rawEditor{e}
}

type plainLines struct{ *bufio.Scanner }

func (l plainLines) readLine(string) (string, error) {
	if l.Scan() {
		return l.Text(), nil
	}
	if l.Err() != nil {
		return "", l.Err()
	}
	return "", io.EOF
}

// A rawEditor is an editor on the process's terminal.
type rawEditor struct{ *editor }

func (e rawEditor) readLine(prompt string) (string, error) {
	in := int(os.Stdin.Fd())
	cooked, err := xterm.MakeRaw(in)
	if err != nil {
		return "", err
	}
	defer xterm.Restore(in, cooked)
	if width, height, err := xterm.GetSize(int(os.Stdout.Fd())); err == nil && width > 0 {
		e.terminal.SetSize(width, height)
	}
	return e.editor.readLine(prompt)
}

type editor struct {
	io.Writer
	keys      *bufio.Reader
	terminal  *xterm.Terminal
	abandoned bool
}

func newEditor(keys io.Reader, screen io.Writer, h *history, words func() []string) *editor {
	e := &editor{Writer: screen, keys: bufio.NewReader(keys)}
	e.terminal = xterm.NewTerminal(e, "")
	e.terminal.History = h
	e.terminal.AutoCompleteCallback = func(line string, at int, key rune) (string, int, bool) {
		if key != '\t' {
			return "", 0, false
		}
		more := completion(line[:at], words())
		return line[:at] + more + line[at:], at + len(more), true
	}
	return e
}

// Read hands the terminal one key at a time. It would take Ctrl-C for the end
// of the input, so that becomes the keys that clear the line and enter it.
func (e *editor) Read(p []byte) (int, error) {
	const ctrlC, clearAndEnter = 3, "\x05\x15\r"
	key, err := e.keys.ReadByte()
	switch {
	case err != nil:
		return 0, err
	case key == ctrlC:
		e.abandoned = true
		return copy(p, clearAndEnter), nil
	}
	return copy(p, []byte{key}), nil
}

func (e *editor) readLine(prompt string) (string, error) {
	e.abandoned = false
	e.terminal.SetPrompt(prompt)
	line, err := e.terminal.ReadLine()
	switch {
	case e.abandoned:
		return "", errAbandoned
	case err == io.EOF:
		io.WriteString(e, "\r\n")
	case err == xterm.ErrPasteIndicator:
		err = nil
	}
	return line, err
}

// completion returns what follows the last word of typed in all the words that
// start with it.
func completion(typed string, words []string) string {
	if strings.HasPrefix(typed, ":engine ") {
		words = engine.Names()
	}
	start := typed[strings.LastIndexAny(typed, " ([,;")+1:]
	var common []rune
	found := false
	for _, word := range words {
		rest, ok := strings.CutPrefix(word, start)
		if ok && !found {
			common, found = []rune(rest), true
		}
		for ok && !strings.HasPrefix(rest, string(common)) {
			common = common[:len(common)-1]
		}
	}
	return string(common)
}

const historyLength = 1000

// A history is the lines entered, oldest first. It is kept in a file where that
// is possible; the REPL works as well without one.
type history struct {
	path  string
	lines []string
}

func historyPath() string {
	if path, set := os.LookupEnv("MEET_HISTORY"); set {
		return path
	}
	if dir, err := os.UserCacheDir(); err == nil {
		return filepath.Join(dir, "meet", "history")
	}
	return ""
}

func loadHistory(path string) *history {
	saved, _ := os.ReadFile(path)
	lines := slices.DeleteFunc(strings.Split(string(saved), "\n"), func(line string) bool {
		return line == "" || render.Plain(line) != line
	})
	if len(lines) > 2*historyLength {
		lines = lines[len(lines)-historyLength:]
		os.WriteFile(path, []byte(strings.Join(lines, "\n")+"\n"), 0o600)
	}
	return &history{path, lines}
}

func (h *history) Len() int        { return len(h.lines) }
func (h *history) At(i int) string { return h.lines[len(h.lines)-1-i] }

func (h *history) Add(line string) {
	if strings.TrimSpace(line) == "" || h.Len() > 0 && h.At(0) == line {
		return
	}
	if h.lines = append(h.lines, line); h.path == "" || os.MkdirAll(filepath.Dir(h.path), 0o700) != nil {
		return
	}
	if f, err := os.OpenFile(h.path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600); err == nil {
		fmt.Fprintln(f, line)
		f.Close()
	}
}
