"""The one error that users are meant to see."""


class InputError(ValueError):
    """Bad input. The message names the key or file, the cause and the mend."""
