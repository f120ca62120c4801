"""Prints the verdicts of a plain loop over the suite that is named, one a line."""

from __future__ import annotations

import json
import sys
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import decode
import subjects

SUITES = Path("suites")
RAISES = object()


def read(path: Path) -> Any:
    return json.loads(path.read_text(encoding="utf-8"))


def verdict(allowed: list[Any], function: Callable[..., Any], *arguments: Any) -> str:
    try:
        actual = function(*arguments)
    except Exception:
        actual = RAISES
    return "pass" if actual in allowed else "fail"


def json_schema() -> Iterator[str]:
    for path in sorted(SUITES.glob("json-schema/draft2020-12/*.json")):
        for group in read(path):
            for test in group["tests"]:
                yield verdict([test["valid"]], subjects.is_valid, group["schema"], test["data"])


def exercism() -> Iterator[str]:
    for test in read(SUITES / "exercism/hamming/canonical-data.json")["cases"]:
        expected = RAISES if isinstance(test["expected"], dict) else test["expected"]
        yield verdict([expected], subjects.hamming, test["input"]["strand1"], test["input"]["strand2"])


def mustache() -> Iterator[str]:
    for path in sorted(SUITES.glob("mustache/[a-z]*.json")):
        for test in read(path)["tests"]:
            yield verdict([test["expected"]], subjects.render, test["template"], test["data"], test.get("partials"))


def json_patch() -> Iterator[str]:
    for test in read(SUITES / "json-patch/tests.json"):
        expected = RAISES if "error" in test else test.get("expected")
        yield "skip" if test.get("disabled") else verdict([expected], subjects.patched, test["doc"], test["patch"])


def uritemplate() -> Iterator[str]:
    for group in read(SUITES / "uritemplate/spec-examples-by-section.json").values():
        for template, expected in group["testcases"]:
            allowed = expected if isinstance(expected, list) else [expected]
            yield verdict(allowed, subjects.expand, template, group["variables"])


def toml_valid() -> Iterator[str]:
    for path in sorted(SUITES.glob("toml-test/valid/**/*.toml"), key=str):
        yield verdict([read(path.with_suffix(".json"))], decode.decode, path.read_bytes())


def toml_invalid() -> Iterator[str]:
    for path in sorted(SUITES.glob("toml-test/invalid/**/*.toml"), key=str):
        yield verdict([RAISES], decode.decode, path.read_bytes())


def html5lib() -> Iterator[str]:
    for test in read(SUITES / "html5lib/test1.test")["tests"]:
        states = test.get("initialStates", ["Data state"])
        yield verdict([test["output"]], subjects.tokens, test["input"], states, test.get("lastStartTag"))


def publicsuffix() -> Iterator[str]:
    for line in (SUITES / "publicsuffix/tests.txt").read_text(encoding="utf-8").splitlines():
        if line and not line.startswith("//"):
            domain, expected = (None if word == "null" else word for word in line.split())
            yield verdict([expected], subjects.registrable, domain)


print(*globals()[sys.argv[1].replace("-", "_")](), sep="\n")
