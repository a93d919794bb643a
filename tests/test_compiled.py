import subprocess
import sys


def test_code_is_compiled_where_no_cache_can_be_written(tmp_path):
    """Files stand where numba's folders would be, which stops even root."""
    (tmp_path / "__pycache__").touch()
    (tmp_path / "home").touch()
    (tmp_path / "script.py").write_text(
        "from netgames.compiled import compiled\n@compiled()\ndef twice(x):\n    return 2 * x\n"
        "print(twice(21), twice.stats.cache_path)\n"
    )
    home = str(tmp_path / "home")
    environment = {"HOME": home, "XDG_CACHE_HOME": home, "PYTHONPATH": ":".join(sys.path)}
    done = subprocess.run([sys.executable, tmp_path / "script.py"], env=environment, capture_output=True, text=True)
    assert done.stdout.split() == ["42", "None"], done.stderr
