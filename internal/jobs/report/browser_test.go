package report

import (
	"context"
	"fmt"
	"html"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
)

// inspection is run in the browser. It reads each grid as a person would: for every cell it
// finds the marks that lie where a row's label and a column's label cross.
const inspection = `
const lines = [];
const middle = e => { const r = e.getBoundingClientRect(); return [r.x + r.width / 2, r.y + r.height / 2]; };
for (const grid of document.querySelectorAll(".grid")) {
	const svg = grid.querySelector("svg"), box = svg.getBoundingClientRect();
	const mirrored = getComputedStyle(svg).transform != "none", cell = svg.clientWidth / svg.viewBox.baseVal.width;
	const columns = [...grid.querySelectorAll(".columns span")], found = [];
	for (const row of grid.querySelectorAll(".rows span")) for (const column of columns) {
		const x = middle(column)[0], y = middle(row)[1];
		const at = new DOMPoint((mirrored ? box.right - x : x - box.x) / cell, (y - box.y) / cell);
		const marks = [...svg.children].filter(p => getComputedStyle(p).fill == "none" ? p.isPointInStroke(at) : p.isPointInFill(at)).map(p => p.classList[0]);
		if (marks.length) found.push(row.textContent + "/" + column.textContent + ":" + marks.join("+"));
	}
	lines.push((middle(columns[0])[0] < middle(columns[1])[0] ? "ltr " : "rtl ") + found.join(" "));
}
const drawn = [...document.querySelectorAll("figure svg")].filter(s => s.getBBox().width > 100 && s.querySelector("text"));
lines.push("plots " + drawn.length, "headings " + document.querySelectorAll("h1").length, "title " + document.title,
	"foreign elements " + (document.querySelectorAll("script, img, i, u, link, iframe").length - 1),
	"overflow " + (document.documentElement.scrollWidth > innerWidth));
document.body.innerHTML = "<pre id=result></pre>";
document.getElementById("result").textContent = lines.join("\n");
`

// inspect lays out a page in headless Chromium and returns what inspection finds.
func inspect(t *testing.T, page string, width int) []string {
	t.Helper()
	chromium, err := exec.LookPath("chromium")
	if err != nil {
		if os.Getenv("CI") != "" {
			t.Fatal(err)
		}
		t.Skip("chromium is not on PATH")
	}
	// The page's policy forbids all scripts. Without it ours runs, and so would one from a corpus.
	page = regexp.MustCompile(`<meta http-equiv="Content-Security-Policy"[^>]*>`).ReplaceAllString(page, "")
	dir := t.TempDir()
	path := filepath.Join(dir, "page.html")
	if err := os.WriteFile(path, []byte(page+"<script>"+inspection+"</script>"), 0o600); err != nil {
		t.Fatal(err)
	}
	args := []string{
		"--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
		"--disable-component-update", "--disable-sync", "--host-resolver-rules=MAP * ~NOTFOUND",
		"--user-data-dir=" + filepath.Join(dir, "profile"), fmt.Sprintf("--window-size=%d,900", width), "--dump-dom",
	}
	if os.Geteuid() == 0 {
		args = append(args, "--no-sandbox") // Chromium does not start as root without it
	}
	ctx, cancel := context.WithTimeout(t.Context(), 2*time.Minute)
	defer cancel()
	address := url.URL{Scheme: "file", Path: filepath.ToSlash(path)}
	dom, err := exec.CommandContext(ctx, chromium, append(args, address.String())...).Output()
	result := regexp.MustCompile(`(?s)<pre id="result">(.*?)</pre>`).FindSubmatch(dom)
	if err != nil || result == nil {
		t.Fatalf("chromium gave no result: %v", err)
	}
	return strings.Split(html.UnescapeString(string(result[1])), "\n")
}

func TestAuditPageInBrowser(t *testing.T) {
	const script, image = "<script>document.title='ran'</script>", "</svg><img/src=x>"
	want := []string{
		"ltr i/veo:possible do/no:possible not/no:sure+both see/veo:sure+both the/la:sure+both " +
			"white/casa:climb white/blanca:sure+optimal house/casa:sure+optimal house/blanca:climb",
		"rtl 私/PDF:climb 新しい/كتابا:climb 新しい/جديدا:optimal 本/كتابا:optimal 読み/أقرأ:both 。/.:both",
		"ltr אני/我:both קורא/读:both ספר/书:optimal חדש/新:optimal חדש/书:climb ./。:both",
		fmt.Sprintf("ltr %[1]s/%[1]s:optimal %[1]s/%[2]s:climb %[2]s/%[1]s:climb %[2]s/%[2]s:optimal", script, image),
		"plots 3", "headings 1", "title Model 3 search errors: <i>corpus</i>.txt", "foreign elements 0", "overflow false",
	}
	if diff := cmp.Diff(want, inspect(t, auditHTML(t, sampleAudit()), 1280)); diff != "" {
		t.Error(diff)
	}
}

func TestCertifyPageInNarrowBrowser(t *testing.T) {
	want := []string{"plots 3", "headings 1", "title Corpus L0 energy and its bound: corpus.txt", "foreign elements 0", "overflow false"}
	if diff := cmp.Diff(want, inspect(t, certifyHTML(t, sampleCertify(500)), 500)); diff != "" {
		t.Error(diff)
	}
}
