package exalign

import (
	"context"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/jobs/audit"
	"github.com/exalign/exalign/internal/jobs/certificate"
	"github.com/exalign/exalign/internal/jobs/output"
)

// auditFiles are the outputs that grow with the corpus. They are written as the audit goes.
type auditFiles []auditFile

type auditFile struct {
	*output.LinksFile
	writeLine func(audit.Line) error
	end       func() error // or nil
}

// createFiles starts the files that the options name. The caller must discard them, even after an error.
func (r *auditRun) createFiles(ctx context.Context) (auditFiles, error) {
	links := audit.LinksFormat{A3: r.LinksFormat == auditA3, Method: corpus.Union}
	if r.Symmetrize != nil {
		links.Method = *r.Symmetrize
	}
	climbLinks := links
	climbLinks.Climb = true
	var files auditFiles
	for _, kind := range []struct {
		path  string
		start func(*auditFile) error
	}{
		{r.Pairs, formatted(audit.PairsFormat{Text: r.WithText}.Append)},
		{r.Links, formatted(links.Append)},
		{r.ClimbLinks, formatted(climbLinks.Append)},
		{r.Certificate, r.startCertificate},
	} {
		if kind.path == "" {
			continue
		}
		file, err := output.CreateLinks(ctx, kind.path)
		if err != nil {
			return files, err
		}
		files = append(files, auditFile{LinksFile: file})
		if err := kind.start(&files[len(files)-1]); err != nil {
			return files, err
		}
	}
	return files, nil
}

// formatted starts a file whose text a format appends line by line.
func formatted(format func(buf []byte, line audit.Line) []byte) func(*auditFile) error {
	return func(f *auditFile) error {
		var buf []byte
		out := f.LinksFile
		f.writeLine = func(line audit.Line) error {
			buf = format(buf[:0], line)
			_, err := out.Write(buf)
			return err
		}
		return nil
	}
}

func (r *auditRun) startCertificate(f *auditFile) error {
	w, err := certificate.NewWriter(f.LinksFile, r.settings)
	if err != nil {
		return err
	}
	f.end = w.Close
	f.writeLine = func(line audit.Line) error {
		for k := range line.Outcomes {
			if o := &line.Outcomes[k]; !o.Skipped() {
				if err := w.Write(o.Proof); err != nil {
					return err
				}
			}
		}
		return nil
	}
	return nil
}

func (files auditFiles) write(line audit.Line) error {
	for _, f := range files {
		if err := f.writeLine(line); err != nil {
			return err
		}
	}
	return nil
}

func (files auditFiles) commit() error {
	for _, f := range files {
		if f.end != nil {
			if err := f.end(); err != nil {
				return err
			}
		}
		if err := f.Commit(); err != nil {
			return err
		}
	}
	return nil
}

func (files auditFiles) discard() {
	for _, f := range files {
		f.Discard()
	}
}
