"""Progress bars, which go to standard error, and only if that is a terminal."""

from tqdm import tqdm


def progress_bar(description: str, total: int, unit: str = "sentences", delay: float = 0) -> tqdm:
    """The bar appears after `delay` seconds, and leaves no trace."""
    return tqdm(
        desc=description, total=total, unit=f" {unit}", delay=delay, disable=None, leave=False
    )
