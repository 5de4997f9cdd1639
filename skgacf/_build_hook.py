"""With ``SKGACF_PRECOMPILE=1``, build a platform wheel that has the compiled kernels inside."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from packaging.tags import platform_tags

IS_WANTED = os.environ.get("SKGACF_PRECOMPILE") == "1"
FOLDER = "skgacf/_kernels/precompiled"
SCRIPT = "import sys; from skgacf._cli.compile import precompile; precompile(sys.argv[1])"


class PrecompileHook(BuildHookInterface):
    """Does nothing in a plain build, or in an editable one."""

    def dependencies(self) -> list[str]:
        """Compiling runs the package, so it needs what the package needs."""
        return self.metadata.core.dependencies if IS_WANTED else []

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if not IS_WANTED or version == "editable":
            return
        self._cache = tempfile.TemporaryDirectory()  # it is removed with this hook, after the wheel is written
        subprocess.run([sys.executable, "-B", "-c", SCRIPT, self._cache.name], cwd=self.root, check=True)
        for path in sorted(Path(self._cache.name).rglob("*.nb[ic]")):
            build_data["force_include"][str(path)] = f"{FOLDER}/{path.name}"
        # Another Python can install it too, and then compiles as usual.
        build_data["tag"] = f"py3-none-{next(tag for tag in platform_tags() if not _promises_a_libc(tag))}"
        build_data["pure_python"] = False


def _promises_a_libc(platform: str) -> bool:
    return platform.startswith(("manylinux", "musllinux"))
