"""What a column's heading says about its purpose."""

import re
from collections import defaultdict
from collections.abc import Sequence

_NUMBER = "(number|num|no|nr|id|index|idx)?"
_REPLICATION = (
    "rep|repl|r[eé]plica(?:tion)?|replicate|r[eé]p[eé]tition|run|trial|iteration|iter|fold"
    "|repeti[cç][aã]o|repetici[oó]n|tentativa|wiederholung|replikation|lauf"
)
_ROLES = {
    "replication": rf"macrorep(lication)?|(random)?seed|({_REPLICATION})s?{_NUMBER}"
    rf"|(?:block|blk|bloc|bloque|bloco){_NUMBER}",
    "remark": r"(remark|note|comment|description)s?",
    "index": rf"(row|obs|observation){_NUMBER}|index|idx|id|rownames?|unnamed0|samplen(o|umber)",
    "system": r"(system|scenario|design|alternative|policy|config|configuration|treatment|group"
    rf"|variant)s?(name|label)?{_NUMBER}|name|label|command|param(eter)?s",
    "metric": r"(metric|measure|measurement|kpi|statistic|stat|indicator|output|response)s?"
    r"(name|type)?|dataitem",
    "time": r"(time)?steps?|ticks?|epoch|period|t|(sim|simulation)?(time|clock)",
    "mean": r"(sample)?(mean|average|avg|ave)|xbar|mittelwert|moyenne|media|gemiddelde",
    "sd": r"s|(sample)?(sd|std|stdev|stddev|stddeviation|standarddev|standarddeviation|sigma)"
    r"|standardabweichung|stabw|[ée]carttype",
    "variance": r"(sample)?(var|variance|s2|s²)",
    "se": r"se|sem|stderr|stderror|standarderror|sterr|(se|sd|std|stddev)of(the)?mean",
    "hw": r"(ci)?(hw|halfwidth|halflength)|ci|moe|margin(oferror)?|confidenceinterval",
    "lower": r"(ci|conf|bound)(low|lower|lo|l)|(low|lower)(ci|cl|bound|limit)|lcl|lower",
    "upper": r"(ci|conf|bound)(high|upper|up|hi|u)|(high|upper)(ci|cl|bound|limit)|ucl|upper",
    "n": r"n|count|size|samplesize|n?(um|umberof)?(reps|replications|runs|obs"
    r"|observations|samples|trials|seeds)"
    r"|n(um|umberof)?(folds|splits|sims|simulations|repeats|repetitions|replicates|episodes)"
    r"|(n(um|umberof)?)?rounds|anzahl|len",
}
# "Replications" counts them in a summary, and numbers them elsewhere; `role` gives the second.
_PATTERNS = {role: re.compile(pattern) for role, pattern in _ROLES.items()}
_ANY = re.compile("|".join(f"(?P<{role}>{pattern})" for role, pattern in _ROLES.items()))
# R puts "X." before a heading that starts with a bracket.
_NOISE = re.compile(r"^x\.(?=.*\.$)|\(.*\)|\[.*\]|[\W_]")
_STATISTICS = ("mean", "sd", "variance", "se", "hw", "lower", "upper", "n")
_OTHER_STATISTICS = re.compile(
    r"(grand)?totals?|sum(me|a)?|gesamt|overall|all|median|min(imum)?|max(imum)?|range|iqr|q[1-3]"
    r"|p?\d\d(pct|percentile)|cv|rank|diff(erence)?|delta|gap|ratio"
)
_FORMULAS = {
    "sum": r"(grand)?totals?|sum(me|a)?|gesamt",
    "mean": _ROLES["mean"],
    "SD": _ROLES["sd"],
    "median": "median",
    "least": "min(imum)?",
    "greatest": "max(imum)?",
    "difference": "diff(erence)?|delta|gap",
    "ratio": "ratio",
}
_CONTENDERS = re.compile(
    rf"(algorithm|algo|alg|method|solver|strategy|heuristic|variety|cultivar|genotype|trt)"
    rf"{_NUMBER}|(model|classifier|learner|optimi[sz]er)(name)?"
)
_RUN = re.compile(rf"(\w*seed|fork|process|launch|invocation|session|subject|chain){_NUMBER}")
_STEP = re.compile(
    r"(eval|test|time|global)?(episode|ep|iteration|iter|step|tick|epoch|generation|round|sample"
    rf"|request|customer|day|period){_NUMBER}|t"
)
_OUTCOME = re.compile(r"status|outcome|success|complete|converged|finished|solved|^(ok|valid)$")
_LEVEL = re.compile(r"(?<!\d)(80|90|95|98|99(?:\.\d+)?)(?!\d)")
_WORD = re.compile(r"[A-Z]+(?![a-z])|[^\W\d_A-Z]+|[A-Z][^\W\d_A-Z]*|\d+|±")
_SERIES = re.compile(rf"(?i)(.*?(?<![a-z])(?:{_REPLICATION}|seed|split|sample|r)[\s_.#-]*)\d+(.*)")
_MEASUREMENT = re.compile(
    r"wait|util|cost|throughput|profit|revenue|queue|arrival|latency|accuracy|loss|precision|recall"
    r"|makespan|tardiness|duration|served|wip|speedup|efficiency"
    r"|(?<![a-z])(r?mse|map?e|r2|f1|acc|auc|time|score|reward)(?![a-z\d])"
)
# With one of these, as in "shortest queue", a name is that of a rule.
_RULE = re.compile(
    r"(?<![a-z])((short|long|low|high|fast)(est)?|least|most|single|shared|separate|one|two"
    r"|pooled|dedicated|just|first|priority|based|aware|fixed|real|part|full)(?![a-z])"
)
# "On time" counts, and a score may be out of a total.
_NO_COUNT = re.compile(
    r"(.* )?(rate|ratio|share|percent(age)?|pct|accuracy|acc|precision|recall|f 1|auc|latency|cost"
    r"|duration|[nuµm]s|secs?|seconds|minutes)|(percent|pct) .*|(run ?)?time"
)
_QUANTITY = "values?|sales|demand|price|load"
# What stands beside the results. Each pattern is of a heading's words, with spaces between.
_ASIDES = {
    "exit code": r"(.* )?((exit|return|ret|err|error) ?(codes?|status)|exit|rc|errno)",
    "failure": r"(.* )?(error|err|exception|fail|failed|failure|crash|crashed|aborted|killed|oom"
    r"|timed? ?out|skipped|invalid|fehler|erreur)( (occurred|flag|message|msg|reason|type|run))?",
    "success": r"(.* )?(ok|valid|success|successful|succeeded|passed|completed?|converged|finished"
    r"|solved)",
    "status": r"(.* )?(status|state|outcome|result|verdict|termination)( code)?"
    r"|(http|response) code",
    "unit": r"(.* )?(units?|uom|currency|einheit|unité|unidade?)( of .*)?",
    "loops": r"(.* )?(iterations|iters|n?loops|ops|operations|calls|invocations|repeats|evals"
    r"|executions|(iteration|iter|loop|op|call|repeat) (count|cnt)|(n|num) ?iter)"
    r"|reps|repetitions|number|count",
    "trials": r"((n|num|number of|total) ?)?(n|total|trials|attempts|tries|visitors|users|sessions"
    r"|impressions|games|samples|questions|tests|patients|sent|shown|exposed)",
    "instance": r"(.* )?(instance|problem|task|data ?set|benchmark|workload|env|environment|map"
    r"|game|(test ?)?case|item|question|prompt|query|instanz|instancia)s?( (name|id|no|file))?",
    "truth": r"(y )?(actuals?|observed|obs|(ground )?truth|true|target|reali[sz]ed|measured)"
    rf"( (y|{_QUANTITY}))?|actual .*",
    "clock": r"(.* )?(t|time) ?stamp( .*)?|ts|date ?(time)?|unix ?time|\w+ed at",
    "identifier": r"(.* )?(id|uuid|guid|pid|hash)",
}
_ASIDE = {kind: re.compile(pattern) for kind, pattern in _ASIDES.items()}
TIME_UNIT = r"(?:[nuµμm]?s|secs?|min|h)(?:/op)?"
_UNIT = re.compile(
    r"[nuµμmckKMGT]?(s|secs?|i?B|bps|g|m|Wh?|J|Hz)|[%$€£]|\w+/\w+|(?i:mins?|h|hrs?|usd|eur|gbp|lbs?"
    r"|(nano|micro|milli|kilo|mega)?(second|minute|hour|day|byte|gram|percent)s?)"
)


def key(title: str) -> str:
    """Return a heading without its case, its punctuation and its units."""
    return _NOISE.sub("", title[:100].casefold())


def squeezed(title: str) -> str:
    """Return a heading without its case and its punctuation."""
    return re.sub(r"[\W_]", "", title.casefold())


def words(title: str) -> list[str]:
    """Return a heading's words in small letters, however they are joined."""
    return [word.casefold() for word in _WORD.findall(title[:100])]


def role(title: str) -> str | None:
    """Return the purpose that a heading names, if it is a usual one."""
    if title.casefold() in ("#", "no.", "nr.", "nr"):
        return "index"
    # As scikit-learn heads the settings that it searches over.
    if title.startswith(("param_", "Param: ")):
        return "system"
    match = _ANY.fullmatch(key(title))
    return match.lastgroup if match else None


def aside(title: str) -> str | None:
    """Return what a heading says of a column that is no result, such as "unit" or "failure"."""
    said = " ".join(words(re.sub(r"\(.*\)|\[.*\]", " ", title[:100])))
    return next((kind for kind, pattern in _ASIDE.items() if pattern.fullmatch(said)), None)


def _kind(word: str) -> str | None:
    found = next((kind for kind in _STATISTICS if _PATTERNS[kind].fullmatch(word)), None)
    return word if word == "±" else "half-width" if found == "hw" else found


def statistic(title: str) -> tuple[str, str] | None:
    """Return the statistic that a heading names, and of which metric: ("sd", "wait"), say."""
    if kind := _kind(key(title)):
        return kind, ""
    if _LEVEL.search(title) and "%" in title:
        # An error at a confidence level, as JMH gives, is a half-width.
        title = re.sub(r"(?i)(?<!standard )\berror\b", "hw", title[:100])
    title = _LEVEL.sub(" ", title[:100]) if re.search(r"(?i)ci|half|hw|%", title) else title[:100]
    for spelled in (re.sub(r"\(.*\)|\[.*\]", " ", title), title):
        parts = words(spelled)
        for size in range(min(3, len(parts)), 0, -1):
            for said, rest in ((parts[-size:], parts[:-size]), (parts[:size], parts[size:])):
                # These are statistics only on their own: "queue size" and "time (s)" are none.
                vague = rest and said in (["s"], ["size"], ["len"], ["margin"])
                if not vague and (kind := _kind("".join(said))):
                    return kind, " ".join(rest)
    # As in "acc_stderr,none".
    for word in {"stderr", "stddev", "stdev"}.intersection(parts):
        return str(_kind(word)), " ".join(part for part in parts if part != word)
    return None


def names_statistic(label: str) -> bool:
    """Say whether a label is the name of a statistic, and nothing more."""
    said = statistic(label)
    plain = key(label.replace("%", "pct"))
    return bool((said and not said[1] and plain != "s") or _OTHER_STATISTICS.fullmatch(plain))


def formula(title: str) -> str | None:
    """Return the statistic of other columns that a heading names, or "" for a rare one."""
    if not names_statistic(title):
        return "extreme" if key(title) in ("best", "worst") else None
    return next((name for name, said in _FORMULAS.items() if re.fullmatch(said, key(title))), "")


def counts_runs(name: str) -> bool:
    """Say whether a count of something is a count of replications."""
    return role(name) in ("replication", "n", "index") or key(name) in ("sample", "valid", "total")


def is_run(title: str) -> bool:
    """Say whether a heading is that of a run, which may have several rows."""
    return role(title) == "replication" or bool(_RUN.fullmatch(key(title)))


def is_step(title: str) -> bool:
    """Say whether a heading is that of something that is counted within a run."""
    return bool(_STEP.fullmatch(key(title)))


def is_task(title: str) -> bool:
    """Say whether a heading is that of what systems are run on. A benchmark may be either."""
    return aside(title) == "instance" and "benchmark" not in title.casefold()


def is_block(title: str) -> bool:
    """Say whether a heading is that of a trial's blocks, though it may also name a system."""
    return role(title) == "replication" and key(title).startswith("bl")


def names_contenders(title: str) -> bool:
    """Say whether a heading is one of the words for what a study compares."""
    return bool(_CONTENDERS.fullmatch(key(title)))


def is_error(title: str) -> bool:
    """Say whether a heading is that of a mean's error, of no stated kind."""
    return key(title) in ("error", "err")


def is_result(title: str) -> bool:
    """Say whether a heading is one that results often have."""
    said = statistic(title)
    is_mean = bool(said and said[0] == "mean")
    return is_mean or key(title) in ("value", "result") or bool(measurements([title]))


def is_price(title: str) -> bool:
    """Say whether a heading is that of a cost, which may be the objective though it is fixed."""
    return bool({"cost", "price"} & {*words(title)[-1:]})


def is_no_count(title: str) -> bool:
    """Say whether a heading is that of a rate or a measurement, which counts no successes."""
    return "%" in title or bool(_NO_COUNT.fullmatch(" ".join(words(title))))


def is_forecast(title: str) -> bool:
    """Say whether a heading is that of forecasts, and not of their errors."""
    is_error = re.search("(?i)err|loss|time|score", title)
    return bool(re.search("(?i)forecast|pred|fitted|y.?hat", title)) and not is_error


def is_quantity(title: str) -> bool:
    """Say whether a heading names what is measured, and not who or what gave it."""
    return bool(re.fullmatch(_QUANTITY, key(title)) or _MEASUREMENT.fullmatch(key(title)))


def is_outcome(title: str) -> bool:
    """Say whether a heading is that of how a run ended."""
    return bool(_OUTCOME.search(key(title)))


def is_unit(label: str) -> bool:
    """Say whether a label is a common unit of measurement."""
    return bool(_UNIT.fullmatch(label))


def have_units(labels: Sequence[str]) -> bool:
    """Say whether labels end in units that are not all the same, as "Wait (min)" does."""
    ends = {
        found[1] if (found := re.search(r"[(\[](.*)[)\]]$", one)) else "" for one in labels[:50]
    }
    return len(ends) > 1 and any((len(end) > 1 and is_unit(end)) or end == "%" for end in ends)


def is_total(label: str) -> bool:
    """Say whether a label can only be a total's."""
    return key(label) in ("total", "totals", "grandtotal")


def confidence(title: str) -> float | None:
    """Return the confidence level in a heading such as "95% half-width"."""
    found = _LEVEL.search(title)
    return round(float(found[1]) / 100, 10) if found else None


def spread_in(title: str) -> str:
    """Return a heading for the spread that one like "wait (mean ± SE)" names, or else "±"."""
    for word in re.split(r"[±(),]|\+/-|\bmean\b", title.casefold())[1:]:
        said = statistic(word)
        if said and not said[1] and said[0] in ("sd", "se", "half-width") and key(word) != "s":
            return word.strip()
    return "±"


def numbered_replication(title: str) -> str | None:
    """Return the pattern of a heading like rep1 or split0_score, with * for its number."""
    found = _SERIES.fullmatch(title[:100])
    return f"{found[1]}*{found[2]}" if found else None


def one_series(names: Sequence[str]) -> bool:
    """Say whether names differ only in a number or a letter, as those of systems often do."""
    return len({re.sub(r"[\d.]+|(?<![^\W_])[^\W_]$", "#", name) for name in names}) == 1


def measurements(names: Sequence[str]) -> list[list[str]]:
    """Group the names that mention a common output of a simulation, by that output."""
    found = defaultdict(list)
    for name in names:
        if (word := _MEASUREMENT.search(name.casefold())) and not _RULE.search(name.casefold()):
            found[word[0]].append(name)
    return list(found.values())


def are_metrics(labels: Sequence[str]) -> bool:
    """Say whether labels name several measurements, or the units of several."""
    units = all(re.fullmatch(TIME_UNIT, label) for label in labels[:50])
    statistics = {"mean", "sd"} <= set(map(role, labels[:50]))
    named = len(measurements(labels[:50])) > max(1, len(labels) / 3)
    return len(labels) > 1 and (units or statistics or named)


def of_systems(titles: Sequence[str]) -> bool:
    """Say whether headings are those of a table with a row for each system."""
    kinds = {said[0] for title in titles if (said := statistic(title))}
    summary = "mean" in kinds and bool(kinds - {"mean", "n"})
    side_by_side = sum(bool(numbered_replication(title)) for title in titles) > 1
    return (summary or side_by_side) and not {"replication", "index"} & set(map(role, titles))
