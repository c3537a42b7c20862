package main

import "testing"

func TestMessagesNameFlags(t *testing.T) {
	for message, want := range map[string]string{
		"option MaxLength sets the limit":             "--max-length sets the limit",
		"set option Base and option Order":            "set --gold-base and --gold-order",
		`"option Base" is not a link; see option P1`:  `"option Base" is not a link; see --p1`,
		`"a \" option Base" is long`:                  `"a \" option Base" is long`,
		"option Unheard and an option that is no one": "option Unheard and an option that is no one",
	} {
		if got := withFlags(message); got != want {
			t.Errorf("withFlags(%q) = %q, want %q", message, got, want)
		}
	}
}
