"""Progress bars, which go to standard error, and only if that is a terminal."""

from typing import Any

from tqdm import tqdm


def progress_bar(description: str, total: int | None = None, unit: str = "sentences") -> Any:
    return tqdm(desc=description, total=total, unit=f" {unit}", disable=None, leave=False)
