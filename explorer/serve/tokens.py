"""The token that visitors must give, and links that hold it."""

import hashlib
import hmac
import os
import re
from urllib.parse import quote, unquote_to_bytes


def check_token(token: str | None, framed: bool) -> str:
    """Return the token without white space at its ends, or raise a ValueError.

    Tornado drops that from whatever a visitor gives, and a token from a file ends in a line break.
    """
    if not token:
        return ""
    token = token.strip()
    if not token or re.search(r"[\x00-\x1f\x7f\ud800-\udfff]", token):
        raise ValueError(
            "the token is blank, or holds a line break or another character that cannot be typed: "
            "use letters, digits, punctuation and spaces"
        )
    if framed and not re.fullmatch(r"[!-~]+", token):
        raise ValueError(
            "with --embed-in the token travels in a header: use only ASCII letters, digits and "
            "punctuation in it"
        )
    return token


def cookie_secret(token: str) -> bytes:
    """Return a secret that is the same at each start, so that a restart logs nobody out."""
    return hashlib.pbkdf2_hmac("sha256", os.fsencode(token), b"majda-explorer", 100_000)


def encode_token(query: str, token: str) -> str:
    """Return the query, with the token percent-encoded if it was pasted in as it is.

    Otherwise a + in it would be read as a space, and an & as its end.
    """
    pairs, span = query.split("&"), token.count("&") + 1
    for i, pair in enumerate(pairs):
        if pair.startswith("token="):
            # Both sides are decoded, since a browser encodes some characters by itself.
            given = unquote_to_bytes("&".join(pairs[i : i + span]).removeprefix("token="))
            if hmac.compare_digest(given, unquote_to_bytes(token)):
                return "&".join([*pairs[:i], f"token={quote(token, safe='')}", *pairs[i + span :]])
    return query
