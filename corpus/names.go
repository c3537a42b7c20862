package corpus

import (
	"bytes"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/text/language"
)

// A nameKind says what the name of a column tells. A name such as "src_en" is of several kinds.
type nameKind int

const (
	sourceName nameKind = 1 << iota
	targetName
	languageName
	textName // any other name for a column of sentences
)

// maxNameLength is the length in bytes of the longest cell that can be the name of a column.
const maxNameLength = 40

var (
	sourceWords = strings.Fields("source src")
	targetWords = strings.Fields("target tgt trg targ")
	textWords   = strings.Fields(`text sentence sentences sent segment seg string tokens tok tokenized tokenised raw side column col word words phrase phrases
		original translation translated input output reference ref`)
	languageWords = strings.Fields(`afrikaans albanian amharic arabic armenian basque bengali bulgarian burmese catalan chinese
		croatian czech danish dutch english estonian farsi finnish french galician georgian german greek gujarati hausa hebrew
		hindi hungarian icelandic indonesian irish italian japanese kannada kazakh khmer korean latin latvian lithuanian malay
		malayalam maltese marathi mongolian nepali norwegian persian polish portuguese punjabi romanian russian serbian sinhala
		slovak slovene slovenian somali spanish swahili swedish tagalog tamil telugu thai turkish ukrainian urdu vietnamese
		welsh yoruba zulu cn jp`)

	// namePart matches the words of "source_text", "SourceText" and "sentence2".
	namePart = regexp.MustCompile(`\p{Lu}+\p{Ll}*|\pL[\p{Ll}\p{Lo}\pM]*`)
	// languageTag matches a language with a script or a region, as "en-US" or "eng_Latn".
	languageTag = regexp.MustCompile(`^([a-zA-Z]{2,3})([-_]([A-Z][a-z]{3}|[a-zA-Z]{2}|\d{3})){1,2}$`)
)

// kindOfName returns 0 unless the name is one that columns of sentences are called by.
func kindOfName(name string) nameKind {
	name = strings.Trim(name, blanks)
	if len(name) > maxNameLength || strings.ContainsAny(name, ",;!?") || strings.HasSuffix(name, ".") {
		return 0
	}
	if tag := languageTag.FindStringSubmatch(name[strings.LastIndexByte(name, '.')+1:]); tag != nil && kindOfWord(tag[1])&^languageName == 0 {
		if _, err := language.ParseBase(tag[1]); err == nil {
			return languageName
		}
	}
	var kind nameKind
	languages, unknown := 0, 0
	for _, word := range namePart.FindAllString(name, -1) {
		k := kindOfWord(word)
		switch {
		case k == 0 || namesIdentifier(word) && strings.Contains(name, "_"):
			unknown++
		case k == languageName:
			languages++
		}
		kind |= k
	}
	switch {
	case languages > 1: // many short words are also the codes of languages
		return 0
	case unknown == 0:
		return kind
	case languages == 1 && strings.Contains(name, "_") && !strings.Contains(name, " "): // as "title_en"
		return languageName
	}
	return 0
}

func kindOfWord(word string) nameKind {
	word = strings.ToLower(word)
	switch {
	case slices.Contains(sourceWords, word):
		return sourceName
	case slices.Contains(targetWords, word):
		return targetName
	case slices.Contains(textWords, word):
		return textName
	case slices.Contains(languageWords, word):
		return languageName
	}
	// Nearly any three letters are some language's code, so only those with a code of two letters count.
	if base, err := language.ParseBase(word); err == nil && len(base.String()) == 2 {
		return languageName
	}
	return 0
}

// namesIdentifier reports whether a name that is the code of a language is also a usual one for a column of identifiers.
func namesIdentifier(name string) bool {
	return slices.Contains([]string{"id", "no", "nr"}, strings.ToLower(name))
}

// couldBeName reports whether a cell is short enough for a header, and is not punctuated as a sentence.
func couldBeName(cell []byte) bool {
	const maxNameWords = 4
	return len(cell) <= maxNameLength && countTokens(cell) <= maxNameWords && !bytes.ContainsAny(cell, "!?") &&
		(isBlankLine(cell) || namePart.Match(cell) || string(cell) == "#")
}

// namesSides reports whether the first row is a header, by having two different names for columns of
// sentences. Codes of languages that the next row has too are data.
func namesSides(rows [][][]byte) bool {
	if !every(rows[0], couldBeName) {
		return false
	}
	names := map[string]bool{}
	for k, cell := range rows[0] {
		name := strings.Trim(string(cell), blanks)
		recurs := len(rows) > 1 && len(rows[0]) > 2 && kindOfName(string(cellAt(rows[1], k))) == languageName
		if kindOfName(name) != 0 && !isNumberedWord(name) && !recurs {
			names[strings.ToLower(name)] = true
		}
	}
	return len(names) >= 2
}

// isNumberedWord reports whether a name is rather a heading or a reference, such as "Text 1 :" or "no 5".
func isNumberedWord(name string) bool {
	return strings.Contains(name, " ") && kindOfName(name)&(sourceName|targetName) == 0 &&
		(strings.ContainsAny(name, ":.") || kindOfName(name) == languageName)
}

// namesData reports whether the first row is a header, by having short names only, and one of them
// above a column that has no text.
func namesData(rows [][][]byte) bool {
	if len(rows) < 2 || !every(rows[0], isPlainName) {
		return false
	}
	for k, name := range rows[0] {
		hasData := func(row [][]byte) bool { return !isBlankLine(cellAt(row, k)) && !isText(cellAt(row, k)) }
		if namePart.Match(name) && !bytes.ContainsAny(name, "0123456789/") && every(rows[1:], hasData) {
			return true
		}
	}
	return false
}

func isPlainName(cell []byte) bool { return couldBeName(cell) && !bytes.HasSuffix(cell, []byte(".")) }

// namesSentences reports whether the first row is probably a header, by having single words above
// two columns in which nearly all cells are sentences.
func namesSentences(rows [][][]byte) bool {
	const minRows, minWords, rareShare = 3, 3, 10
	if len(rows) < minRows || !every(rows[0], func(cell []byte) bool { return isPlainName(cell) && countTokens(cell) <= 1 }) {
		return false
	}
	columns := 0
	for k, name := range rows[0] {
		short := 0
		for _, row := range rows[1:] {
			if cell := cellAt(row, k); countTokens(cell) < minWords && isPlainName(cell) {
				short++
			}
		}
		if namePart.Match(name) && rareShare*short < len(rows) {
			columns++
		}
	}
	return columns >= 2
}
