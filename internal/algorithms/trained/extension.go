package trained

import (
	"github.com/exalign/exalign/am"
	"github.com/exalign/exalign/internal/algorithms/knowledge"
)

// The body of a version 2 file is that of version 1, and then the extension that this file defines.

// version returns the oldest format that can hold the model, so that as many releases as possible can read it.
func (m *Model) version() uint32 {
	if len(m.Dictionary.Entries()) > 0 {
		return 2
	}
	return 1
}

func (e *encoder) extension(m *Model) {
	e.number(len(m.Dictionary.Entries()))
	for _, entry := range m.Dictionary.Entries() {
		e.text(entry.Source)
		e.text(entry.Target)
	}
}

func (d *decoder) extension(m *Model) {
	entries := make([]am.Entry, d.length(8, "dictionary"))
	for n := range entries {
		entries[n].Source = d.text("dictionary")
		entries[n].Target = d.text("dictionary")
	}
	m.Dictionary = knowledge.NewDictionary(entries)
}
