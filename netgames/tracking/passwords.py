"""Keeping the password of a tracking URI out of everything that is shown or saved."""

import re
from urllib.parse import quote, unquote

# It reaches to the last @, because people paste passwords without escaping their @, / or #.
# It crosses spaces too, unless what follows the colon is a port.
_IN_TEXT = re.compile(r"""(://[^\s:/\[]*):(?:(?!\d+(?:[/\s'",.:)]|$))[^@\n]*)?\S*@""")
_IN_QUERY = re.compile(r"([?&;](?:password|pwd|token)=)[^\s&;'\"]+", re.IGNORECASE)
_LOGIN = re.compile(r"(?<=://)([^:/]*):(.*)@")


def redact(text: str) -> str:
    """The text with the password of every URI in it replaced by ***."""
    return _IN_QUERY.sub(r"\1***", _IN_TEXT.sub(r"\1:***@", text))


def without_login(uri: str) -> str:
    return redact(_LOGIN.sub("", uri, count=1))


def with_escaped_login(uri: str) -> str:
    """Unescaped, part of a password would be taken for the host, and be quoted in errors as such."""
    return _LOGIN.sub(lambda login: ":".join(quote(unquote(part), safe="") for part in login.groups()) + "@", uri, 1)
