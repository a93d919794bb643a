# Sourced by the other scripts. `prepare [EXTRAS]` makes .venv with the tested versions in constraints.txt,
# and reinstalls when that or pyproject.toml changes.
root="$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)"
venv="$root/.venv"

find_python() {
    local candidate
    for candidate in ${PYTHON:-python3 python3.14 python3.13 python3.12 python3.11 python}; do
        if "$candidate" -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 15))' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    echo "error: netgames needs Python 3.11 to 3.14; install one, or name it with PYTHON=/path/to/python" >&2
    return 2
}

install_tested() {
    "$venv/bin/python" -m pip install --quiet --disable-pip-version-check --constraint "$root/constraints.txt" "$@" >&2
}

prepare() {
    local extras="${1:-}" python
    local stamp="$venv/.installed${extras:+-$extras}"
    # The folder is part of the stamp, since an editable install points at it.
    local wanted="$(cat "$root/pyproject.toml" "$root/constraints.txt" | cksum) $root"
    [ "$(cat "$stamp" 2>/dev/null)" = "$wanted" ] && return
    echo "Setting up .venv; the first time takes a minute or two." >&2
    if ! "$venv/bin/python" -m pip --version >/dev/null 2>&1; then
        python="$(find_python)"
        "$python" -m venv --clear "$venv"
    fi
    # An isolated build would take the newest build tools, whatever the constraints say.
    install_tested hatchling editables setuptools
    install_tested --no-build-isolation --editable "$root${extras:+[$extras]}"
    echo "$wanted" > "$stamp"
    echo "$wanted" > "$venv/.installed"
}
