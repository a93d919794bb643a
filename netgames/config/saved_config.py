"""A point's config.yaml: a primary config for Hydra that repeats it.

It names options and keys only, never a module, so that later releases can run it.
"""

from pathlib import Path

import yaml

from netgames.config.keys import GROUPS, HYDRAS_MINORITY
from netgames.interpreter import shell_command
from netgames.study.values import Config, assign, literal, mapped


class _Dumper(getattr(yaml, "CSafeDumper", yaml.SafeDumper)):  # type: ignore[misc]
    def represent_text(self, text: str) -> yaml.Node:
        """OmegaConf, unlike YAML 1.1, takes 1e3 for a number."""
        return self.represent_scalar("tag:yaml.org,2002:str", text, "'" if text[:1] in "0123456789+-." else None)


_Dumper.add_representer(str, _Dumper.represent_text)


def config_text(choices: dict[str, str], values: Config, config_dir: Path | None, objects: list[str]) -> str:
    """`objects` names the parts that were given from Python, which no file can stand for."""
    chosen = [{group: choices[group]} for group in GROUPS if group != "minority"]
    chosen += [{HYDRAS_MINORITY: choices["minority"]}] * (choices["minority"] != "none")
    defaults = [*chosen, "_self_", {"sweep": "none"}]
    config: Config = {"defaults": defaults}
    for key, value in values.items():
        if key not in GROUPS:
            assign(config, key, mapped(value, literal))
    command = ["netgames", "--config-path", "THIS_FOLDER", *(["--config-dir", str(config_dir)] if config_dir else [])]
    header = f"Repeat this point with: {shell_command(command)}"
    if objects:
        header = f"Repeat this point from Python: {', '.join(objects)} came from there, and no file stands for that"
        config["defaults"].insert(0, "given_from_python")  # so that Hydra cannot run a namesake in its place
    text = yaml.dump(config, Dumper=_Dumper, sort_keys=False, allow_unicode=True)
    return f"# {' '.join(header.splitlines())}\n{text}"


def on_a_ramp(text: str) -> str:
    """Alone, the point would start afresh, so Hydra is made to refuse its config."""
    header = "# This point goes on from the one before it on a ramp. Repeat it with the config.yaml of its sweep."
    return "\n".join([header, "defaults:", "- part_of_a_ramp", text.partition("defaults:\n")[2]])
