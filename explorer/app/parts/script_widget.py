"""What our widgets with a script of their own share."""

from typing import Any
from uuid import uuid4

from anywidget import AnyWidget
from traitlets import Unicode


class ScriptWidget(AnyWidget):
    """A widget whose module exports the result of `defineWidget`, from static/widget.js."""

    own_id = Unicode(help="The model's id, which anywidget does not tell a script.").tag(sync=True)

    def __init__(self, **traits: Any) -> None:
        model_id = uuid4().hex
        super().__init__(model_id=model_id, own_id=model_id, **traits)
