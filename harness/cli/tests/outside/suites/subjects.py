"""The subjects of the public suites: each hands its input to a published library."""

from __future__ import annotations

import copy
import functools
from typing import Any

import chevron
import jsonpatch
import jsonschema
import uritemplate
from html5lib._tokenizer import HTMLTokenizer
from html5lib.constants import tokenTypes
from publicsuffixlist import PublicSuffixList
from rapidfuzz.distance import Hamming
from referencing import Registry


def is_valid(schema: Any, data: Any) -> bool:
    # With a registry of its own, it fetches no schema.
    return bool(jsonschema.Draft202012Validator(schema, registry=Registry()).is_valid(data))


def hamming(strand1: str, strand2: str) -> int:
    return int(Hamming.distance(strand1, strand2, pad=False))


def render(template: str, data: Any, partials: dict[str, str] | None) -> str:
    return str(chevron.render(template, data, partials_path=None, partials_dict=partials or {}))


def patched(doc: Any, patch: Any) -> Any:
    return jsonpatch.apply_patch(doc, copy.deepcopy(patch))


def expand(template: str, variables: dict[str, Any]) -> str:
    return str(uritemplate.expand(template, variables))


@functools.cache
def suffixes() -> Any:
    return PublicSuffixList()


def registrable(domain: str | None) -> str | None:
    found: str | None = suffixes().privatesuffix(domain)
    return found


def tokens(text: str, states: list[str], last: str | None) -> list[Any]:
    first, *others = (tokens_from(text, state, last) for state in states)
    return first if all(other == first for other in others) else [first, *others]


def tokens_from(text: str, state: str, last: str | None) -> list[Any]:
    """In the suite's own notation."""
    tokenizer = HTMLTokenizer(text)
    first, *rest = state.lower().split()
    tokenizer.state = getattr(tokenizer, first + "".join(word.title() for word in rest))
    tokenizer.currentToken = {"type": "startTag", "name": last} if last else None
    kinds = {number: kind for kind, number in tokenTypes.items()}
    found: list[Any] = []
    for token in tokenizer:
        kind = kinds[token["type"]]
        if kind.endswith("Characters") and found and found[-1][0] == "Character":
            found[-1][1] += token["data"]
        elif kind.endswith("Characters"):
            found.append(["Character", token["data"]])
        elif kind == "StartTag":
            found.append([kind, token["name"], dict(token["data"])] + [True] * token["selfClosing"])
        elif kind == "Doctype":
            found.append(["DOCTYPE", token["name"] or None, token["publicId"], token["systemId"], token["correct"]])
        elif kind != "ParseError":
            found.append([kind, token["name" if kind == "EndTag" else "data"]])
    return found
