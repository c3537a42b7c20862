package corpus

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"

	"github.com/exalign/exalign/internal/ground/textio"
)

// A formCase is one or two files, the pairs that they hold, and a fragment of each warning.
type formCase struct {
	name     string
	texts    list
	options  ReadOptions
	want     string
	warnings list
}

func tmx(header, units string) string {
	return `<?xml version="1.0" encoding="UTF-8"?>` + "\n" + `<!DOCTYPE tmx SYSTEM "tmx14.dtd">` + "\n" +
		`<tmx version="1.4"><header ` + header + `><note>n</note></header><body>` + "\n" + units + "</body></tmx>\n"
}

// unit takes a language and a segment in turn.
func unit(parts ...string) string {
	text := "<tu>"
	for pair := range slices.Chunk(parts, 2) {
		text += fmt.Sprintf(`<tuv xml:lang=%q><prop type="url">p</prop><seg>%s</seg></tuv>`, pair[0], pair[1])
	}
	return text + "</tu>\n"
}

func utf16File(text string) string {
	encoded, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(text)
	return encoded
}

var (
	asTold     = func(columns string) ReadOptions { return ReadOptions{Columns: columns} }
	withHeader = ReadOptions{Header: true}
	raw        = ReadOptions{Tokenize: true}
)

var tableCases = []formCase{
	{"numbered files", list{"0\ta b\n1\t\n2\tc\n", "0\tx\n1\n2\ty z\n"}, ReadOptions{}, "a_b/x / c/y_z", list{"a: each line starts with a number", "b: each line", "(line 2)"}},
	{"numbered by cat -n", list{"     1\ta\n     2\tb\n", "x\ny\n"}, ReadOptions{}, "a/x b/y", list{"a: each line"}},
	{"labelled lines", list{"d1.s1\ta\nd1.s2\tb\nd2.s1\tc\n", "x\ny\nz\n"}, ReadOptions{}, "a/x b/y c/z", list{"a: each line"}},
	{"numbered bars", list{"0\ta b ||| x\n1\tc ||| y\n"}, ReadOptions{}, "a_b/x c/y", list{"a: each line"}},
	{"numbers on both sides of bars", list{"0\ta ||| 0\tx\n1\tb ||| 1\ty\n2\tc ||| z\n3\td ||| w\n4\te ||| v\n"}, ReadOptions{}, "a/x b/y c/z d/w e/v", list{"a: each line"}},
	{"links for the first pair only", list{"a\tx\t0-0\nb\ty\nc\tz\n"}, ReadOptions{}, "a/x b/y c/z", nil},
	{"other numbers", list{"1\ta\n2\tb\n", "1\tx\n3\ty\n"}, ReadOptions{}, "a/x b/y", list{"a: each", "b: each", "a:2: the sentence is numbered 2, but 3 in b"}},
	{"a list is text", list{"1.\ta\n2.\tb\n3.\tc\n", "1\tx\ny\nz\n"}, ReadOptions{}, "1._a/1_x 2._b/y 3._c/z", nil},
	{"labels that repeat", list{"d1\ta b\nd1\tc d\n", "x\ny\n"}, ReadOptions{}, "d1_a_b/x d1_c_d/y", list{"a: most lines seem to have columns"}},
	{"numbers under a header", list{"id\ttext\n0\ta b\n1\tc d\n", "x\ny\nz\n"}, ReadOptions{}, "id_text/x 0_a_b/y 1_c_d/z", list{"a: most lines seem to have columns"}},
	{"a column after the numbers", list{"1\ten\ta b\n2\ten\tc d\n3\ten\te f\n4\tg\n5\th\n", "x\ny\nz\nv\nw\n"}, ReadOptions{}, "en_a_b/x en_c_d/y en_e_f/z g/v h/w", list{"a: each line", "a: most lines"}},
	{"scores after bars", list{"a ||| x y\t0.9\nb ||| z w\t0.8\n"}, ReadOptions{}, "a/x_y_0.9 b/z_w_0.8", list{"a: most lines seem to have columns"}},
	{"tabs for spaces", list{"a\tb ||| x y\t\nc\td ||| z w\t\n"}, ReadOptions{}, "a_b/x_y c_d/z_w", nil},
	{"tabs around bars", list{"1\t|||\tone\n2\t|||\ttwo\n"}, ReadOptions{}, "1/one 2/two", nil},
	{"URLs first", list{"http://x/1\thttp://y/1\ta b\tx\t0.9\n"}, ReadOptions{}, "a_b/x", list{"a: the source is column 3 and the target is column 4"}},
	{"identifiers between", list{"7\ta b\t12\tx y\n9\t1990\t13\t1990\n10\tc\t15\tz\n"}, ReadOptions{}, "a_b/x_y 1990/1990 c/z", list{"column 2 and the target is column 4"}},
	{"labels around", list{strings.Repeat("news\ten\tde\ta b\tx y\tkeep\n", 2) + "news\ten\tde\tc d\tz w\tdrop\n"}, ReadOptions{}, "a_b/x_y a_b/x_y c_d/z_w", list{"column 4 and the target is column 5"}},
	{"hashes and dates", list{"9f3a\t2020-01-02 10:00\tdoc_a\t0,95\ta\tx\n"}, ReadOptions{}, "a/x", list{"column 5 and"}},
	{"a label last", list{"a b\tx\tgood\nc\ty z\tbad\n"}, ReadOptions{}, "a_b/x c/y_z", nil},
	{"three languages", list{"a b\tx y\tp q\n"}, ReadOptions{}, "a_b/x_y", list{"a:1: the columns 1, 2 and 3 all have text; the first two are read, unless option Columns"}},
	{"chosen columns", list{"a b\tx y\tp q\nc\tz\n"}, asTold("3,1"), "p_q/a_b /", list{"empty side"}},
	{"chosen fields", list{"1 ||| a b ||| x\n"}, asTold("2,3"), "a_b/x", nil},
	{"a column of each file", list{"u\ta b\n", "x\tv\n"}, asTold("2,1"), "a_b/x", nil},
	{"bars in the first row", list{"a ||| b\tx\nc\ty\n"}, ReadOptions{}, "a_|||_b/x c/y", nil},
	{"a header", list{"source\ttarget\na\tx\n"}, ReadOptions{}, "source/target a/x", list{"a:1: the line looks like a header, but is read as a pair; option Header"}},
	{"a header of languages", list{"en-GB\tSpanish\na\tx\n"}, ReadOptions{}, "en-GB/Spanish a/x", list{"option Header"}},
	{"a header with bars", list{"en ||| es\na ||| x\n"}, ReadOptions{}, "en/es a/x", list{"option Header"}},
	{"a header over numbers", list{"key\tleft\tright\n1\ta\tx\n"}, ReadOptions{}, "left/right a/x", list{"option Header", `column "left"`}},
	{"a header left out", list{"target\tid\tsource\nx\t1\ta\n"}, withHeader, "a/x", list{`the source is column "source"`}},
	{"headers of two files", list{"en\na\n\nb\n", "es\nx\ny\nz\n"}, withHeader, "a/x / b/z", list{"(line 3)"}},
	{"named columns", list{"en\tde\tes\na\tp\tx\n"}, asTold("ES,en"), "x/a", nil},
	{"a stray tab first", list{"a\tb\tx\nc\ty\nd\tz\ne\tf\tw\n"}, ReadOptions{}, "a/b c/y d/z e/f", list{"a:1: the line has 3 columns, but the table has 2", "in all, 2 lines have more than 2 columns (lines 1, 4)"}},
	{"a stray tab among trailing ones", list{"a\tx\t\nb\ty\t\nc\td\tz\t\n"}, ReadOptions{}, "a/x b/y c/d", list{"a:3: the line has 3 columns"}},
	{"one numbered file", list{strings.Repeat("7\ta b c d\n", 5)}, ReadOptions{}, strings.TrimSpace(strings.Repeat("7/a_b_c_d ", 5)), list{"a:1: column 1 has numbers"}},
	{"URLs for text", list{"http://x/1\thttp://y/1\t\ta\n"}, ReadOptions{}, "http://x/1/http://y/1", list{"column 1 has", "column 2 has"}},
	{"numbers for text", list{strings.Repeat("7\ta\t0-0\n", 5)}, ReadOptions{}, "7/a 7/a 7/a 7/a 7/a", list{"column 1 has numbers"}},
}

var containerCases = []formCase{
	{"CSV", list{"en,es\r\n\"a , b\",x\r\n\r\n\"c\r\n\"\"d\"\"\", \"y\"\r\n5\" e,z,\r\n"}, ReadOptions{}, `a_,_b/x c_"d"/y 5"_e/z`, list{`a: this is read as CSV, and its first row as a header; the source is column "en"`}},
	{"semicolons", list{"a, b;x, y\nc;z\n"}, ReadOptions{}, "a,_b/x,_y c/z", list{"CSV, with no header (option Header"}},
	{"Excel's hint", list{"sep=|\na|x\n"}, ReadOptions{}, "a/x", list{"CSV"}},
	{"other names", list{"title_en,title_de,body\na,x,p q\n"}, ReadOptions{}, "a/x", list{`"title_de"`}},
	{"any words above sentences", list{"izquierda,derecha\na b c,x y z\nd .,w .\n"}, ReadOptions{}, "a_b_c/x_y_z d_./w_.", list{"as a header"}},
	{"such words kept", list{"yes,sí\na b c,x y z\nd .,w .\n"}, asTold("1,2"), "yes/sí a_b_c/x_y_z d_./w_.", list{"a:1: the line looks like a header"}},
	{"a glossary", list{"yes,sí\nthe cat,el gato\nhouse,casa\n"}, ReadOptions{}, "yes/sí the_cat/el_gato house/casa", list{"no header"}},
	{"a title", list{"Our sentences\n,\nen,es\na,x\n"}, ReadOptions{}, "a/x", list{"left out 2 rows above the header", "CSV"}},
	{"an index", list{",tgt_text,score,src_text\n0,x,0.5,a\n1,,0.1,b\n"}, ReadOptions{}, "a/x /", list{`"src_text" and the target is column "tgt_text"`, "(line 3)"}},
	{"id is no language", list{"id,en,fr,note\nab,a,x,p q\n"}, ReadOptions{}, "a/x", list{`"en" and the target is column "fr"`}},
	{"id is a language", list{"en,id,note\na b,x y,p q\n"}, ReadOptions{}, "a_b/x_y", list{`target is column "id"`}},
	{"a first row of two lines", list{"\"a\nb\",x\n"}, ReadOptions{}, "a_b/x", list{"CSV"}},
	{"CSV as told", list{"left, right\na, x\n"}, asTold("right,left"), "x/a", nil},

	{"JSON Lines", list{`{"target": "x\ny", "source": "a ||| \u00f1\t\ud83d\ude00"}` + "\n\n" + `{"source": null, "target": 7}`}, ReadOptions{}, "a_|||_ñ_😀/x_y /", list{"(line 3)"}},
	{"tokens", list{`{"source": ["a b", "|||", "", "c\td."], "target": "x y."}`}, raw, "a b_|||_ _c\td./x_y_.", nil},
	{"nested keys", list{`{"id": "7", "translation": {"en": "a", "es": "x"}, "p": [[1, {"q": NaN}]]}` + "\n" + `{"translation": {"es": "y", "en": "b"}}`}, ReadOptions{}, "a/x b/y", list{`the source is key "translation.en"`}},
	{"keys as told", list{`{"translation": {"de": "p", "en": "a", "es": "x"}}`}, asTold("es,en"), "x/a", nil},
	{"keys that some records lack", list{`{"en": "a"}` + "\n" + `{"en": "b", "es": "y"}`}, asTold("en,es"), "/ b/y", list{"empty side (line 1)"}},
	{"keys by content", list{`{"url": "http://x/1", "left": "a b", "n": 1, "right": ["x", "y"]}`}, ReadOptions{}, "a_b/x_y", list{`key "left"`}},
	{"a source that is no sentence", list{`{"source": "wiki", "src_lang": "en", "eng_Latn": "a", "spa_Latn": "x"}`}, ReadOptions{}, "a/x", list{`key "eng_Latn"`}},
	{"sides that name languages", list{`{"source": "en", "target": "es", "text": "a b", "translation": "x y"}`}, ReadOptions{}, "a_b/x_y", list{`key "text"`}},
	{"a glossary with notes", list{`{"source": "cat", "target": "gato", "sense": "a pet", "use": "my cat"}`}, ReadOptions{}, "cat/gato", nil},
	{"strings", list{`{"targetString": "x", "sourceString": "a"}`}, ReadOptions{}, "a/x", list{`the source is key "sourceString"`}},
	{"arrays", list{`["a b", ["x"]]`}, ReadOptions{}, "a_b/x", list{`key "1"`}},

	{"TMX", list{tmx(`srclang="EN"`, unit("es", "x", "en-US", "a\nb")+unit("en-GB", "c &amp;&#x1E;d", "es", "<![CDATA[<y>]]>")+unit("es", "z"))}, ReadOptions{}, "a_b/x c_&_d/<y> /", list{`the source is the language "en-US" and the target is "es"`, "(line 7)"}},
	{"inline markup", list{tmx(`srclang="*all*"`, unit("en", `<bpt i="1">&lt;a t="<sub>s</sub>"&gt;</bpt>a<ept i="1">&lt;/a&gt;</ept>b<ph>&lt;br/&gt;</ph><hi>c</hi><ph/>.`, "es", `<it pos="end">i</it>x<ut>u</ut>`))}, ReadOptions{}, "ab_c./x", list{"language"}},
	{"varieties", list{tmx(`srclang="en-GB"`, unit("en-US", "x", "en-GB", "a"))}, ReadOptions{}, "a/x", list{`"en-GB" and the target is "en-US"`}},
	{"languages as told", list{tmx(`srclang="en"`, unit("en", "a", "de", "p", "es-ES", "x"))}, asTold("es,1"), "x/a", nil},
	{"TMX in UTF-16", list{utf16File(strings.Replace(tmx("", unit("en", "a", "es", "ñ")), "UTF-8", "UTF-16", 1))}, ReadOptions{}, "a/ñ", list{"language"}},
	{"a declared encoding", list{strings.Replace(tmx("", unit("en", "a", "ru", "\xd1")), "UTF-8", "KOI8-R", 1)}, ReadOptions{}, "a/я", list{"language"}},
	{"TMX on one line", list{strings.ReplaceAll(tmx("", unit("en", "a ||| b", "es", "x")), "\n", "\t")}, ReadOptions{}, "a_|||_b/x", list{"language"}},
}

var splitCases = []formCase{
	{"raw text", list{"It's 3.5 km, (no?)\u00a0ok ||| 我喜欢猫。カメラです\n"}, raw, "It's_3.5_km_,_(_no_?_)_ok/我_喜_欢_猫_。_カメラ_で_す", nil},
	{"BPE", list{"ho@@ u@@ se @@ a@@ ||| x\n"}, ReadOptions{Subwords: BPE}, "house_@@_a/x", nil},
	{"SentencePiece", list{"▁ho use ▁ ( a ▁ ||| ▁x\n"}, ReadOptions{Subwords: SentencePiece}, "house_(a/x", nil},
	{"pieces of raw text", list{"▁ho use. ||| ▁ 猫狗\n"}, ReadOptions{Subwords: SentencePiece, Tokenize: true}, "house_./猫_狗", nil},
	{"no marks", list{"a b ||| ▁x\n"}, ReadOptions{Subwords: SentencePiece}, "ab/x", list{"a:1: no piece of a sentence starts with ▁"}},
	{"too many pieces", list{strings.Repeat("a@@ ", 5000) + "||| x\na ||| x\n"}, ReadOptions{Subwords: BPE}, "/ a/x", list{"longer than"}},
	{"the limit counts words", list{"a@@ b c ||| x\na b c ||| x\n"}, ReadOptions{Subwords: BPE, MaxLength: 2}, "ab_c/x /", list{"longer than 2"}},
	{"not tokenised", list{"我喜欢猫。 ||| i like cats .\n"}, ReadOptions{}, "我喜欢猫。/i_like_cats_.", list{"a: the source side is not tokenised"}},
	{"Thai", list{"i like cats\n", "ฉันชอบแมว\n"}, ReadOptions{}, "i_like_cats/ฉันชอบแมว", list{"the target side is not tokenised: its script has no spaces, so whole clauses are read as words; option Tokenize"}},
	{"tokenised", list{"我 喜欢 猫 。 ||| i like cats .\n机器翻译 ||| machine translation\n"}, ReadOptions{}, "我_喜欢_猫_。/i_like_cats_. 机器翻译/machine_translation", nil},
}

var formCases = slices.Concat(goodCorpora, tableCases, containerCases, splitCases)

// Sentences that resemble another format, a number or a header are text, even on the first line.
func TestCleanFilesGetNoWarning(t *testing.T) {
	sentences := list{
		"yes , no , maybe", "a,b;c", `" a " , " b "`, `{"a": 1}`, `{ a }`, `[ 1 , 2 ]`, `["a",`, `"b"]`, `<?xml version="1.0"?>`, "<tmx> tag", "<!-- a -->",
		"1990", "1 . a", "12 men", "http://x/1", "no", "it is", "the source", "text :", "no 5", "sep=,",
	}
	for _, source := range sentences {
		for _, target := range sentences {
			for _, separator := range []string{" ||| ", "\t"} {
				line := source + separator + target
				if json.Valid([]byte(line)) {
					continue
				}
				o := ReadOptions{Stdin: strings.NewReader(line + "\n" + line + "\n"), Warn: func(m string) { t.Errorf("%q: %s", line, m) }}
				want := format(TextPair{strings.Fields(source), strings.Fields(target)})
				if got, err := viaScanner(t.Context(), list{"-"}, o); err != nil || !slices.Equal(got, list{want, want}) {
					t.Errorf("%q: got %q (%v)", line, got, err)
				}
			}
		}
	}
}

var badContainers = []struct{ text, columns, want string }{
	{"Yes, it is\nNo, not now, or ever\n", "", "a:1: there is no separator"},
	{"1\ta b\tx y\tp q\n", "", "a:1: the columns 2, 3 and 4 all have text; choose the source and the target with option Columns"},
	{"1\t2\ta b\tx\n5\t6\tc\ty\n3\t4\n", "", "a:3: the sentences should be in columns 3 and 4, but the line has 2 columns"},
	{"a\tx\n", "1,3", `a:1: option Columns names "3", but there are only the columns 1 and 2`},
	{"en\tes\na\tx\n", "en,fr", `names "fr", but there are only the columns "en" and "es"`},
	{"a\tx\n", "1", "option Columns needs a source and a different target"},
	{"a\tx\n", "0,1", "option Columns counts from 1"},
	{"en,de,es\na,p,x\n", "", `the columns "en", "de" and "es" all have text`},
	{"id,es,score\n1,x,0.5\n", "", `it is unclear which two of the columns "id", "es" and "score"`},
	{"en,es\n" + strings.Repeat(",", 2000), "", "a:2: the row has more cells than the limit of 1000"},
	{tmx("", unit(slices.Repeat(list{"en", "a"}, 2000)...)), "", "more segments than the limit of 1000"},
	{"en,es\na,x\nb, c,y\n", "", "a:3: the row has 3 cells, but the first has 2"},
	{"en,es\n\"a,x\nb,y\n", "", "a:2: a quotation mark that opens a cell is never closed"},
	{"en,es\n\"a,x\n\"b\",y\n", "", "a:3: text follows the closing quotation mark"},
	{`{"en": "a", "es": "x"}` + "\n" + `{"en": "b"}`, "", `a:2: the record has no sentence under the key "es"`},
	{`{"en": "a", "es": "x"}` + "\n" + `{"en": [1], "es": "x"}`, "", `a:2: the value of "en" is neither`},
	{`{"en": "a", "es": "x"}` + "\n" + `{"en": "a", "es": "x", "en": "b"}`, "", `a:2: the record has the key "en" twice`},
	{`{"en": "a", "de": "p", "es": "x"}`, "", `a:1: the keys "en", "de" and "es" all have text`},
	{`{"en": "a" "es": "x"}`, "", `a:1: this is not JSON: expected "," or "}"`},
	{`{"en": "\q", "es": "x"}`, "", "a:1: this is not JSON: expected an escape"},
	{`{"text": "a"}`, "", "a:1: the record needs two sentences"},
	{"[\n {\n", "", "a:1: the line ends within its record"},
	{`[{"en": "a", "es": "x"}]`, "", "a:1: this is one JSON array"},
	{`{"a":` + strings.Repeat("[", 1000), "", "nested deeper than the limit of 100"},
	{`{"` + strings.Repeat("k", 1<<20) + `": {` + strings.Repeat(`"a":1,`, 100), "", "more keys than the limit"},
	{tmx("", unit("en", "a", "de", "p", "es", "x")), "", `the languages "en", "de" and "es"; choose the source and the target with option Columns`},
	{tmx("", unit("en", "a", "es", "x")), "en,fr", `option Columns names "fr", but the units have the languages "en" and "es"`},
	{strings.TrimSuffix(tmx("", unit("en", "a", "es", "x")), "</tmx>\n"), "", "a:5: the TMX file is cut off"},
	{tmx("", unit("en", "a</b>", "es", "x")), "", "a:4: this is not valid XML"},
	{tmx("", unit("en", "\xf1", "es", "x")), "", "a:4: the line is not valid UTF-8"},
	{tmx("", unit("en", strings.Repeat("<hi>", 1000))), "", "nested deeper than the limit of 100"},
	{strings.Replace(tmx("", unit("en", "&e;", "es", "x")), `SYSTEM "tmx14.dtd"`, `[<!ENTITY e SYSTEM "a">]`, 1), "", "entities are never expanded"},
	{`<?xml version="1.0"?>` + "\n<xliff/>", "", `a:2: this is XML, but not TMX: its root is "xliff"`},
}

func TestContainerFaults(t *testing.T) {
	for _, c := range badContainers {
		for _, read := range readers {
			_, err := read(t.Context(), files(t, c.text), asTold(c.columns))
			wantError(t, err, c.want)
		}
	}
}

// endless repeats a text for ever.
type endless string

func (e endless) Read(buf []byte) (int, error) {
	return copy(buf, strings.Repeat(string(e), len(buf)/len(e))), nil
}

func TestEndlessRecordsAreRefused(t *testing.T) {
	for start, want := range map[string]string{"en,es\n\"": "the row is longer than the limit", `<tmx version="1.4"><body><tu><tuv lang="en"><seg>`: "longer than the limit of 16 MiB"} {
		_, err := Read(t.Context(), list{"-"}, ReadOptions{Stdin: io.MultiReader(strings.NewReader(start+"\n"), endless("words and more words\n"))})
		wantError(t, err, want)
	}
}

// FuzzCSV holds the parser against encoding/csv, on what that accepts.
func FuzzCSV(f *testing.F) {
	f.Add("a,\"b\"\"\nc\",\n\n\"\",d\n")
	f.Fuzz(func(t *testing.T, text string) {
		var lines [][]byte
		for line := range strings.SplitSeq(text, "\n") {
			lines = append(lines, []byte(line))
		}
		rows := parseCSVSample(lines, ',')
		reader := csv.NewReader(strings.NewReader(text))
		reader.FieldsPerRecord = -1
		want, err := reader.ReadAll()
		if err != nil || len(text) >= maxColumns || strings.Contains(text, "\r") || slices.ContainsFunc(lines, func(l []byte) bool { return len(l) > 0 && isBlankLine(l) }) {
			return
		}
		if got, want := fmt.Sprintf("%q", rows), strings.ReplaceAll(fmt.Sprintf("%q", want), `\n`, " "); got != want && !strings.Contains(text, `\`) {
			t.Errorf("got %s, want %s", got, want)
		}
	})
}

// FuzzJSON holds the parser against encoding/json, on what that accepts.
func FuzzJSON(f *testing.F) {
	f.Add(`{"s": "a\n\u00f1\ud83d\ude00\ud83d", "t": ["", "\""], "n": {"u": [1e3, true, {}], "v": null}}`)
	f.Fuzz(func(t *testing.T, line string) {
		var p jsonParser
		err := p.parse([]byte(line))
		var values map[string]json.RawMessage
		if json.Unmarshal([]byte(line), &values) != nil || values == nil || !utf8.ValidString(line) || strings.Contains(line, "\n") || len(line) > 2*maxJSONDepth {
			return
		}
		if err != nil {
			t.Fatal(err)
		}
		for key, value := range values {
			var text string
			var tokens list
			if value[0] == '[' && json.Unmarshal(value, &tokens) == nil && !strings.Contains(string(value), "null") {
				text = strings.Join(append(tokens, ""), "\xff")
			} else if value[0] != '"' || json.Unmarshal(value, &text) != nil {
				continue
			}
			if !slices.ContainsFunc(p.fields, func(f jsonField) bool { return string(f.name) == key && string(f.text) == text }) {
				t.Errorf("%q: %q is missing", key, text)
			}
		}
	})
}

// FuzzTMX puts any text in a segment, where it must come back as it was, and any markup around it.
func FuzzTMX(f *testing.F) {
	f.Add("a <b> & c", `<ph>x<sub>y</sub></ph><!-- c --><![CDATA[]]>&#x1F;`)
	f.Fuzz(func(t *testing.T, text, markup string) {
		read := func(segment string) ([]string, error) {
			return viaScanner(t.Context(), list{"-"}, ReadOptions{Stdin: strings.NewReader(tmx("", unit("en", segment, "es", "x")))})
		}
		wantProportion(t, len(markup), func() { _, _ = read(markup) })
		if text = textio.Printable(text); countTokens(text) == 0 || countTokens(text) > DefaultMaxLength || strings.ContainsAny(text, "\ufffe\uffff") {
			return
		}
		want := strings.Join(strings.FieldsFunc(text, func(c rune) bool { return c == ' ' }), "_") + "/x"
		if got, err := read(strings.NewReplacer("&", "&amp;", "<", "&lt;", ">", "&gt;").Replace(text)); err != nil || !slices.Equal(got, list{want}) {
			t.Errorf("got %q (%v), want %q", got, err, want)
		}
	})
}
