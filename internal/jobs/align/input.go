package align

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/exalign/exalign/corpus"
	"github.com/exalign/exalign/internal/ground/textio"
)

// Inputs name a text and what is known about its pairs. Each is either in files or in memory.
type Inputs struct {
	Paths   []string
	Corpus  *corpus.Corpus
	Reading corpus.ReadOptions

	PriorsPath string
	Priors     []corpus.Prior

	KnownPath    string
	Known        corpus.Gold
	KnownReading corpus.GoldOptions

	// Warn must not be nil.
	Warn func(string)
}

// An Input is the Source of the pairs that Inputs name. It must be closed.
type Input struct {
	inputs Inputs
	text   text
	// ahead holds the pairs that were read early, to tell how the known links count.
	ahead       []record
	annotations []annotation // the priors and then the known links, as far as they are given
	known       annotation   // or nil
	pairs       int          // so far
	unusedKnown int          // skipped pairs with known links
	ended       bool
}

// OpenLive opens inputs whose writer may wait for each pair's result. Nothing is read ahead from a pipe.
func OpenLive(ctx context.Context, inputs Inputs) (*Input, error) { return open(ctx, inputs, true) }

// openWhole opens inputs that will be read to their end before any result is due. The text must have a usable pair.
func openWhole(ctx context.Context, inputs Inputs) (*Input, error) { return open(ctx, inputs, false) }

func open(ctx context.Context, inputs Inputs, live bool) (*Input, error) {
	text, err := openText(ctx, inputs, live)
	if err != nil {
		return nil, err
	}
	in := &Input{inputs: inputs, text: text}
	priors, err := in.openPriors(ctx)
	if err == nil {
		in.annotateWith(priors)
		in.known, err = in.openKnown(ctx, live)
	}
	if err != nil {
		in.Close()
		return nil, err
	}
	in.annotateWith(in.known)
	return in, nil
}

// annotateWith adds an annotation, unless it is nil.
func (in *Input) annotateWith(a annotation) {
	if a != nil {
		in.annotations = append(in.annotations, a)
	}
}

// openPriors returns nil if there are none.
func (in *Input) openPriors(ctx context.Context) (annotation, error) {
	switch {
	case in.inputs.Priors != nil:
		return priorList{priors: in.inputs.Priors}, nil
	case in.inputs.PriorsPath == "":
		return nil, nil
	}
	lines, err := openLines(ctx, in.inputs.PriorsPath, in.inputs, func(line []byte, p *corpus.Prior) (err error) {
		*p, err = parsePrior(line)
		return err
	})
	if err != nil {
		return nil, err
	}
	lines.shouldCoverText = true
	return lines, nil
}

// maxWholeKnown is the size in bytes above which a file of known links is streamed, if the text is.
// Links that people have made or checked are far fewer.
const maxWholeKnown = 16 << 20

// openKnown returns nil if there are no known links. It reads a file whole, which allows any gold
// format, unless that could block or take much memory.
func (in *Input) openKnown(ctx context.Context, live bool) (annotation, error) {
	path, o := in.inputs.KnownPath, in.inputs.KnownReading
	switch {
	case in.inputs.Known != nil:
		return knownList{links: in.inputs.Known}, nil
	case path == "":
		return nil, nil
	}
	mayWait := !live || areFiles(in.inputs.Paths...)
	if size, isFile := fileSize(path); !mayWait && !isFile || live && size > maxWholeKnown {
		return openLines(ctx, path, in.inputs, func(line []byte, p *corpus.Prior) error {
			known, err := corpus.ParseKnownLinks(line, o)
			setKnown(p, known)
			return err
		})
	}
	head := in.readAhead
	if !mayWait {
		head = nil
	}
	links, err := corpus.ReadKnownLinks(ctx, path, o, head)
	return knownFile{links: links}, err
}

// readAhead returns the first pairs, which Next will yield all the same.
func (in *Input) readAhead(pairs int) (*corpus.Corpus, error) {
	head := corpus.NewBuilder(in.inputs.Reading)
	var p Pair
	for range pairs {
		if err := in.text.Next(&p); errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		in.text.addTo(head)
		in.ahead = append(in.ahead, record(nil).appendPair(&p))
	}
	return head.Corpus(), nil
}

// Next reads a pair's text, then its priors, and then its known links.
func (in *Input) Next(p *Pair) error {
	if err := in.nextText(p); errors.Is(err, io.EOF) {
		return in.end()
	} else if err != nil {
		return err
	}
	for _, a := range in.annotations {
		if err := a.annotate(in.pairs, p); err != nil {
			return err
		}
	}
	if p.Text.Empty() && len(p.Prior.Known.Sure) > 0 {
		in.unusedKnown++
	}
	in.pairs++
	return nil
}

func (in *Input) nextText(p *Pair) error {
	if len(in.ahead) == 0 {
		return in.text.Next(p)
	}
	*p = in.ahead[0].pair()
	in.ahead[0], in.ahead = nil, in.ahead[1:]
	return nil
}

// end returns io.EOF if nothing is left over.
func (in *Input) end() error {
	if in.ended {
		return io.EOF
	}
	in.ended = true
	for _, a := range in.annotations {
		if err := a.end(in.pairs); err != nil {
			return err
		}
	}
	if in.unusedKnown > 0 {
		in.inputs.Warn(fmt.Sprintf("pairs whose known links are left out, because a side is empty or too long: %d", in.unusedKnown))
	}
	return io.EOF
}

// Ready reports whether Next would return without waiting for another process.
func (in *Input) Ready() bool {
	return (len(in.ahead) > 0 || in.text.Ready()) && !slices.ContainsFunc(in.annotations, annotation.mustWait)
}

// Skipped counts the pairs so far that cannot be aligned.
func (in *Input) Skipped() corpus.Skipped { return in.text.skipped() }

// Close releases the files.
func (in *Input) Close() {
	in.text.close()
	for _, a := range in.annotations {
		a.close()
	}
}

// canReopen reports whether the text and the priors can be read a second time.
func (in Inputs) canReopen() bool {
	return areFiles(in.Paths...) && (in.PriorsPath == "" || areFiles(in.PriorsPath))
}

func areFiles(paths ...string) bool {
	return !slices.ContainsFunc(paths, func(path string) bool {
		_, isFile := fileSize(path)
		return !isFile
	})
}

// fileSize tells an ordinary file from a pipe. A name for an open descriptor counts as a pipe, since
// on some systems opening it again does not go back to the start.
func fileSize(path string) (size int64, isFile bool) {
	if path == textio.Stdin || path == "/dev/stdin" || strings.HasPrefix(path, "/dev/fd/") {
		return 0, false
	}
	info, err := os.Stat(path)
	if err != nil {
		return 0, false
	}
	return info.Size(), info.Mode().IsRegular()
}
