package lexicon

import (
	"cmp"
	"math/bits"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// fold lower-cases a word and takes the accents off its letters.
func fold(word string) string {
	if !strings.ContainsFunc(word, func(r rune) bool { return r >= utf8.RuneSelf }) {
		return strings.ToLower(word)
	}
	return strings.Map(func(r rune) rune {
		if r >= 0x300 && r <= 0x36f { // the combining accents of Latin, Greek and Cyrillic
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFD.String(word))
}

// letters returns how many letters a character stands for: an ideograph says about as much as three.
func letters(r rune) int {
	if r >= 0x2e80 && unicode.Is(unicode.Han, r) {
		return 3
	}
	return 1
}

// prefix returns the first n letters of a folded word.
func prefix(folded string, n int) string {
	for at, r := range folded {
		if n <= 0 {
			return folded[:at]
		}
		n -= letters(r)
	}
	return folded
}

// suffix returns the last n letters of a folded word.
func suffix(folded string, n int) string {
	at := len(folded)
	for at > 0 && n > 0 {
		r, size := utf8.DecodeLastRuneInString(folded[:at])
		at -= size
		n -= letters(r)
	}
	return folded[at:]
}

func (s Spelling) signature(folded string) signature {
	if s.Romanised {
		folded = cmp.Or(romanise(folded), folded)
	}
	return signatureOf(folded)
}

// A signature is the set of a word's letter pairs, those with its two ends included, hashed to 256 bits.
type signature [4]uint64

func signatureOf(folded string) (s signature) {
	previous := uint64(0)
	add := func(r rune) {
		const golden = 0x9e3779b97f4a7c15 // Fibonacci hashing
		h := (previous<<21 | uint64(r)) * golden
		h = (h ^ h>>32) * golden >> 56
		s[h/64] |= 1 << (h % 64)
		previous = uint64(r)
	}
	for _, r := range folded {
		add(r)
	}
	add(0)
	return s
}

func (s *signature) shared(t *signature) int {
	return bits.OnesCount64(s[0]&t[0]) + bits.OnesCount64(s[1]&t[1]) + bits.OnesCount64(s[2]&t[2]) + bits.OnesCount64(s[3]&t[3])
}
