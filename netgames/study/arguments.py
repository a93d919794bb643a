"""Hydra's flags, accepted anywhere among the overrides."""

from argparse import ArgumentParser, Namespace
from typing import NoReturn

from hydra._internal.utils import get_args_parser

import netgames
from netgames.errors import InputError
from netgames.study.composition import CONFIG_ERRORS, Composer, config_error
from netgames.study.overrides import with_text_quoted
from netgames.tracking import redact


def parse(argv: list[str]) -> Namespace:
    args = _parser().parse_intermixed_args(argv)
    if args.experimental_rerun:
        raise InputError("--experimental-rerun is not supported; repeat a point with --config-path ITS_FOLDER")
    if args.run and args.multirun:
        raise InputError("--run and --multirun contradict each other; give one")
    if (args.resolve and not (args.cfg or args.help)) or (args.package and not args.cfg):
        raise InputError("--resolve and --package only change what --cfg prints; add --cfg job")
    return args


def asks_for_information(args: Namespace) -> bool:
    return bool(args.help or args.hydra_help or args.cfg or args.info or args.shell_completion)


def show_information(args: Namespace) -> None:
    """Hydra answers these itself, from the same search path as a run."""
    composer = Composer(args.config_dir, args.config_path, args.config_name)
    hydra, name = composer.hydra, composer.config_name
    args.overrides = [with_text_quoted(redact(word)) for word in args.overrides]
    try:
        if args.help:
            hydra.app_help(name, _parser(), args)
        elif args.hydra_help:
            hydra.hydra_help(name, _parser(), args)
        elif args.cfg:
            hydra.show_cfg(name, args.overrides, args.cfg, args.package, args.resolve)
        elif args.info:
            hydra.show_info(args.info, name, args.overrides)
        else:
            hydra.shell_completion(name, args.overrides)
    except CONFIG_ERRORS as error:
        raise config_error(error) from error


def _parser() -> ArgumentParser:
    def refuse(message: str) -> NoReturn:
        raise InputError(f"{message}; write settings as KEY=VALUE, and see --help")

    parser = ArgumentParser("netgames", parents=[get_args_parser()], add_help=False, conflict_handler="resolve")
    parser.add_argument("--version", action="version", version=f"netgames {netgames.__version__}")
    parser.error = refuse  # type: ignore[method-assign]
    return parser
