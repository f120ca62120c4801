"""Calls a Python function for each row that playtable sends. docs/workers.md has the protocol."""

from __future__ import annotations

import atexit
import collections.abc
import contextlib
import dataclasses
import datetime
import decimal
import enum
import importlib
import importlib.util
import inspect
import json
import math
import os
import pathlib
import sys
import threading
import time
import traceback
import types
import typing
from inspect import Parameter
from typing import Any, Callable

MARK = os.environ.pop("PLAYTABLE_MARK", "")
UNIONS = (typing.Union, getattr(types, "UnionType", typing.Union))
SLIPS = (NameError, ImportError, AttributeError, NotImplementedError)
NOTHING: Any = object()


class RefusalError(Exception):
    """The function cannot be called, or its result cannot be sent. It never satisfies `error`."""


class MisfitError(Exception):
    """A value is not of the type that an annotation names."""


class Cell:
    """A value that may be read as more than one type, with each reading that playtable found."""

    def __init__(self, readings: dict[str, Any]) -> None:
        self.text: str = readings[MARK]
        self.readings = readings


def untag(entries: dict[str, Any]) -> Any:
    if MARK not in entries:
        return entries
    if "any" in entries:
        return Cell(entries)
    numeral = entries[MARK]
    return int(numeral) if numeral[-1].isdigit() else float(numeral)


def reading(value: Any, kind: str) -> Any:
    if not isinstance(value, Cell):
        return value
    if "flaw" in value.readings:
        raise MisfitError(value.readings["flaw"])
    return bytes(value.readings["any"]) if "bytes" in value.readings else value.readings.get(kind, value.readings["any"])


def is_null(value: Any) -> bool:
    return value is None or (isinstance(value, Cell) and "null" in value.readings)


def plain(value: Any) -> Any:
    """The value as a parameter with no annotation gets it."""
    value = reading(value, "any")
    if isinstance(value, list):
        return [plain(item) for item in value]
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    return value


def misfit(wanted: str, value: Any) -> MisfitError:
    return MisfitError(f"expected {wanted}, found {json.dumps(plain(value), ensure_ascii=False, default=repr)[:60]}")


def require(value: Any, kind: str, wanted: str, *classes: type) -> Any:
    read = reading(value, kind)
    if type(read) not in classes:
        raise misfit(wanted, value)
    return read


def written(value: Any) -> str:
    if isinstance(value, Cell) and "bytes" not in value.readings:
        return value.text
    scalar = require(value, "any", "text", str, int, float, bool)
    return scalar if isinstance(scalar, str) else json.dumps(scalar)


def fit(value: Any, hint: Any) -> Any:
    """The value as the type that an annotation names. One that is not understood asks for nothing."""
    if hint is Parameter.empty:
        return plain(value)
    if hint is str:
        return written(value)
    if hint is int:
        return require(value, "number", "an integer", int)
    if hint is float:
        return float(require(value, "number", "a number", int, float))
    if hint is bool:
        return require(value, "flag", "true or false", bool)
    if hint is None or hint is type(None):
        if not is_null(value):
            raise misfit("nothing", value)
        return None
    origin, parts = typing.get_origin(hint) or hint, typing.get_args(hint)
    if origin in UNIONS:
        return fit_union(value, parts)
    if origin is typing.Literal:
        return fit_choice(value, [(part, part) for part in parts])
    if hasattr(hint, "__supertype__"):
        return fit(value, hint.__supertype__)
    return fit_class(value, origin, parts) if isinstance(origin, type) else plain(value)


def fit_union(value: Any, members: tuple[Any, ...]) -> Any:
    if type(None) in members and is_null(value):
        return None
    own = type(value.readings["any"] if isinstance(value, Cell) else value)
    if not (isinstance(value, Cell) and own is str):
        # Only a cell is free to be whichever type is written first.
        members = tuple(sorted(members, key=lambda member: (member is not own, member is str)))
    misfits = []
    for member in members:
        try:
            return fit(value, member)
        except MisfitError as cause:
            misfits.append(cause)
    raise misfits[0]


def fit_choice(value: Any, choices: list[tuple[Any, Any]]) -> Any:
    for spelling, choice in choices:
        with contextlib.suppress(MisfitError):
            if fit(value, type(spelling)) == spelling:
                return choice
    raise misfit("one of " + ", ".join(repr(spelling) for spelling, _ in choices), value)


def fit_class(value: Any, kind: Any, parts: tuple[Any, ...]) -> Any:
    def part(place: int) -> Any:
        return parts[place] if place < len(parts) else Parameter.empty

    if issubclass(kind, enum.Enum):
        return fit_choice(value, [(each.value, each) for each in kind] + list(kind.__members__.items()))
    if dataclasses.is_dataclass(kind) or hasattr(kind, "_fields"):
        places, names = Function(kind).spread_over_all(value)
        return typing.cast("Any", kind)(*places, **names)
    if hasattr(kind, "model_validate"):
        return kind.model_validate(plain(value))
    if issubclass(kind, (decimal.Decimal, pathlib.PurePath)):
        return kind(written(value))
    if issubclass(kind, (datetime.date, datetime.time)):
        return kind.fromisoformat(written(value))
    if issubclass(kind, (bytes, bytearray)):
        is_binary = isinstance(value, list) or (isinstance(value, Cell) and "bytes" in value.readings)
        return kind(plain(value) if is_binary else written(value).encode())
    if issubclass(kind, collections.abc.Mapping):
        entries, fields = require(value, "any", "a map", dict), hints_of(kind) if hasattr(kind, "__total__") else {}
        return {fit_key(key, part(0)): fit(item, fields.get(key, part(1))) for key, item in entries.items()}
    if kind is tuple and parts and parts[-1] is not ...:
        items = require(value, "any", "a list", list)
        if len(items) != len(parts):
            raise misfit(f"{len(parts)} items", value)
        return tuple(fit(item, hint) for item, hint in zip(items, parts))
    if kind in (list, tuple, set, frozenset, collections.deque):
        return kind(fit(item, part(0)) for item in require(value, "any", "a list", list))
    # Text is a sequence too, so the abstract kinds refuse nothing.
    if kind.__module__ == "collections.abc" and isinstance(reading(value, "any"), list):
        return [fit(item, part(0)) for item in reading(value, "any")]
    return plain(value)


def fit_key(key: str, hint: Any) -> Any:
    return hint(key) if hint in (int, float) else fit(key, hint)


def hints_of(owner: Any) -> dict[str, Any]:
    """Each annotation that can be resolved: one may name what is imported only for a type checker."""
    with contextlib.suppress(Exception):
        return typing.get_type_hints(owner)
    hints, module = {}, inspect.getmodule(owner)
    with contextlib.suppress(Exception):
        for name, annotation in owner.__annotations__.items():
            with contextlib.suppress(Exception):
                hints[name] = eval(annotation, vars(module)) if isinstance(annotation, str) else annotation
    return hints


class Function:
    """Something to call, and how a row's `given` fills its parameters."""

    def __init__(self, call: Callable[..., Any]) -> None:
        self.call = call
        try:
            every = list(inspect.signature(call).parameters.values())
        except ValueError:
            every = [Parameter("given", Parameter.POSITIONAL_ONLY)]
        hints = hints_of(call)
        every = [each.replace(annotation=hints.get(each.name, each.annotation)) for each in every]
        self.more_items = next((each for each in every if each.kind is Parameter.VAR_POSITIONAL), None)
        self.more_names = next((each for each in every if each.kind is Parameter.VAR_KEYWORD), None)
        self.named = [each for each in every if each is not self.more_items and each is not self.more_names]
        self.names = [each.name for each in self.named]
        self.takes_whole = len(every) == len(self.named) == 1

    def fields(self) -> list[str]:
        """The fields of `given` that it takes by name."""
        whole = self.named[0].annotation if self.takes_whole else None
        return self.names + (Function(whole).names if isinstance(whole, type) and dataclasses.is_dataclass(whole) else [])

    def spread(self, given: Any) -> tuple[list[Any], dict[str, Any]]:
        if not self.takes_whole or given is NOTHING:
            return self.spread_over_all(given)
        if isinstance(given, dict) and list(given) == self.names:
            try:
                return self.arguments(given, [])
            except MisfitError:
                with contextlib.suppress(MisfitError):
                    return self.arguments({self.names[0]: given}, [])
                raise
        return self.arguments({self.names[0]: given}, [])

    def spread_over_all(self, given: Any) -> tuple[list[Any], dict[str, Any]]:
        shape = reading(given, "any")
        if given is NOTHING or (is_null(given) and not self.named):
            return self.arguments({}, [])
        if isinstance(shape, dict) and (self.named or not self.more_items or self.more_names):
            return self.arguments(shape, [])
        items = shape if isinstance(shape, list) else [given]
        count = len(self.named)
        if len(items) > count and not self.more_items:
            raise MisfitError(f"the function takes {count} parameters, and the row gives {len(items)}")
        return self.arguments(dict(zip(self.names, items)), items[count:])

    def arguments(self, values: dict[str, Any], more: list[Any]) -> tuple[list[Any], dict[str, Any]]:
        places, names = [], {}
        for name, value in values.items():
            if name in self.names:
                continue
            if not self.more_names:
                known = ", ".join(f"`{each}`" for each in self.names) or "none"
                raise MisfitError(f"no parameter is called `{name}`; there are {known}")
            names[name] = argument(self.more_names, value)
        for parameter in self.named:
            value = values.get(parameter.name, NOTHING)
            if parameter.kind is Parameter.POSITIONAL_ONLY or (more and parameter.kind is not Parameter.KEYWORD_ONLY):
                places.append(argument(parameter, value))
            elif value is not NOTHING or parameter.default is Parameter.empty:
                names[parameter.name] = argument(parameter, value)
        if self.more_items:
            places += [argument(self.more_items, item) for item in more]
        # A decorator may hide the names from the call, but never the order.
        for parameter in self.named[len(places) :]:
            if parameter.kind is Parameter.KEYWORD_ONLY or parameter.name not in names:
                break
            places.append(names.pop(parameter.name))
        return places, names


def argument(parameter: Parameter, value: Any) -> Any:
    has_default = parameter.default is not Parameter.empty
    if value is NOTHING:
        if has_default:
            return parameter.default
        if type(None) in typing.get_args(parameter.annotation) and typing.get_origin(parameter.annotation) in UNIONS:
            return None
        raise MisfitError(f"`{parameter.name}`: the row gives nothing for it")
    try:
        return fit(value, parameter.annotation)
    except Exception as cause:
        if has_default and isinstance(value, Cell) and not value.text:
            return parameter.default
        raise MisfitError(f"`{parameter}`: {cause}") from None


def data(value: Any) -> Any:
    """A result as JSON's types."""
    if isinstance(value, enum.Enum):
        return data(value.value)
    if value is None or isinstance(value, (str, int)):
        return value
    if isinstance(value, float):
        return value if math.isfinite(value) else {MARK: repr(float(value))}
    if isinstance(value, decimal.Decimal):
        return {MARK: str(value)}
    if isinstance(value, collections.abc.Mapping):
        entries = {key_text(key): data(item) for key, item in value.items()}
        if len(entries) != len(value):
            raise ValueError("two keys of a map are the same once they are text")
        return entries
    if isinstance(value, collections.abc.Set):
        items = [data(item) for item in value]
        try:
            return sorted(items)
        except TypeError:
            return sorted(items, key=repr)
    if isinstance(value, collections.abc.Sequence):
        return [data(item) for item in value]
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        return {field.name: data(getattr(value, field.name)) for field in dataclasses.fields(value)}
    if isinstance(value, pathlib.PurePath):
        return str(value)
    for method in ("isoformat", "model_dump", "tolist"):
        if hasattr(value, method):
            return data(getattr(value, method)())
    raise TypeError(f"a `{type(value).__qualname__}` is not data; return text, a number, a list or a dict")


def key_text(key: Any) -> str:
    scalar = data(key)
    if isinstance(scalar, (list, dict)):
        raise TypeError(f"a `{type(key).__qualname__}` cannot be the key of a map")
    return scalar if isinstance(scalar, str) else json.dumps(scalar)


def sendable(text: str) -> str:
    return text.encode(errors="backslashreplace").decode()


def describe(error: BaseException) -> dict[str, str]:
    frames = error.__traceback__
    while frames and frames.tb_frame.f_globals.get("__name__", "").startswith(("__main__", "importlib", "asyncio")):
        frames = frames.tb_next
    summary = "".join(traceback.format_exception_only(type(error), error))
    whole = "".join(traceback.format_exception(type(error), error, frames))
    return {"error": sendable(summary.rstrip()), "traceback": sendable(whole)}


def load_module(file: pathlib.Path) -> types.ModuleType:
    """Imports the file as a module of its package, if it is in one, so that its relative imports work."""
    root, steps = file.parent, [] if file.stem == "__init__" else [file.stem]
    while (root / "__init__.py").is_file() and root.name.isidentifier():
        root, steps = root.parent, [root.name, *steps]
    sys.path[0] = str(root)
    name, package = ".".join(steps), ".".join(steps[:-1])
    if package:
        importlib.import_module(package)
    if getattr(sys.modules.get(name), "__file__", None) == str(file):
        return sys.modules[name]
    spec = importlib.util.spec_from_file_location(name, file)
    module = importlib.util.module_from_spec(spec) if spec else types.ModuleType(name)
    sys.modules.setdefault(name, module)
    # From the text: cached byte code is trusted by its time stamp, which an edit within the second does not move.
    exec(compile(file.read_bytes(), str(file), "exec", dont_inherit=True), vars(module))
    return module


def load(file: str, name: str) -> Function:
    try:
        module = load_module(pathlib.Path(file))
    except BaseException as error:
        raise RefusalError(f"it does not load:\n{describe(error)['traceback']}") from None
    found: Any = module
    for step in name.split("."):
        found = getattr(found, step, None)
    if not callable(found):
        own = [key for key, value in vars(module).items() if getattr(value, "__module__", None) == module.__name__]
        raise RefusalError(f"it has no function `{name}`; it has {', '.join(own) or 'none'}")
    return Function(found)


class Stage:
    """What rows share in this process, as each must find it."""

    def __init__(self, descriptors: list[int]) -> None:
        self.descriptors = descriptors
        self.process, self.folder = os.getpid(), os.getcwd()
        self.streams = sys.stdin, sys.stdout, sys.stderr
        self.environment = dict(self.variables())
        self.threads = threading.active_count()
        self.loop: Any = None
        self.strays: list[str] = []
        report = threading.excepthook

        def note(death: threading.ExceptHookArgs) -> None:
            if death.exc_value and death.exc_type is not SystemExit:
                self.strays.append(describe(death.exc_value)["error"])
            report(death)

        threading.excepthook = note

    @staticmethod
    def variables() -> Any:
        # Decoding every variable after each row would cost more than the row.
        return getattr(os.environ, "_data", os.environ)

    def feed(self, path: str) -> None:
        with open(path, "rb") as file:
            os.dup2(file.fileno(), 0)
        sys.stdin = open(0, encoding="utf-8", newline="\n", closefd=False)  # noqa: SIM115

    def note_task(self, loop: Any, context: dict[str, Any]) -> None:
        if "exception" in context:
            self.strays.append(describe(context["exception"])["error"])
        loop.default_exception_handler(context)

    def wait_for(self, result: Any) -> Any:
        """The result, with whatever is lazy in it run."""
        if inspect.isawaitable(result) or inspect.isasyncgen(result):
            import asyncio

            async def settle() -> Any:
                return [item async for item in result] if inspect.isasyncgen(result) else await result

            self.loop = self.loop or asyncio.new_event_loop()
            self.loop.set_exception_handler(self.note_task)
            asyncio.set_event_loop(self.loop)
            return self.wait_for(self.loop.run_until_complete(settle()))
        return list(result) if isinstance(result, collections.abc.Iterator) else result

    def clear(self) -> dict[str, bool]:
        """Puts back what can be, and tells of the rest."""
        if os.getpid() != self.process:
            os._exit(0)
        is_spoiled = self.variables() != self.environment
        try:
            for stream in (sys.stdout, sys.stderr, *self.streams[1:]):
                stream.flush()
            os.chdir(self.folder)
        except Exception:
            is_spoiled = True
        for number, descriptor in enumerate(self.descriptors):
            os.dup2(descriptor, number)
        sys.stdin, sys.stdout, sys.stderr = self.streams
        if is_spoiled or sys.stdin.closed:
            return {"spoiled": True}
        has_tasks = self.loop and sys.modules["asyncio"].all_tasks(self.loop)
        return {"leftovers": True} if has_tasks or threading.active_count() > self.threads or has_children() else {}


def is_slip(error: BaseException) -> bool:
    is_miscall = isinstance(error, TypeError) and "() " in str(error) and "argument" in str(error)
    return isinstance(error, SLIPS) or (is_miscall and " must be " not in str(error))


def has_children() -> bool:
    try:
        os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOHANG | os.WNOWAIT)
    except (AttributeError, ChildProcessError):
        return False
    return True


def run(function: Function, stage: Stage, request: dict[str, Any]) -> dict[str, Any]:
    try:
        places, names = function.spread(request.get("given", NOTHING))
    except MisfitError as cause:
        return {"refused": f"`given` does not fit: {sendable(str(cause))}"}
    if "stdin" in request:
        stage.feed(request["stdin"])
    since = time.perf_counter()
    try:
        result = function.call(*places, **names)
        if type(result) not in (str, int, bool, list, dict):
            result = stage.wait_for(result)
    except SystemExit:
        raise
    except BaseException as error:
        return {"seconds": time.perf_counter() - since, "slip": is_slip(error), **describe(error)}
    try:
        return {"seconds": time.perf_counter() - since, "result": data(result)}
    except RecursionError:
        return {"refused": "the result cannot be sent: it holds itself, or nests too deeply"}
    except Exception as cause:
        return {"refused": f"the result cannot be sent: {sendable(str(cause))}"}


def main() -> None:
    file, name, *argv = sys.argv[1:]
    sys.argv, sys.dont_write_bytecode = [file, *argv], True
    getattr(sys, "set_int_max_str_digits", bool)(0)
    for stream in (sys.stdout, sys.stderr):
        typing.cast("Any", stream).reconfigure(encoding="utf-8", errors=stream.errors)
    # The rows get standard streams that they may read, close or replace.
    descriptors = [os.open(os.devnull, os.O_RDONLY), os.dup(1), os.dup(2)]
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(descriptors[0], 0)
    decode, encode = json.JSONDecoder(object_hook=untag).decode, json.JSONEncoder().encode

    def reply(message: dict[str, Any]) -> None:
        replies.write(f"{MARK}{encode(message)}\n".encode())
        replies.flush()

    try:
        function = load(file, name)
    except RefusalError as refusal:
        reply({"refused": str(refusal)})
        return
    stage = Stage(descriptors)
    stage.clear()
    reply({"fields": function.fields(), "values": "cells"})
    for line in requests:
        request = decode(line.decode())
        try:
            answer = run(function, stage, request)
        except SystemExit as leaving:
            leave(leaving.code)
        if stage.strays:
            answer["stray"], stage.strays = stage.strays[0], []
        reply({"id": request["id"], **answer, **stage.clear()})
    if threading.active_count() > 1:
        hurry_exit()


def hurry_exit() -> None:
    """Python waits for all threads before it runs the exit handlers. This waits only briefly for those that rows left."""
    leaving = threading.RLock()

    def hurry() -> None:
        if leaving.acquire(blocking=False):
            atexit._run_exitfuncs()
            leave(0)

    # The latest handler runs first, so only one thread runs the others.
    atexit.register(leaving.acquire)
    timer = threading.Timer(0.1, hurry)
    timer.daemon = True
    timer.start()


def leave(code: object) -> typing.NoReturn:
    """Ends the process as `sys.exit` does, but waits for no thread that the row left."""
    if not isinstance(code, (int, type(None))):
        print(code, file=sys.stderr)
    with contextlib.suppress(Exception):
        sys.stdout.flush()
    os._exit(code if isinstance(code, int) else int(code is not None))


# `multiprocessing` imports this file again in each process that it spawns.
if __name__ == "__main__":
    main()
