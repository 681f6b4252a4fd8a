package browsertest

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io/fs"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

var screenshots = flag.String("screenshots", "", "save pictures of the page in this `folder`")

// A page is the playground, served as plain files and open in a browser.
type page struct {
	*testing.T
	ctx context.Context
	url string
}

func TestPlayground(t *testing.T) {
	browser, err := exec.LookPath("chromium")
	if err != nil && os.Getenv("CI") != "true" {
		t.Skip("chromium is not installed")
	}
	site := t.TempDir()
	build := exec.Command("go", "run", ".", "-o", site)
	build.Dir = ".."
	if out, err := build.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	checkSize(t, site)
	server := httptest.NewServer(http.StripPrefix("/some/folder", http.FileServer(http.Dir(site))))
	defer server.Close()

	ctx, cancel := context.WithTimeout(context.Background(), 8*time.Minute)
	defer cancel()
	ctx, cancel = chromedp.NewExecAllocator(ctx, append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(browser), chromedp.NoSandbox)...)
	defer cancel()
	ctx, cancel = chromedp.NewContext(ctx)
	defer cancel()
	for _, test := range []struct {
		name string
		run  func(page)
	}{
		{"first visit", firstVisit}, {"examples", examples}, {"errors", errorsAreUnderlined}, {"keyboard", keyboard},
		{"link", link}, {"markup", textIsNeverMarkup}, {"edit", anEditEndsTheWork}, {"depth", deepPrograms}, {"phone", phone},
	} {
		t.Run(test.name, func(t *testing.T) {
			p := page{t, ctx, server.URL + "/some/folder/"}
			p.do(chromedp.EmulateViewport(1280, 760))
			p.visit(p.url)
			test.run(p)
		})
	}
}

func checkSize(t *testing.T, site string) {
	var size int64
	err := filepath.WalkDir(site, func(_ string, e fs.DirEntry, _ error) error {
		info, err := e.Info()
		if err == nil && !e.IsDir() {
			size += info.Size()
		}
		return err
	})
	t.Logf("the site has %d bytes", size)
	if err != nil || size >= 4_000_000 {
		t.Errorf("the site has %d bytes (%v), and must stay under 4 MB", size, err)
	}
}

func (p page) do(steps ...chromedp.Action[chromedp.Void]) {
	p.Helper()
	if err := chromedp.Do(p.ctx, steps...); err != nil {
		p.Fatal(err)
	}
}

// eval returns the value of a script as a string. In it, $ finds an element.
func (p page) eval(format string, args ...any) string {
	p.Helper()
	script := "{ const $ = s => document.querySelector(s); String(eval(" + fmt.Sprintf("%q", fmt.Sprintf(format, args...)) + ")) }"
	value, err := chromedp.Run(p.ctx, chromedp.Evaluate[string](script))
	if err != nil {
		p.Fatal(err)
	}
	return value
}

// await waits until the text of an element contains want.
func (p page) await(selector, want string) {
	p.Helper()
	text := ""
	for deadline := time.Now().Add(time.Minute); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		text = p.eval("$(%q)?.textContent", selector)
		if strings.Contains(text, want) {
			return
		}
	}
	p.Fatalf("%s says %q, want %q", selector, text, want)
}

func (p page) expect(script, want string) {
	p.Helper()
	if got := p.eval("%s", script); got != want {
		p.Errorf("%s is %q, want %q", script, got, want)
	}
}

func (p page) visit(url string) {
	p.Helper()
	p.do(chromedp.Navigate("about:blank"), chromedp.Navigate(url))
	p.await("#status", "done")
}

// paste replaces the program, as a person's edit would.
func (p page) paste(program string) {
	p.eval(`$('#source').focus(); $('#source').select(); document.execCommand('insertText', false, %q)`, program)
}

func (p page) enter(program string) {
	p.Helper()
	p.paste(program)
	p.await("#status", "done")
}

func (p page) choose(selector string, index int) {
	p.eval(`$(%[1]q).selectedIndex = %d; $(%[1]q).dispatchEvent(new Event('change'))`, selector, index)
}

func (p page) picture(name string) {
	if *screenshots == "" {
		return
	}
	png, err := chromedp.Run(p.ctx, chromedp.FullScreenshot(100))
	err = errors.Join(err, os.MkdirAll(*screenshots, 0o777), os.WriteFile(filepath.Join(*screenshots, name+".png"), png, 0o666))
	if err != nil {
		p.Fatal(err)
	}
}

func firstVisit(p page) {
	p.await("#verdict", "unsafe")
	p.await(".counterexample", "main [|")
	p.await("#rank2", `twice : ('a -> 'b) /\ ('c -> 'a) -> 'c -> 'b`)
	p.expect(`$('mark.error').textContent`, "a.(Array.length a / 2)")
	p.eval(`$('#rank2 button').click()`)
	p.await("#derivation summary", "⊢")
	p.eval(`$('#source').focus(); const at = $('#source').value.indexOf('middle a)') + 2; $('#source').setSelectionRange(at, at)`)
	p.await("#cursor", "middle : ")
	p.picture("playground")
	p.enter(strings.Replace(p.eval(`$('#source').value`), ">= 0", "> 0", 1))
	p.expect(`$('.verdict').textContent`, "safe")
}

// Each example gets an answer in time from its own engine.
func examples(p page) {
	for i := 2; p.eval(`%d < $('#examples').length`, i) == "true"; i++ {
		p.choose("#examples", i)
		p.await("#status", "done")
		p.picture(fmt.Sprint("example-", i))
		p.expect(`/stopped|no answer/.test($('main').textContent) || $('#' + $('#engine').value + ' button b') == null`, "false")
	}
}

func errorsAreUnderlined(p page) {
	p.enter("let s = \"é😀\" let bad x = (x + 1, not 2)\nlet broken = )\nlet good = [s]")
	p.expect(`[...document.querySelectorAll('mark.error')].map(m => m.textContent)`, "2,)")
	p.await("#gradual", "good : string list")
	p.eval(`$('#liquid button.error').click()`)
	p.expect(`$('#source').value.slice($('#source').selectionStart, $('#source').selectionEnd)`, "2")
	p.choose("#engine", 1)
	p.eval(`const at = $('#source').value.indexOf('x + 1'); $('#source').setSelectionRange(at, at)`)
	p.await("#cursor", "x : int")
	p.picture("errors")
}

func keyboard(p page) {
	p.eval(`$('#source').focus(); $('#source').select()`)
	p.do(chromedp.KeyEvent("let main x = succ x"))
	p.await("#status", "done")
	p.do(chromedp.KeyEvent(kb.Tab))
	p.expect(`document.activeElement.matches('#liquid button')`, "true")
	p.do(chromedp.KeyEvent(kb.Enter))
	p.await("#derivation summary", "⊢")
	p.do(chromedp.KeyEvent(kb.Tab))
	p.expect(`$('#derivation details').open`, "true")
	p.do(chromedp.KeyEvent(kb.Enter))
	p.expect(`$('#derivation details').open`, "false")
}

func link(p page) {
	const program = "let a = \"#&%+= é😀\"\n\tlet self x = x x\n"
	p.enter(program)
	p.choose("#engine", 2)
	p.visit(p.eval("location.href"))
	p.expect(`$('#source').value`, program)
	p.expect(`$('#engine').value`, "setunify")
	p.visit(p.url + "#engine=constructor&program=1%20%2B%ZZ%FF")
	p.await("#syntax", "line 1")
}

func textIsNeverMarkup(p page) {
	const markup = `</textarea><img src=x onerror=document.title=1>`
	p.enter(`let s = "` + markup + `" let n = 1 + "` + markup + `"`)
	p.eval(`$('#rank2 button').click()`)
	p.await("#derivation", "<img")
	p.visit(p.eval("location.href"))
	p.await("mark", markup)
	p.expect(`document.images.length + document.title`, "0meet playground")
}

func anEditEndsTheWork(p page) {
	p.eval(`window.ended = 0; const end = Worker.prototype.terminate; Worker.prototype.terminate = function () { ended++; end.call(this) }`)
	var slow strings.Builder
	for i := range 400 {
		fmt.Fprintf(&slow, "let rec f%d a b c = if a > b then f%[1]d (a - 1) (b + c) (c * 2) else a + b + c\n", i)
	}
	p.paste(slow.String())
	p.await("#rank2", "f399")
	p.expect(`$('#status').textContent`, "working…") // and the page answers meanwhile
	before := p.eval("ended")
	p.enter("let main quick = 1")
	p.await("#liquid", "quick")
	p.expect("ended > "+before, "true")
}

func deepPrograms(p page) {
	for _, depth := range []int{150, 590, 5000} {
		p.enter("let main x = " + strings.Repeat("succ (", depth) + "x" + strings.Repeat(")", depth))
		p.expect(`/stopped/.test($('main').textContent)`, "false")
	}
	p.await("#syntax", "Depth limit")
}

func phone(p page) {
	p.do(chromedp.EmulateViewport(360, 700, chromedp.EmulateMobile))
	p.eval(`$('#gradual button').click()`)
	p.await("#derivation summary", "⊢")
	p.expect(`[document.documentElement.scrollWidth, $('#source').scrollHeight <= $('#source').clientHeight]`, "360,true")
	p.picture("phone")
}
