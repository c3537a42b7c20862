package main

import (
	"errors"

	"github.com/urfave/cli/v2"
)

func auditModelFlags() []cli.Flag { return nil }

func openAuditCorpus(*cli.Context, *progress) (auditInput, error) {
	return auditInput{}, errors.New("auditing a corpus needs the trainer; use --giza")
}
