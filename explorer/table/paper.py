"""The values in the paper's Appendix B, from which studies and presets are made."""

# Of its 18 pairs (u_plus, u_ig), these four have u_plus < u_ig.
PAPER_STATES = ((0, 0.01), (0, 0.1), (0, 0.2), (0.1, 0.2))
PAPER_E_A = (0.01, 0.05, 0.1, 0.125, 0.25, 0.5, 1, 2, 4)
PAPER_K = (0.125, 0.25, 0.5, 1, 2, 4)
PAPER_D = (0.0625, 0.125, 0.25, 0.5, 1, 2, 4)
PAPER_Q = (
    *(0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.125, 0.2, 0.25, 0.3, 0.32, 0.37, 0.4),
    *(0.425, 0.44, 0.45, 0.46, 0.47, 0.48, 0.485, 0.49, 0.492, 0.494, 0.496, 0.499),
)
HIGH_ENERGIES = (1, *range(2, 45, 2))
