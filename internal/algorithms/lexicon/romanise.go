package lexicon

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// A script has the Latin spellings of consecutive characters. A dash stands for none.
type script struct {
	first rune
	latin []string
}

// The spellings are rough, and lean to those of loanwords and names. Saved models depend on them.
var (
	greek    = script{'α', strings.Fields("a b g d e z e t i k l m n ks o p r s s t i f ch ps o")}
	cyrillic = script{'а', strings.Fields("a b v g d e z z i i k l m n o p r s t u f h c ch sh sh - i - e u a e e d g e s i i i l n c k i u d")}
	hiragana = script{'ぁ', strings.Fields(`a a i i u u e e o o ka ga ki gi ku gu ke ge ko go sa za shi ji su zu se ze so zo
		ta da chi ji - tsu zu te de to do na ni nu ne no ha ba pa hi bi pi fu bu pu he be pe ho bo po
		ma mi mu me mo ya ya yu yu yo yo ra ri ru re ro wa wa i e o n vu`)}
	katakana = script{'ァ', hiragana.latin}

	// sameSounds merges the letters that languages use for the same sound.
	sameSounds = strings.NewReplacer("ph", "f", "th", "t", "c", "k", "q", "k", "y", "i", "j", "i", "w", "v", "z", "s", "x", "ks")
)

// romanise spells a folded word by its sounds in Latin letters, so that a name or a loanword looks
// much the same in each language. Digits, and the characters of other scripts, stay as they are.
func romanise(folded string) string {
	var latin strings.Builder
	for _, r := range norm.NFC.String(folded) { // folding has split the voiced kana
		latin.WriteString(latinOf(r))
	}
	previous := rune(0)
	return strings.Map(func(r rune) rune {
		if r == previous && unicode.IsLetter(r) {
			return -1
		}
		previous = r
		return r
	}, sameSounds.Replace(latin.String()))
}

func latinOf(r rune) string {
	for _, s := range [...]*script{&greek, &cyrillic, &hiragana, &katakana} {
		if at := int(r - s.first); at >= 0 && at < len(s.latin) {
			return strings.TrimPrefix(s.latin[at], "-")
		}
	}
	return string(r)
}
