"""Where the Snakefile, templates and examples are: inside an installed wheel, or at the top of a checkout."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
ROOT = PACKAGE / "data" if (PACKAGE / "data").is_dir() else PACKAGE.parent.parent
SNAKEFILE = ROOT / "Snakefile"
TEMPLATES = ROOT / "templates"
LANGUAGES = TEMPLATES / "languages"
CONFIG = ROOT / "config"
NATIONAL = CONFIG / "national"
