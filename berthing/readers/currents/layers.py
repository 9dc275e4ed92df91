"""A NetCDF file's layers of current, as their mean over a ship's draught."""

import re

import numpy as np

from berthing.errors import InputError
from berthing.readers.currents.request import Request
from berthing.readers.gridded.netcdf import Dataset, Part, Variable, attribute, numbers, within
from berthing.units import Array, size_of


def over_draught(
    dataset: Dataset, request: Request, values: Array, dimension: str, part: Part, bed: Array | None
) -> Array:
    """The mean of values[layer, *places, component]. A layer without bounds reaches half way to the next."""
    v, z = _vertical(dataset, request, dimension, part)
    depths = None if v is None else _below_surface(dataset, v, z, part, bed)
    usual = np.ma.masked_invalid(np.abs(z) if depths is None else depths).reshape(len(z), -1).mean(axis=1)
    order = usual.argsort()
    if v is None or depths is None or not request.depth_m:
        request.notes.append(f"the top one of its {len(values)} layers is taken for the whole draught")
        return values[order[0]]
    request.notes.append(f"its {len(values)} layers are averaged over the top {request.depth_m:.3g} m")
    # Levels below the bed have no depth.
    values, depths = values[order], np.fmax.accumulate(depths[order])
    between = (depths[1:] + depths[:-1]) / 2
    edges = np.concatenate([0 * depths[:1], between, 2 * depths[-1:] - between[-1:]])
    ends = [edges[:-1], edges[1:]]
    if (bounds := dataset.variables.get(attribute(v, "bounds"))) is not None and "C:" not in _terms(v):
        sides = [numbers(bounds, {**part, bounds.dimensions[-1]: side}) for side in (0, 1)]
        ends = [np.asarray(_below_surface(dataset, v, side, part, bed))[order] for side in sides]
    upper, lower = np.clip(ends, 0, request.depth_m)
    weights = np.abs(lower - upper)[..., None] * np.isfinite(values)
    total = weights.sum(axis=0)
    return (weights * np.nan_to_num(values)).sum(axis=0) / np.where(total > 0, total, np.nan)


def _terms(v: Variable) -> str:
    return attribute(v, "formula_terms")


def _vertical(
    dataset: Dataset, request: Request, dimension: str, part: Part
) -> tuple[Variable | None, Array]:
    """The coordinate of the layers, if there is one, and its values as [layer, *places]."""
    own = [v for v in dataset.variables.values() if dimension in v.dimensions]
    for v in sorted(own, key=lambda v: (v.name != dimension, v.ndim)):
        kind, positive = attribute(v, "standard_name").lower(), attribute(v, "positive").lower()
        if (
            not (positive or _terms(v) or "sigma" in kind or v.name == dimension or _is_height(v))
            or "velocity" in kind
        ):
            continue
        if set(v.dimensions) <= part.keys() and dimension != "siglay":
            z = numbers(v, part)
        elif v.dimensions[0] == dimension:
            # Layers that lie at other places than the current are taken at their usual share of the depth.
            z = np.nanmedian(numbers(v).reshape(len(v), -1), axis=1)
            z = z.reshape(-1, *[1] * (sum(isinstance(cut, slice) for cut in part.values()) - 1))
        else:
            continue
        below = not (z > 0).any() or positive == "down" or "depth" in (kind, v.name.lower())
        if np.isfinite(z).any() and (below or _is_height(v)):
            return v, z
    if dimension == "siglay":
        # FVCOM counts from the surface.
        return None, np.arange(float(len(dataset.dimensions[dimension])))
    raise InputError(
        f"{request.path.name} does not say how deep its layers ({dimension}) lie; export the top one alone"
    )


def _is_height(v: Variable) -> bool:
    """Whether it gives each level's height at each place, which the tide may lift above the model's zero."""
    return v.ndim > 1 and bool(re.fullmatch(r"zcor|zcoordinates|z_rho|.*_zcc", v.name.lower()))


def _below_surface(dataset: Dataset, v: Variable, z: Array, part: Part, bed: Array | None) -> Array | None:
    """Values of a vertical coordinate in metres, by appendix D of the CF conventions. None if unknown."""
    kind, known = attribute(v, "standard_name").lower(), {one.name: one for one in within(dataset, part)}
    terms = {
        term: numbers(known[name], part) * (size_of(attribute(known[name], "units"), "m") or 1.0)
        for term, name in re.findall(r"(\w+): *(\S+)", _terms(v))
        if name in known and name != v.name and kind.startswith("ocean_s") and "/" not in kind
    }
    h, eta, hc = terms.get("depth", bed), np.nan_to_num(terms.get("eta", 0.0)), terms.get("depth_c")
    if "sigma" in kind or v.dimensions[0] == "siglay":
        plain = h is not None and np.nanmax(np.abs(z)) <= 1 and "sigma_z" not in kind
        return np.abs(z) * (h + eta).clip(min=1e-3) if plain else None
    if _is_height(v):
        return np.fmax.reduce(z) - z
    if not kind.startswith("ocean_s_coordinate"):
        return unit * np.abs(z) if (unit := size_of(attribute(v, "units"), "m")) else None
    if h is None or hc is None:
        return None
    if "C" in terms and kind.endswith("g2"):
        return -(h + eta) * (hc * z + h * terms["C"]) / (hc + h)
    if "C" in terms:
        return -(1 + eta / h) * (hc * z + (h - hc) * terms["C"])
    if not {"a", "b"} <= terms.keys():
        return None
    a, b = terms["a"], terms["b"]
    C = (1 - b) * np.sinh(a * z) / np.sinh(a) + b * (np.tanh(a * (z + 0.5)) / np.tanh(a / 2) - 1) / 2
    return -((eta + hc) * z + (h - hc) * C)
