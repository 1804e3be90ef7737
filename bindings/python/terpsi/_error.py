class Error(ValueError):
    """Bad input or a failed job. The message is written for the user."""

    __module__ = "terpsi"
