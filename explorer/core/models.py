"""The paper's three scalar models. With K = kφ(u), in the frame of the wave, all are

u_t + (f(u) − u)_x − u_xx = q(Kz − σD·z_xx)        τ·z_t − z_x = D·z_xx − Kz
"""

from typing import NamedTuple


class Model(NamedTuple):
    label: str  # its name in a sentence
    sigma: float  # 1 if fuel that diffuses away heats the gas, and otherwise 0
    tau: float  # 0 if the fuel adjusts at once, and otherwise 1
    ignored: tuple[str, ...] = ()  # the parameters that play no part


MODELS = {
    "majda": Model("Majda's model", 0.0, 1.0),
    "larrouturou": Model("Larrouturou's model", 1.0, 1.0),
    "rosales-majda": Model("Rosales and Majda's model", 0.0, 0.0, ("D",)),
}
