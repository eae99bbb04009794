"""Scenarios as users name and write them: `MODEL:SCENARIO`, TOML files and `KEY=VALUE`."""

import tomllib
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import tomli_w

from olgopt.errors import InputError, unknown
from olgopt.files import InputFile
from olgopt.modelling.model import Model
from olgopt.modelling.registry import Found, find
from olgopt.modelling.scenario import Scenario
from olgopt.paths import user_path

FORMAT = 1
LARGEST_SCENARIO = 2**20

Source = str | Path | Model | Scenario


def open_scenario(source: Source, **changes: Any) -> Scenario:
    """The scenario that `source` names, with `changes` on top. A change of None is no change."""
    if isinstance(source, Scenario):
        scenario = source
    elif isinstance(source, Model):
        scenario = Scenario(Found(source.title, source, None))
    elif str(source).lower().endswith(".toml"):
        scenario = _read(user_path(source), None, ())
    else:
        scenario = _named(source, Path(), ())
    return scenario.changed({key: value for key, value in changes.items() if value is not None})


def _named(source: str | Path, beside: Path, reading: tuple[Path, ...]) -> Scenario:
    model, _, name = str(source).rpartition(":")
    if not model or "/" in name or "\\" in name:  # no scenario, or a Windows drive
        return Scenario(find(source, beside))
    return _shipped(find(model, beside), name, reading)


def _shipped(found: Found, name: str, reading: tuple[Path, ...]) -> Scenario:
    if name not in found.scenarios:
        raise unknown("scenario", name, found.scenarios, "" if found.scenarios else "It has none.")
    return _read(found.scenarios[name], found, reading)


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(InputFile.read(path, limit=LARGEST_SCENARIO).text())
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f"{path} is not valid TOML: {error}. Put text in straight quotes, "
            "and write decimals with a point."
        ) from None


def _read(path: Path, found: Found | None, reading: tuple[Path, ...]) -> Scenario:
    if path.resolve() in reading:
        raise InputError(f"{path} extends itself. Remove one `extends`.")
    reading += (path.resolve(),)
    table = read_toml(path)
    if (version := table.pop("format", FORMAT)) != FORMAT:
        raise InputError(f"{path} has format {version}; this release reads {FORMAT}. Upgrade it.")
    model, extends = table.pop("model", None), str(table.pop("extends", ""))
    # A model's own scenarios stay with their folder when it is copied or renamed.
    base = Scenario(found) if found else None
    if base is None and model is not None:
        base = _named(str(model), path.parent, reading)
    if extends and base and base.name:
        raise InputError(f"{path} names a scenario in both `model` and `extends`. Keep one.")
    if extends.lower().endswith(".toml"):
        parent = _read(user_path(extends, path.parent), found, reading)
    elif extends and base and ":" not in extends:
        parent = _shipped(base.found, extends, reading)
    elif extends:
        parent = _named(extends, path.parent, reading)
    elif base is None:
        raise InputError(f'{path} names no model. Add a line such as model = "sweden".')
    else:
        parent = base
    if base and base.model is not parent.model:
        raise InputError(f"{path} names one model and extends a scenario of another. Keep one.")
    parameters = table.pop("parameters", {})
    if not isinstance(parameters, dict) or parameters.keys() & table.keys():
        raise InputError(f"{path}: [parameters] is a table, and each key may stand only once.")
    name = str(table.pop("name", path.stem))
    try:
        return replace(parent, name=name, title="").changed(table | parameters, path.parent)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def parse_value(text: str) -> Any:
    """A TOML value; what is not one is taken as text, so `country=DEU` needs no quotes."""
    try:
        return tomllib.loads(f"value = {text}")["value"]
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        if text.lstrip().startswith(("{", "[")):
            raise InputError(
                f"{text} is not a TOML value: {error}. A path is written {{2030 = 65, 2040 = 67}}."
            ) from None
    try:
        return float(text)  # TOML refuses .5
    except ValueError:
        return {"true": True, "false": False}.get(text.strip().lower(), text.strip())


def parse_settings(pairs: Iterable[str]) -> dict[str, Any]:
    """The `--set KEY=VALUE` options."""
    settings = {}
    for pair in pairs:
        key, equals, text = pair.partition("=")
        if not (equals and key.strip() and text.strip()):
            raise InputError(f"--set takes KEY=VALUE, not {pair!r}.")
        settings[key.strip()] = parse_value(text)
    return settings


def as_files(scenario: Scenario) -> dict[str, bytes]:
    """`scenario.toml` and copies of the files that it names, by their paths within a folder."""
    files: dict[str, bytes] = {}

    def plain(value: Any) -> Any:
        if isinstance(value, InputFile):
            path = f"inputs/{len(files) + 1}/{value.name}"
            files[path] = value.content
            return {"file": path, **value.options}
        if isinstance(value, dict):
            return {str(key): plain(each) for key, each in value.items()}
        return [plain(each) for each in value] if isinstance(value, list | tuple) else value

    table = {"format": FORMAT, "model": scenario.found.name, "name": scenario.name}
    table |= {"title": scenario.title, "horizon": scenario.horizon, "steady": scenario.steady}
    table |= {"closure": scenario.closure} if scenario.closure else {}
    table |= {**scenario.settings, "parameters": dict(scenario.values)}
    followed = scenario.settings.get("followed", ())
    table.pop("followed", None)
    initial = dict(scenario.initial) | dict.fromkeys(followed, "same")
    table |= {"initial": initial} if initial else {}
    return {"scenario.toml": tomli_w.dumps(plain(table)).encode()} | files
