"""The flags that print something and run nothing: --cfg, --help and the like."""

from argparse import Namespace
from dataclasses import replace

from omegaconf import OmegaConf

from netgames.config.flags import FOLDERS, parser
from netgames.config.grid import Grid, grid_of
from netgames.config.hydra_adapter import Composer
from netgames.config.interpolation import Resolver
from netgames.config.unused import check_known
from netgames.config.words import request_of, with_text_quoted
from netgames.errors import InputError
from netgames.study.values import holds, mapped, select
from netgames.tracking import redact


def show(args: Namespace) -> bool:
    """Whether the flags asked for anything."""
    if args.cfg and not (args.help or args.hydra_help):
        # A sweep may be looked at without -m.
        grid = grid_of(replace(request_of(args), multirun=True))
        check_known(grid)
        print(_config_text(grid, args.cfg, args.package, args.resolve), end="")
    elif args.help or args.hydra_help or args.info or args.shell_completion:
        args.overrides = [with_text_quoted(redact(word)) for word in args.overrides]
        Composer(*(getattr(args, name) for name in FOLDERS)).show(args, parser())
    else:
        return False
    return True


def _config_text(grid: Grid, part: str, package: str | None, resolve: bool) -> str:
    """The first point's config, as a run composes it."""
    first = next(iter(grid))
    hydra = {name: value for name, value in first.hydra.items() if name not in ("help", "hydra_help")}
    config = ({} if part == "job" else {"hydra": hydra}) | ({} if part == "hydra" else first.values)
    if resolve:
        resolved = Resolver(allows_missing=True)(first.values | config, hydra)
        config = {name: resolved[name] for name in config}
    comments = [f"# The first point of a sweep over {redact(grid.overrides[key].word)}\n" for key in grid.swept]
    if package not in (None, "_global_"):
        if not holds(config, package):
            raise InputError(f"--package {package} is not in the config; choose from {', '.join(config)}")
        config = select(config, package)
        comments.insert(0, f"# @package {package}\n")
    config = mapped(config, lambda leaf: redact(leaf) if isinstance(leaf, str) else leaf)
    return "".join(comments) + OmegaConf.to_yaml(config) if isinstance(config, dict | list) else f"{config}\n"
