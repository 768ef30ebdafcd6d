"""Builds the jar with Maven when the source tree has none, as in an install from a git URL."""

import shutil
import subprocess
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class JarHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        jar = Path(self.root) / "src" / "spcrossfit" / "spcrossfit.jar"
        if jar.exists():
            return
        project = Path(self.root).parent
        if not (project / "pom.xml").exists():
            raise RuntimeError(
                "This copy of spcrossfit has neither its jar nor the Java sources. "
                "Install a built wheel, or install from the whole repository."
            )
        maven = shutil.which("mvn")
        if maven is None:
            raise RuntimeError(
                "Building spcrossfit from its repository needs Maven and a JDK 17 or newer "
                "(Debian: apt install maven default-jdk; macOS: brew install maven). "
                "A built wheel needs neither."
            )
        command = [maven, "-B", "-q", "-DskipTests", "-pl", "java/bridge", "-am", "package"]
        subprocess.run(command, cwd=project, check=True)
        shutil.copyfile(project / "java" / "bridge" / "target" / "spcrossfit.jar", jar)
