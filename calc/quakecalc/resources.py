"""Where the program's own data files are: the Snakefile, the templates, the examples and the national sets."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent


def _data_root() -> Path:
    """Return the folder `data` in an installed package, or else the top folder of the checkout."""
    installed = PACKAGE / "data"
    if installed.is_dir():
        return installed
    return PACKAGE.parent.parent


ROOT = _data_root()
SNAKEFILE = ROOT / "Snakefile"
TEMPLATES = ROOT / "templates"  # of the report
LANGUAGES = TEMPLATES / "languages"  # a catalogue of translations for each language
CONFIG = ROOT / "config"  # the example projects
NATIONAL = CONFIG / "national"  # the sets of nationally determined parameters
