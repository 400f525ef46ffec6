"""Where the suite's files are, for pytest to collect."""

from pathlib import Path

SUITE_MODULE = "glpoint.conformance.suite"
INSTALLED_SUITE = (Path(__file__).parent.parent / "suite").resolve()


def suite_folder(root: Path) -> Path:
    """That of the checkout at `root`, which stands for the installed one; or else that one."""
    checkout = (root / "conformance/suite").resolve()
    return checkout if (checkout / "catalogue.py").is_file() else INSTALLED_SUITE
