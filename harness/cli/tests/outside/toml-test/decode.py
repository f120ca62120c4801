"""A decoder as toml-test defines one: TOML on standard input, and JSON that names each value's type on standard output."""

import datetime
import json
import sys

import tomli


def tagged(value: object) -> object:
    match value:
        case dict():
            return {key: tagged(item) for key, item in value.items()}
        case list():
            return [tagged(item) for item in value]
        case bool():
            kind, text = "bool", str(value).lower()
        case int():
            kind, text = "integer", str(value)
        case float():
            kind, text = "float", str(value).removesuffix(".0")
        case datetime.datetime():
            kind = "datetime" if value.tzinfo else "datetime-local"
            text = value.isoformat().replace("+00:00", "Z")
        case datetime.date():
            kind, text = "date-local", value.isoformat()
        case datetime.time():
            kind, text = "time-local", value.isoformat()
        case _:
            kind, text = "string", str(value)
    return {"type": kind, "value": text}


def decode(content: bytes) -> object:
    return tagged(tomli.loads(content.decode()))


if __name__ == "__main__":
    try:
        json.dump(decode(sys.stdin.buffer.read()), sys.stdout)
    except (tomli.TOMLDecodeError, UnicodeDecodeError) as error:
        sys.exit(f"refused: {error}")
