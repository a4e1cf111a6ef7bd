"""Fill a template with a report's text and pictures. The page is one file, which needs no network."""

import base64
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from .. import __version__
from .rounding import with_powers_of_ten

TEMPLATES = Path(__file__).with_name("templates")


def write_page(file: Path, template: str, **contents: object) -> None:
    environment = Environment(
        loader=FileSystemLoader(TEMPLATES),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=_as_printed,
    )
    pieces = environment.get_template(template).generate(version=__version__, embedded=_embedded, **contents)
    with file.open("w", encoding="utf-8") as stream:
        stream.writelines(pieces)


def _as_printed(value: object) -> object:
    """Every text passes through here, so that no number on the page has a program's exponent."""
    if isinstance(value, str) and not hasattr(value, "__html__"):
        return with_powers_of_ten(value)
    return value


def _embedded(picture: Path) -> str:
    """The templates mark this as safe, which also keeps it from being read as text."""
    return "data:image/png;base64," + base64.b64encode(picture.read_bytes()).decode()
