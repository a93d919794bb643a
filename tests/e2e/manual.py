"""The examples on a page of the manual."""

import re
import shlex

from tests.e2e.commands import ROOT


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def files_of(page):
    return dict(re.findall(r"^`(\S+)`:\n\n```\w+\n(.*?)```", text_of(page), re.DOTALL | re.MULTILINE))


def commands_of(page):
    return re.findall(r"```sh\nnetgames (.*)\n```", text_of(page))


def command_lines_of(page):
    """Also those that share a block, have a comment, or go on in the next line."""
    blocks = "".join(re.findall(r"```sh\n(.*?)```", text_of(page), re.DOTALL)).replace("\\\n", "")
    return [shlex.split(line, comments=True) for line in re.findall(r"^netgames (.*)", blocks, re.MULTILINE)]


def python_of(page):
    return "\n".join(re.findall(r"```python\n(.*?)```", text_of(page), re.DOTALL))
