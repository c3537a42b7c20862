package tsv

import "testing"

func TestText(t *testing.T) {
	for text, want := range map[string]string{
		"": "", "niño = 1": "niño = 1", "猫": "猫",
		"=1+1": "'=1+1", "+1": "'+1", "-x": "'-x", "@a": "'@a", "＝1": "'＝1",
		`"a`: `'"a`, "'s": "''s", "007": "'007",
		"a\r=1\tb": "a\uFFFD=1\uFFFDb", "a\xff": "a\uFFFD",
	} {
		if got := Text(text); got != want {
			t.Errorf("Text(%q) = %q, want %q", text, got, want)
		}
	}
}
