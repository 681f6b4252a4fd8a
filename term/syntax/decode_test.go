package syntax_test

import (
	"encoding/binary"
	"strings"
	"testing"
	"unicode/utf16"

	"github.com/google/go-cmp/cmp"

	"github.com/meettypes/meet/term"
	"github.com/meettypes/meet/term/syntax"
)

const clean = "(* café 😀 *)\nlet neg x = - x\nlet s = \"é\n\"\nlet b = neg 1 <= 0\n"

func asUTF16(order binary.AppendByteOrder, text string) string {
	var out []byte
	for _, unit := range utf16.Encode([]rune(text)) {
		out = order.AppendUint16(out, unit)
	}
	return string(out)
}

func asUTF32(order binary.AppendByteOrder, text string) string {
	var out []byte
	for _, r := range text {
		out = order.AppendUint32(out, uint32(r))
	}
	return string(out)
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const mark = "\uFEFF"
	crlf := strings.ReplaceAll(clean, "\n", "\r\n")
	want := parse(t, clean)
	for name, src := range map[string]string{
		"byte-order mark":    mark + clean,
		"CRLF":               crlf,
		"CR":                 strings.ReplaceAll(clean, "\n", "\r"),
		"no final newline":   strings.TrimSuffix(clean, "\n"),
		"DOS end of file":    crlf + "\x1a",
		"UTF-16LE":           asUTF16(binary.LittleEndian, mark+crlf),
		"UTF-16BE":           asUTF16(binary.BigEndian, mark+clean),
		"UTF-16LE, unmarked": asUTF16(binary.LittleEndian, clean),
		"UTF-16BE, unmarked": asUTF16(binary.BigEndian, clean),
		"UTF-32LE":           asUTF32(binary.LittleEndian, mark+clean),
		"UTF-32BE, unmarked": asUTF32(binary.BigEndian, clean),
		"Latin-1 comment":    strings.Replace(clean, "é", "\xe9", 1),
		"tabs":               strings.ReplaceAll(clean, " ", "\t"),
		"no-break spaces":    strings.ReplaceAll(clean, " ", "\u00a0"),
		"Latin-1 no-break":   strings.ReplaceAll(clean, " ", "\xa0"),
		"a paper's minus":    strings.ReplaceAll(clean, "-", "−"),
	} {
		got := parse(t, src)
		if diff := cmp.Diff(want, got, sameTree); diff != "" {
			t.Errorf("%s: %s", name, diff)
			continue
		}
		for i, d := range got.Decls {
			if d.Location() != want.Decls[i].Location() {
				t.Errorf("%s: declaration %d is at %v, want %v", name, i, d.Location(), want.Decls[i].Location())
			}
		}
	}
}

func TestAmbiguousFilesNameTheCause(t *testing.T) {
	for _, c := range []struct {
		src     string
		kind    term.ErrorKind
		message string
	}{
		{"let caf\xe9 = 1", term.SyntaxError, "f.ml:1:8: the byte 0xE9 is not UTF-8"},
		{"let s = \"caf\xe9\"", term.SyntaxError, "f.ml:1:13: the byte 0xE9 is not UTF-8"},
		{asUTF16(binary.LittleEndian, "\uFEFFlet x = 1") + "\n", term.IOError, "UTF-16, but ends in the middle"},
		{"\xff\xfea\x00\x00\xd8", term.IOError, "UTF-16, but byte 4 starts no character"},
	} {
		if e := faults(t, syntax.Config{}, c.src)[0]; e.Kind != c.kind || !strings.Contains(e.Error(), c.message) {
			t.Errorf("%q: got %s error %q, want %s error %q", c.src, e.Kind, e, c.kind, c.message)
		}
	}
}
