"""The flags and the help of the commands that take a scenario's keys."""

import argparse
import textwrap
from collections.abc import Collection
from typing import Any, NoReturn

from sideward.cli.flags import FILE_OPTIONS, flag, scenario_from
from sideward.errors import InputError, suggestion
from sideward.schema import keywords
from sideward.schema.parameters import ESSENTIALS, PARAMETERS, declared, key_of, name_of, setting_of
from sideward.schema.values import SWITCH
from sideward.sizefile.options import SizeFile

_SWITCHES = [
    *(name for name, parameter in PARAMETERS.items() if parameter.domain is SWITCH),
    *(name for name in FILE_OPTIONS if SizeFile.model_fields[name].annotation == bool | None),
    "keep_draws",
]
_MORE = (
    'Every key of a study file is a flag, such as --immune or --work.p. "--help-all" lists them.'
)


class ScenarioParser(argparse.ArgumentParser):
    """Its help has the common flags on one screen, or with --help-all every flag."""

    def __init__(self, command: str, needs: str, description: str, arguments: list[str]) -> None:
        super().__init__(
            prog=f"sideward {command}",
            usage=f"%(prog)s --sizes SIZES --infection PI --gamma RATE {needs} [more]",
            description=description,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
            add_help=False,
        )
        self._arguments, self._shows_all = arguments, "--help-all" in arguments
        self.add_argument("-h", "--help", "--help-all", action="help", help=argparse.SUPPRESS)

    def error(self, message: str) -> NoReturn:
        raise InputError(f'{message}. See "{self.prog} --help-all".')

    def shown(self, text: str, *, is_common: bool = False) -> str:
        """What the help that was asked for has of a flag's explanation."""
        if self._shows_all:
            return text
        return text.partition(". ")[0].removesuffix(".") + "." if is_common else argparse.SUPPRESS

    def add_keys(self, without: Collection[str] = (), ending: str = "") -> None:
        """Add a flag for each key of a scenario. The full help closes with `ending`."""
        self.epilog = textwrap.fill(
            ending if self._shows_all else _MORE, 78, break_on_hyphens=False
        )
        for heading, names in keywords.grouped_keys(("frequency", *without)).items():
            group = self.add_argument_group(heading)
            for name in names:
                text = keywords.explanation(name, in_python=False)
                add_flag(group, name, self.shown(text, is_common=heading == ESSENTIALS))
        of_a_file = self.add_argument_group("Reading a file")
        for name in FILE_OPTIONS:
            add_flag(of_a_file, name, self.shown(str(SizeFile.model_fields[name].description)))
        # The names of settings are the user's own, so their flags are made as they turn up.
        for word in dict.fromkeys(word.partition("=")[0] for word in self._arguments):
            written = word.removeprefix("--")
            key = key_of(setting_of(written), name_of(written).replace("-", "_"))
            if setting_of(key) and word == flag(key) and declared(key):
                add_flag(self, key, argparse.SUPPRESS)

    def read(self) -> tuple[dict[str, Any], argparse.Namespace]:
        """The keys that were given, and all the options."""
        options, unknown = self.parse_known_args(self._arguments)
        if unknown:
            hint = "Join a list with commas alone, as in --p 0,0.5,1."
            if unknown[0].startswith("-"):
                otherwise = f'See "{self.prog} --help-all".'
                hint = suggestion(unknown[0].split("=")[0], map(flag, vars(options)), otherwise)
            raise InputError(f'unknown argument "{unknown[0]}". {hint}')
        given = {name: texts for name, texts in vars(options).items() if isinstance(texts, list)}
        return scenario_from(given), options


def add_flag(group: Any, name: str, text: str) -> None:
    """Add the flag for one key to a parser, or to a group of its flags."""
    options: dict[str, Any] = {"dest": name, "action": "append", "metavar": "X"}
    if name in _SWITCHES:
        options |= {"nargs": "?", "const": "true"}
    group.add_argument(flag(name), help=text.replace("%", "%%"), **options)
