"""The error that users are meant to see."""


class UserError(Exception):
    """A mistake in the input or the request. The message names the cause and the remedy."""
