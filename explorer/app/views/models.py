"""The choice of a model and of a flux, with their equations."""

import html

import ipywidgets as w

from explorer.app.engine.scales import adjust
from explorer.app.parts.boxes import row, set_style, styled
from explorer.app.parts.words import model_name, shortened
from explorer.app.views.panel import Panel
from explorer.core.models import MODELS

_BURGERS, _OWN = "u^2/2", "own"
FLUXES = {
    "Burgers’: u²/2": None,
    "u³/3": "u^3/3",
    "u⁴/4": "u^4/4",
    "exp(u − 1)": "exp(u - 1)",
    "2√(1 + u²)": "2sqrt(1 + u^2)",
    "Your own…": _OWN,
}
# Each model's name in the list, what the page says of it, and its equations after u_t + f(u)_x.
_REACTION = "<i>k</i>φ(<i>u</i>)<i>z</i>"
_DIFFUSION, _RATE = "<i>Dz<sub>xx</sub></i>", "<i>z<sub>t</sub></i>"
_MODELS = {
    "majda": (
        "Majda",
        "Only burning heats the gas.",
        (f"+ <i>q</i>{_REACTION}", f"{_RATE} = {_DIFFUSION} − {_REACTION}"),
    ),
    "larrouturou": (
        "Larrouturou",
        "Fuel that diffuses away gives up its heat too, so the gas warms before it ignites.",
        (f"− <i>q</i>{_RATE}", f"{_RATE} = {_DIFFUSION} − {_REACTION}"),
    ),
    "rosales-majda": (
        "Rosales–Majda",
        "The fuel adjusts at once to any change in u. D plays no part.",
        (f"+ <i>q</i>{_REACTION}", f"<i>z<sub>x</sub></i> = {_REACTION}"),
    ),
}
_GAS = "<i>u<sub>t</sub></i> + <i>f</i>(<i>u</i>)<i><sub>x</sub></i> = <i>u<sub>xx</sub></i>"
_HINT = "A convex formula in u. Press Enter to use it."


class ModelChoice(Panel):
    css = "kinds models"

    def build(self) -> None:
        names = [(_MODELS[model][0], model) for model in MODELS]
        self.model = w.Dropdown(options=names, description="model")
        self.flux = w.Dropdown(options=list(FLUXES), description="flux")
        self.on_change(self.model, self._set_model, self._draw)
        self.on_change(self.flux, self._choose_flux, self._draw)
        self.equations = styled(w.HTML(), "equations")
        self.box = w.Text(description="flux formula", continuous_update=False)
        self.on_change(styled(self.box, "value-flux"), self._type)
        self.remark = styled(w.HTML(), "formula-remark")
        self.own = styled(w.VBox([self.box, self.remark]), "own-flux")
        self.children = [row(self.model, self.flux), self.equations, self.own]
        self._chosen_as_own: str | None = None  # a flux that is shown in the box, though listed
        self.follow(self._draw, "parameters")

    def _set_model(self, model: str) -> None:
        p, moved = adjust(self.state.parameters, "model", model, self.state.scaled, exact=True)
        self.state.go_to_nearest_wave(p, f"{model_name(p)}. {_MODELS[model][1]}", moved)

    def _choose_flux(self, name: str) -> None:
        flux, is_own = FLUXES[name], FLUXES[name] == _OWN
        if is_own:  # the same flux to begin with, so that the wave stays
            flux = self.state.parameters.flux or _BURGERS
        self._chosen_as_own = flux if is_own else None
        self._set_flux(flux)

    def _set_flux(self, flux: str | None) -> None:
        p, moved = adjust(self.state.parameters, "flux", flux, self.state.scaled, exact=True)
        limits = f"With this flux q_max is {p.q_max:.4g}, and the spike is at {p.u_spike:.4g}."
        self.state.go_to_nearest_wave(p, limits, moved)

    def _type(self, text: str) -> None:
        """A text that is refused stays in the box, to be corrected."""
        self._chosen_as_own = " ".join(text.split())
        try:
            self._set_flux(text)
        except ValueError as error:
            fault = shortened(str(error), "flux", text)
            fault += f" The wave is still that of f = {self.state.parameters.flux}."
            self.remark.value = f'<div role="alert">⚠ {html.escape(fault)}</div>'
            set_style(self.own, "refused", True)
        else:
            self.redraw(self._draw)

    def _draw(self) -> None:
        p = self.state.parameters
        listed = {flux: name for name, flux in FLUXES.items()}
        is_own = p.flux not in listed or (p.flux is not None and p.flux == self._chosen_as_own)
        self.model.value, self.flux.value = p.model, listed[_OWN if is_own else p.flux]
        gas, fuel = _MODELS[p.model][2]
        self.equations.value = f"<span>{_GAS} {gas},</span> <span>{fuel}</span>"
        self.box.value, self.remark.value = p.flux or "", _HINT
        set_style(self.own, "hidden", not is_own)
        set_style(self.own, "refused", False)
