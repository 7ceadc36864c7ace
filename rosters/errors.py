class Refused(Exception):  # noqa: N818
    """Something cannot be done as things now stand. Its text says why, for whoever asked."""
