package render

import (
	"bufio"
	"bytes"
	"iter"
	"strconv"
	"unicode"
	"unicode/utf16"

	"github.com/meettypes/meet/term"
)

// A JSON writes one value on one line as it goes, so that a large answer is
// never held in memory, and a failure half-way can still be reported in it.
type JSON struct {
	w     *bufio.Writer
	comma bool // the next element or key needs one
}

// NewJSON returns a JSON that writes to w.
func NewJSON(w *bufio.Writer) *JSON { return &JSON{w: w} }

func (j *JSON) literal(text string) {
	if j.comma {
		j.w.WriteByte(',')
	}
	j.w.WriteString(text)
	j.comma = true
}

// nest closes its bracket even when a budget aborts the contents.
func (j *JSON) nest(open, close string, contents func()) {
	j.literal(open)
	j.comma = false
	defer func() {
		j.w.WriteString(close)
		j.comma = true
	}()
	contents()
}

// Begin opens the outermost object.
func (j *JSON) Begin() { j.w.WriteByte('{') }

// Reopen begins the outermost object with the fields of a whole one, which has some.
func (j *JSON) Reopen(object []byte) {
	j.w.Write(bytes.TrimSuffix(object, []byte("}\n")))
	j.comma = true
}

// End closes the outermost object, and its line.
func (j *JSON) End() { j.w.WriteString("}\n") }

// Object writes an object, whose keys and values fields writes.
func (j *JSON) Object(fields func()) { j.nest("{", "}", fields) }

// Array writes an array, whose elements elems writes.
func (j *JSON) Array(elems func()) { j.nest("[", "]", elems) }

// Key starts a field, whose value comes next.
func (j *JSON) Key(name string) *JSON {
	j.Text(name)
	j.w.WriteByte(':')
	j.comma = false
	return j
}

// Int writes a number.
func (j *JSON) Int(n int) { j.literal(strconv.Itoa(n)) }

// Bool writes true or false.
func (j *JSON) Bool(b bool) { j.literal(strconv.FormatBool(b)) }

// Text writes a string. What a terminal would obey or hide is escaped, and a
// byte that is not UTF-8 becomes U+FFFD.
func (j *JSON) Text(s string) {
	j.literal(`"`)
	for _, r := range s {
		switch {
		case r == '"', r == '\\':
			j.w.WriteByte('\\')
			j.w.WriteByte(byte(r))
		case ' ' <= r && r <= '~':
			j.w.WriteByte(byte(r))
		case r == '\n':
			j.w.WriteString(`\n`)
		case unicode.IsGraphic(r):
			j.w.WriteRune(r)
		default:
			for _, unit := range utf16.AppendRune(nil, r) {
				j.w.WriteString(`\u` + strconv.FormatInt(0x10000+int64(unit), 16)[1:])
			}
		}
	}
	j.w.WriteByte('"')
}

// Texts writes an array of strings.
func (j *JSON) Texts(texts iter.Seq[string]) {
	j.Array(func() {
		for s := range texts {
			j.Text(s)
		}
	})
}

// Span writes the fields of a position, which are zero where it is not known.
func (j *JSON) Span(at term.Span) {
	j.Key("file").Text(at.File)
	j.Key("line").Int(int(at.Start.Line))
	j.Key("column").Int(int(at.Start.Column))
	j.Key("endLine").Int(int(at.End.Line))
	j.Key("endColumn").Int(int(at.End.Column))
}

// Diagnostics writes an array of errors.
func (j *JSON) Diagnostics(errs term.ErrorList) {
	note := func(message string, at term.Span) {
		j.Key("message").Text(message)
		j.Span(at)
	}
	j.Array(func() {
		for _, e := range errs {
			j.Object(func() {
				j.Key("kind").Text(string(e.Kind))
				note(e.Message, e.Span)
				if e.Code != "" {
					j.Key("code").Text(string(e.Code))
				}
				if len(e.Related) == 0 {
					return
				}
				j.Key("related").Array(func() {
					for _, r := range e.Related {
						j.Object(func() { note(r.Message, r.Span) })
					}
				})
			})
		}
	})
}

// Typing writes the fields context and type.
func (j *JSON) Typing(t Typing) {
	j.Key("context").Object(func() {
		for _, need := range t.Context {
			j.Key(need.Name).Text(need.Type)
		}
	})
	j.Key("type").Text(t.Type)
}
