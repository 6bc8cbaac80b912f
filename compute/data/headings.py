"""What a column's heading says about its purpose."""

import re

_NUMBER = "(number|num|no|nr|id|index|idx)?"
_ROLES = {
    "replication": r"macrorep(lication)?|(random)?seed"
    rf"|(rep|repl|replication|replicate|repetition|run|trial|iteration|iter)s?{_NUMBER}",
    "remark": r"(remark|note|comment|description)s?",
    "index": rf"(row|obs|observation){_NUMBER}|index|idx|id|rownames?|unnamed0|samplen(o|umber)",
    "system": r"(system|scenario|design|alternative|policy|config|configuration|treatment|group"
    rf"|variant)s?(name|label)?{_NUMBER}|name|label",
    "mean": r"(sample)?(mean|average|avg)|xbar",
    "sd": r"(sample)?(s|sd|std|stdev|stddev|stddeviation|standarddev|standarddeviation|sigma)",
    "variance": r"(sample)?(var|variance|s2|s²)",
    "se": r"se|sem|stderr|stderror|standarderror",
    "n": r"n|count|size|samplesize|n?(um|umberof)?(reps|replications|runs|obs|observations)",
}
# "Replications" counts them in a summary, and numbers them elsewhere; `role` gives the second.
_PATTERNS = {role: re.compile(pattern) for role, pattern in _ROLES.items()}
_ANY = re.compile("|".join(f"(?P<{role}>{pattern})" for role, pattern in _ROLES.items()))
_NOISE = re.compile(r"\(.*\)|\[.*\]|[\W_]")


def _key(title: str) -> str:
    return _NOISE.sub("", title[:100].casefold())


def role(title: str) -> str | None:
    """Return the purpose that a heading names, if it is a usual one."""
    if title.casefold() in ("#", "no.", "nr.", "nr"):
        return "index"
    match = _ANY.fullmatch(_key(title))
    return match.lastgroup if match else None


def means(title: str, purpose: str) -> bool:
    """Say whether a heading can name this purpose."""
    return bool(_PATTERNS[purpose].fullmatch(_key(title)))
