"""The `majda-explorer` command."""

import argparse
import os
import sys
from collections.abc import Sequence
from functools import partial
from importlib import import_module
from typing import Any

from explorer import Parameters, Verdict, __version__, analyze
from explorer.core.formula.capital_e import remark_on
from explorer.core.parameters import CHOICES, WAVES
from explorer.output.exports import as_json
from explorer.proof import RADIUS, require_flint
from explorer.serve import GRACE, MAX_VISITORS
from explorer.spelling import SPELL_OUT
from explorer.study import command as study
from explorer.table.formulas import cell_model
from explorer.table.numbers import is_infinite
from explorer.trail.links import typed_number

_HELP = {
    "q": "heat release",
    "E_A": "activation energy",
    "k": "reaction rate",
    "D": "diffusivity of the reactant",
    "u_plus": "unburned state",
    "u_ig": "ignition threshold",
    "u_off": "where a bump's reaction stops again",
}


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="majda-explorer",
        description="Detonation waves in Majda's model. With no command, open the dashboard.",
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("--version", action="version", version=__version__)
    add("--port", type=int, help="default: 8866, or the next that is free")
    add("--no-browser", action="store_true", help="only print the address")
    add("--host", default="127.0.0.1", help="the address to listen on (default: %(default)s)")
    add("--token", help="a secret that visitors must give (default: $MAJDA_EXPLORER_TOKEN)")
    add("--preheat", type=int, default=0, metavar="N", help="keep N kernels ready for visitors")
    add("--base-url", default="/", metavar="PATH", help="the path behind a proxy, such as /majda/")
    text = "how many pages may be open at once (default: %(default)s)"
    add("--max-visitors", type=int, default=MAX_VISITORS, metavar="N", help=text)
    text = "how long a kernel waits for a page that has lost its connection (default: %(default)s)"
    add("--grace", type=int, default=GRACE, metavar="SECONDS", help=text)
    text = "let pages of this origin, such as https://course.example.edu, frame it; repeatable"
    add("--embed-in", action="append", default=[], metavar="ORIGIN", help=text)
    parser.set_defaults(run=_serve)
    commands = parser.add_subparsers(title="commands")

    def command(name: str, run: Any, text: str) -> argparse.ArgumentParser:
        made = commands.add_parser(name, help=text, description=text, allow_abbrev=False)
        made.set_defaults(run=run)
        return made

    analysis = command("analyze", _analyze, "print the verdict on one wave")
    _add_wave_flags(analysis, "of the contour (default: the high-frequency bound)")
    proof = command("prove", _prove, "prove that a wave is unstable, or stable")
    _add_wave_flags(proof, f"of the disc round the eigenvalue (default: {RADIUS:g})")
    add = proof.add_argument
    add("--stable", action="store_true", help="prove that it is stable instead")
    add("--paper", action="store_true", help="try each of the paper's unstable waves instead")
    add("--workers", type=int, metavar="N", help="processes for --paper (default: one a core)")
    study.add_arguments(command("study", study.run, "analyse many waves, into a CSV file"))
    for name, module, text in (
        ("figures", "figures", "draw the paper's figures and ours"),
        ("atlas", "maps.atlas_figures", "draw where waves are unstable, and write the data as CSV"),
        ("cascade", "cascade", "draw and measure the gallop's period doublings and chaos"),
    ):
        add = command(name, partial(_figures, module), text).add_argument
        add("folder", metavar="DIR", help="where to write them")
        add("--format", choices=("pdf", "png"), default="pdf", help="default: %(default)s")
    return parser


def _add_wave_flags(parser: argparse.ArgumentParser, radius: str) -> None:
    add = parser.add_argument
    for name, text in _HELP.items():
        flags = dict.fromkeys([f"--{name.replace('_', '-')}", f"--{name}"])
        add(*flags, metavar="X", help=f"{text} (default: {getattr(Parameters, name):g})")
    add("--wave", type=str.lower, choices=WAVES, default="strong", help="default: %(default)s")
    text = "the ignition function above u_ig, such as 'exp(-E_A/u)' (default: the paper's)"
    add("--phi", metavar="FORMULA", help=text)
    text = "a convex flux, such as 'u^3/3' (default: Burgers', u^2/2)"
    add("--flux", metavar="FORMULA", help=text)
    models = CHOICES["model"]
    add("--model", type=cell_model, choices=models, default=models[0], help="default: %(default)s")
    add("--radius", metavar="X", help=radius)
    add("--json", action="store_true", help="print JSON")


def _serve(args: argparse.Namespace) -> int:
    for flag, value, low, high in (
        ("--port", args.port, 1, 65535),
        ("--preheat", args.preheat, 0, 200),
        ("--max-visitors", args.max_visitors, 1, 10_000),
        ("--grace", args.grace, 5, 120),
    ):
        if value is not None and not low <= value <= high:
            raise ValueError(f"{flag} {value} is out of range: it must be from {low} to {high}")
    from explorer.serve.server import serve

    token = args.token or os.environ.get("MAJDA_EXPLORER_TOKEN")
    names = "base_url", "max_visitors", "grace", "embed_in"
    options = {name: getattr(args, name) for name in names}
    serve(args.host, args.port, token, args.preheat, not args.no_browser, **options)
    return 0


def _wave_and_radius(args: argparse.Namespace) -> tuple[Parameters, float | None]:
    given = {name: getattr(args, name) for name in (*_HELP, "radius")}
    if is_infinite(args.u_off or ""):
        del given["u_off"]
    values = {name: typed_number(name, text) for name, text in given.items() if text is not None}
    radius = values.pop("radius", None)
    p = Parameters(**values, wave=args.wave, phi=args.phi, flux=args.flux, model=args.model)
    if remark := remark_on([p.phi]):
        print(f"majda-explorer: {remark}", file=sys.stderr)
    return p, radius


def _analyze(args: argparse.Namespace) -> int:
    p, radius = _wave_and_radius(args)
    analysis = analyze(p, radius=radius)
    print(as_json(analysis) if args.json else analysis)
    return 1 if analysis.verdict == Verdict.UNRESOLVED else 0


def _prove(args: argparse.Namespace) -> int:
    require_flint()
    from explorer.proof import command

    p, radius = _wave_and_radius(args)
    if args.stable:
        if args.paper or radius is not None or args.workers is not None:
            raise ValueError("--stable takes one wave: leave out --paper, --radius and --workers")
        return command.prove_one_stable(p, args.json)
    radius = RADIUS if radius is None else radius
    if not args.paper:
        return command.prove_one(p, radius, args.json)
    if p != Parameters():
        raise ValueError("--paper chooses its own waves: leave out the parameters, or --paper")
    return command.prove_many(command.paper_waves(), radius, args.workers, args.json)


def _figures(module: str, args: argparse.Namespace) -> int:
    for path in import_module(f"explorer.output.{module}").draw_all(args.folder, args.format):
        print(path)
    return 0


def _with_formula_attached(argv: Sequence[str]) -> list[str]:
    """Turn `--phi -u+3` into `--phi=-u+3`, or argparse would take the formula for an option."""
    words: list[str] = []
    for word in argv:
        if words and words[-1] in ("--phi", "--flux") and not word.startswith("--"):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words


def main(argv: Sequence[str] | None = None) -> int:
    """Return 0 for an answer, 1 for none, and 2 for bad input."""
    for stream in sys.stdout, sys.stderr:
        if hasattr(stream, "reconfigure"):  # a legacy console has no λ
            stream.reconfigure(errors=SPELL_OUT)
    args = _parser().parse_args(_with_formula_attached(sys.argv[1:] if argv is None else argv))
    try:
        return args.run(args)
    except (ValueError, OSError, ModuleNotFoundError) as error:
        print(f"majda-explorer: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
