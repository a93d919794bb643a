"""The examples on a page of the manual."""

import re

from tests.e2e.commands import ROOT


def text_of(page):
    return (ROOT / page).read_text(encoding="utf-8")


def files_of(page):
    return dict(re.findall(r"^`(\S+)`:\n\n```\w+\n(.*?)```", text_of(page), re.DOTALL | re.MULTILINE))


def commands_of(page):
    return re.findall(r"```sh\nnetgames (.*)\n```", text_of(page))


def python_of(page):
    return "\n".join(re.findall(r"```python\n(.*?)```", text_of(page), re.DOTALL))
