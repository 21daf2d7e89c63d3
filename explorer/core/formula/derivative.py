"""The derivative in u of a formula's tree."""

from explorer.core.formula.parse import Tree


def derivative(tree: Tree) -> Tree:
    """Return the derivative. Terms that are 0 are left out, as their factors may be undefined."""
    if not isinstance(tree, tuple):
        return float(tree == "u")
    operation, a, *rest = tree
    if not rest:
        outer: dict[str, Tree] = {
            "exp": tree,
            "log": ("/", 1.0, a),
            "sqrt": ("/", 0.5, tree),
            "tanh": ("-", 1.0, ("^", tree, 2.0)),
            "sin": ("cos", a),
            "cos": ("*", -1.0, ("sin", a)),
        }
        return _times(outer[operation], derivative(a))
    b = rest[0]
    partials: dict[str, tuple[Tree, Tree]] = {
        "+": (1.0, 1.0),
        "-": (1.0, -1.0),
        "*": (b, a),
        "/": (("/", 1.0, b), ("*", -1.0, ("/", tree, b))),
        "^": (("*", b, ("^", a, ("-", b, 1.0))), ("*", tree, ("log", a))),
    }
    by_a, by_b = map(_times, partials[operation], (derivative(a), derivative(b)))
    return ("+", by_a, by_b) if by_a and by_b else by_a or by_b


def _times(factor: Tree, slope: Tree) -> Tree:
    return slope and (factor if slope == 1.0 else ("*", factor, slope))
