package main

import (
	"regexp"
	"strings"
)

// optionOrQuotation matches an option as the library's messages name it, or else a quotation from a user's file.
var optionOrQuotation = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|\boption [A-Z][A-Za-z0-9]*`)

// withFlags puts flags in the place of the options that a message of the library names:
// "option MaxLength" becomes "--max-length". Quotations stay as they are.
func withFlags(message string) string {
	return optionOrQuotation.ReplaceAllStringFunc(message, func(match string) string {
		if field, named := strings.CutPrefix(match, "option "); named {
			if flag := flagFor(field); flag != "" {
				return dashed(flag)
			}
		}
		return match
	})
}

// flagFor returns the name of the flag that sets a field of the options, or "" if no flag does. It is the
// field's name with dashes, after "gold-" for the fields of corpus.GoldOptions.
func flagFor(field string) string {
	for _, name := range []string{field, "gold" + field} {
		for _, command := range commands() {
			for _, flag := range command.Flags {
				if strings.EqualFold(name, strings.ReplaceAll(flag.Names()[0], "-", "")) {
					return flag.Names()[0]
				}
			}
		}
	}
	return ""
}
