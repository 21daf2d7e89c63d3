"""The paper's three scalar models. With K = kφ(u), in the frame of the wave, all are

u_t + (f(u) − u)_x − u_xx = q(Kz − σD·z_xx)        τ·z_t − z_x = D·z_xx − Kz
"""

from typing import NamedTuple


class Model(NamedTuple):
    """One model.

    Attributes:
        label: its name in a sentence.
        sigma: 1 if the fuel that diffuses takes its heat from the gas, and otherwise 0.
        tau: 1, or 0 if the fuel adjusts at once.
        ignored: the parameters that play no part in it. They are taken to be 0.
    """

    label: str
    sigma: float
    tau: float
    ignored: tuple[str, ...] = ()


MODELS = {
    "majda": Model("Majda's model", 0.0, 1.0),
    "larrouturou": Model("Larrouturou's model", 1.0, 1.0),
    "rosales-majda": Model("Rosales and Majda's model", 0.0, 0.0, ("D",)),
}
