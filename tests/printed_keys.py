"""What a user would copy from a question."""

import re
import shlex


def printed(error):
    """The keys in a question, as a shell would pass them on."""
    words = shlex.shlex(str(error).rpartition("; add ")[2], posix=True)
    words.whitespace_split = True
    keys = []
    while re.fullmatch(r"[\w.]+=.*", word := words.get_token() or ""):
        keys.append(word)
    return keys
