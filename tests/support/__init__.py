"""What the tests share: builders of projects, independent models, and the checkout's places."""

from pathlib import Path

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"  # outside data that is not ours to commit; tests that need it skip without it
