"""A point's config.yaml: a primary config for Hydra that repeats it.

It names options and keys only, never a module, so that later releases can run it.
"""

import re
import shlex
from typing import Any

from omegaconf import OmegaConf

from netgames.study.point import Point
from netgames.study.values import Config, assign


def config_text(point: Point) -> str:
    defaults = [*({group: option} for group, option in point.choices.items()), "_self_", {"sweep": "none"}]
    config: Config = {"defaults": defaults}
    for key, value in point.values.items():
        assign(config, key, _escaped(value))
    if point.ame is not None:
        assign(config, "theory.ame", point.ame)
    if point.animate:
        config["animate"] = True
    command = ["netgames", "--config-path", "THIS_FOLDER"]
    if point.config_dir:
        command += ["--config-dir", str(point.config_dir)]
    return f"# Repeat this point with: {' '.join(shlex.join(command).splitlines())}\n{OmegaConf.to_yaml(config)}"


def _escaped(value: Any) -> Any:
    """Text that would be read as an interpolation stays text."""
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", value) if isinstance(value, str) else value
