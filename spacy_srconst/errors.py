"""Errors that a user can put right. The command line prints their message and nothing else."""


class SrconstError(ValueError):
    """Bad input or a bad setting. The message says what, where, and what to do."""


class InputError(SrconstError):
    """A file that cannot be read as what it should be."""


class ModelError(SrconstError):
    """A model or resource that is damaged, too new, or not fit for this use."""


class NonConstituentException(SrconstError):
    """A span that is no node of the tree was asked for something only nodes have."""
