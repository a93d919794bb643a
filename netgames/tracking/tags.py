"""Which tags a user may put on runs."""

import re
from collections.abc import Mapping

from netgames.errors import ParameterError
from netgames.tracking.backend import LONGEST_NAME, LONGEST_TAG
from netgames.tracking.content import legal_name

_RESERVED = re.compile(r"(mlflow|netgames)\..*|sweep_[0-9a-f]{16}", re.IGNORECASE)


def check_tags(tags: Mapping[str, object]) -> None:
    """Refuse a tag that MLflow would reject or cut short, or that it or netgames sets itself."""
    for name, value in tags.items():
        key, text = f"tracking.tags.{name}", str(value)
        if legal_name(str(name)) != name:
            advice = f"use up to {LONGEST_NAME} letters, digits, spaces and _ - . /, and begin with a letter or digit"
            raise ParameterError(key, text, f"has a name that MLflow refuses; {advice}")
        if _RESERVED.fullmatch(name):
            advice = "choose another, or use tracking.run_name or tracking.note"
            raise ParameterError(key, text, f"has a name that MLflow or netgames keeps for itself; {advice}")
        if len(text) > LONGEST_TAG:
            raise ParameterError(key, f"{text[:20]}…", f"is too long; keep it to {LONGEST_TAG} characters")
