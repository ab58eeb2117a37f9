"""Other parsers, to measure beside ours."""
