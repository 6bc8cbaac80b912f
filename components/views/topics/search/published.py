"""Eckman and Henderson's results for α = 0.05, δ = 1, n₀ = 10 and σ² = 1, for comparison only."""

# PCS after the adversarial search, by procedure, what is reused, and k.
ADVERSARIAL = {
    "modified_gupta": {"first": {10: 0.921, 100: 0.686, 1000: 0.484}},
    "screen_to_the_best": {"first": {10: 0.972, 100: 0.959, 1000: 0.978}},
    "bechhofer": {
        "first": {10: 0.940, 100: 0.822, 1000: 0.737},
        "all": {10: 0.937, 100: 0.899, 1000: 0.817},
    },
}
# Modified Gupta after the realistic search: PCS when the best leads by δ, and PGS.
REALISTIC = {10: 0.938, 20: 0.908, 100: 0.822}
EARLY_PGS = {4: 0.987, 6: 0.983, 8: 0.987}
LEAST_PGS = 0.989  # from k = 10 on
# By k: the constant that their code has in place of Rinott's h, and their PCS with n₀ reused.
RINOTT = {10: (4.482, 0.980), 100: (6.724, 0.974), 1000: (9.294, 0.986)}
