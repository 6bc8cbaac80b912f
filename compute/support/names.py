"""What a caller chooses between. Nothing is imported here, so that a command's help is instant."""

CUTOFF_RULES = ("tightest", "uniform")
LAYOUTS = ("wide", "long", "summary", "rows")
# What may stand beside a summary's means.
SPREADS = {
    "sd": "standard deviation",
    "se": "standard error of the mean",
    "variance": "variance",
    "half-width": "half-width of a confidence interval",
}
PRESETS = ("paper", "slippage", "equal")
# The paper does not list its variances. Of 10,000 seeds, this one came closest to its table.
PAPER_VARIANCE_SEED = 3287
