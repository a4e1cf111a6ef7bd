"""The settings of the C compiler and of the cache, read from where DOLFINx reads its own.

`dolfinx.jit.get_options` gives the same, but importing it would start PETSc.
"""

import json
import os
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from ...errors import InstallError, reason

_FILE = "dolfinx_jit_options.json"
_CFFI_DEFAULTS = {
    "cffi_debug": False,
    "cffi_verbose": False,
    "cffi_libraries": None,
    "cffi_extra_compile_args": ["-O2", "-g0"],
}


class JitSettings(NamedTuple):
    cache_dir: Path
    cffi: dict[str, Any]  # arguments of FFCx's `compile_forms`


@cache
def jit_settings() -> JitSettings:
    """Return DOLFINx's defaults, overridden by the user's file and then by the working folder's."""
    options = {"cache_dir": _user_folder("XDG_CACHE_HOME", "~/.cache") / "fenics", **_CFFI_DEFAULTS}
    options |= _read(_user_folder("XDG_CONFIG_HOME", "~/.config") / "dolfinx" / _FILE)
    options |= _read(Path(_FILE))
    return JitSettings(
        cache_dir=Path(str(options["cache_dir"])).expanduser().absolute(),
        cffi={name: value for name, value in options.items() if name.startswith("cffi_")},
    )


def _user_folder(variable: str, default: str) -> Path:
    return Path(os.environ.get(variable) or default).expanduser()


def _read(file: Path) -> dict[str, Any]:
    try:
        return dict(json.loads(file.read_text(encoding="utf-8")))
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except (OSError, ValueError, TypeError) as error:
        raise InstallError(f"Cannot read the compiler's options in {file} ({reason(error)}).") from None
