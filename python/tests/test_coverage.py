"""The typed options and results keep up with the program."""

import dataclasses
import re
import subprocess
import sys
from pathlib import Path
from typing import Literal, get_args, get_origin, get_type_hints

import pytest
from conftest import ROOT

import exalign
from exalign import _options, _results
from exalign._aligning import OUTPUT_FLAGS

ONLY_IN_PYTHON = {"progress", "encoder", "layer", "device"}
# Each command's options, and the flags that a call has no use for because it returns a result.
COMMANDS = {
    "align": (_options.AlignOptions, [*OUTPUT_FLAGS, "scores", "copies"]),
    "train": (_options.TrainOptions, []),
    "audit": (_options.AuditOptions, ["export", "export_pair"]),
    "certify": (_options.CertifyOptions, ["export"]),
    "verify": (_options.VerifyOptions, []),
    "eval": (_options.EvaluateOptions, []),
    "symmetrize": (_options.SymmetrizeOptions, ["output"]),
}


def flags(cli, command):
    """Map the name of each flag to its line of help."""
    lines = cli(command, "--help")
    found = (re.match(r" +--([\w-]+)", line) for line in lines[lines.index("OPTIONS:") :])
    return {flag[1].replace("-", "_"): flag.string for flag in found if flag}


@pytest.mark.parametrize("command", COMMANDS)
def test_options_are_the_flags(cli, command):
    options, unused = COMMANDS[command]
    hints = {name.rstrip("_"): hint for name, hint in get_type_hints(options).items()}
    helps = flags(cli, command)
    assert sorted((hints.keys() - ONLY_IN_PYTHON) ^ (helps.keys() - {"help", "json", *unused})) == []
    for name, hint in hints.items():
        listed = re.search(r": ([\w-]+(?:, [\w-]+)+)(?: \(default.*)?$", helps.get(name, ""))
        if listed and get_origin(hint) is Literal:
            assert set(listed[1].split(", ")) <= set(map(str, get_args(hint))), name


def test_results_have_every_key_of_the_go_results():
    jobs = ("audit", "certify", "verify", "train", "eval")
    sources = [
        path for job in jobs for folder in (ROOT, ROOT / "cmd" / "exalign") for path in folder.glob(f"{job}*.go")
    ]
    text = "".join(path.read_text(encoding="utf-8") for path in sources if not path.name.endswith("_test.go"))
    keys = set(re.findall(r'`json:"(\w+)', text))
    classes = [kind for kind in vars(_results).values() if dataclasses.is_dataclass(kind)]
    assert sorted(keys ^ {field.name.rstrip("_") for kind in classes for field in dataclasses.fields(kind)}) == []


def test_the_command_is_the_program_and_the_import_needs_nothing(cli):
    def python(*arguments):
        folder = Path(exalign.__file__).parents[1]
        return subprocess.run(
            [sys.executable, "-S", *arguments], cwd=folder, capture_output=True, text=True, check=False
        )

    assert python("-m", "exalign", "--version").stdout.splitlines() == cli("--version")
    assert python("-m", "exalign", "no-such-command").returncode == 2
    without_torch = python("-c", "import exalign; exalign.align([('a', 'b')], encoder='any')")
    assert "exalign[neural]" in without_torch.stderr.splitlines()[-1]
