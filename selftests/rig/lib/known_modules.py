# SPDX-License-Identifier: GPL-2.0-only
"""The modules of dts/modules/, and how to describe one to the model."""

import re
from pathlib import Path
from typing import NamedTuple


class Module(NamedTuple):
    chip: str
    node: dict  # Properties; a flag has the value 1.

    def options(self):
        """The model's options for glass on which these are upright."""
        get = {name.removeprefix("solomon,"): value
               for name, value in self.node.items()}.get
        options = [
            f"--chip={self.chip}", f"--size={get('width')}x{get('height')}",
            "--seg=A0" if get("segment-no-remap") else "--seg=A1",
            "--com=C8" if get("com-invdir") else "--com=C0",
            *(f"--{name}={get(name, 0)}"
              for name in ("com-offset", "col-offset", "page-offset"))]
        if self.chip != "sh1107":
            pins = 0x02 if get("com-seq") else 0x12
            if get("com-lrremap"):
                pins |= 0x20
            options.append(f"--pins={pins:02x}")
        if get("charge-pump-microvolt") == 0:
            options.append("--external-vcc")
        if get("multiplex-ratio"):
            options.append(f"--rows={get('multiplex-ratio')}")
        return options


def _read(path):
    text = path.read_text()
    lines = re.findall(r"^([\w,-]+)(?: = <(\w+)>)?;", text, re.MULTILINE)
    return Module(re.search(r'compatible = "\w+,(\w+)', text)[1],
                  {name: int(value or "1", 0) for name, value in lines})


_FOLDER = Path(__file__).resolve().parents[3] / "dts/modules"
MODULES = {path.stem: _read(path) for path in sorted(_FOLDER.glob("*.dtsi"))}
