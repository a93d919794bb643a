"""The command's flags, which are Hydra's. They may stand anywhere among the overrides."""

from argparse import ArgumentParser, Namespace
from typing import NoReturn

import netgames
from netgames.config.hydra_adapter import hydras_flags
from netgames.errors import InputError

# The flags that make a Composer, and the keywords of `sweep` that stand for them.
FOLDERS = ("config_dir", "config_path", "config_name")


def parse(argv: list[str]) -> Namespace:
    args = parser().parse_intermixed_args(argv)
    if args.experimental_rerun:
        raise InputError("--experimental-rerun is not supported; repeat a point with --config-path ITS_FOLDER")
    if args.run and args.multirun:
        raise InputError("--run and --multirun contradict each other; give one")
    if (args.resolve and not (args.cfg or args.help)) or (args.package and not args.cfg):
        raise InputError("--resolve and --package only change what --cfg prints; add --cfg job")
    return args


def parser() -> ArgumentParser:
    def refuse(message: str) -> NoReturn:
        raise InputError(f"{message}; write settings as KEY=VALUE, and see --help")

    flags = ArgumentParser("netgames", parents=[hydras_flags()], add_help=False, conflict_handler="resolve")
    flags.add_argument("--version", action="version", version=f"netgames {netgames.__version__}")
    flags.error = refuse  # type: ignore[method-assign]
    return flags
