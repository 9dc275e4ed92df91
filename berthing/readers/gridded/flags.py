"""The values that a NetCDF file's masks and quality flags rule out."""

import re

import numpy as np

from berthing.errors import InputError
from berthing.readers.gridded.netcdf import Dataset, Part, Variable, attribute, numbers, within
from berthing.readers.tables.keys import Spelling, TableKeys, question
from berthing.units import Array

# Masks that do not say what their values mean, by their names: where 1 is water, where it is dry, and either.
_WET = r"(wetdry_)?mask_rho|wetdry_mask|wet_(cells|nodes)|(sea|water|wet|ocean)_?(binary_)?mask|kcs|kfs"
_WET += r"|(is_?)?(wet|valid)|tmask(util)?|maskc"
_DRY = r"dryflag\w+|wetdry_(node|elem)|land_binary_mask|dry_?mask|(is_?)?(dry|land)"
_EITHER = r"mask|land_?(sea_?)?mask|lsm|wet_?dry"
_QUALITY = r"(.*_)?(qc|qcflags?|quality|qartod|flags?)(_.*)?"
_BAD = re.compile(
    r"(?<![a-z])(?<!no_)(?<!not_)"
    r"(land|dry|bad|fail|suspect|question|doubt|poor|missing|invalid|reject|delete|exceed|erron|spike|outlier"
    r"|out_of_range|unreliable|unusable|not?_(good|valid|ok|usable|data))"
)
# Suspect, failed and missing, in the schemes of both QARTOD and SeaDataNet.
_USUALLY_BAD = (3, 4, 9)
# A model's cell with less water than this has run dry [our assumption].
_DRY_M = 0.1


def blank_flagged(
    dataset: Dataset,
    data: list[Variable],
    part: Part,
    values: Array,
    notes: list[str],
    warnings: list[str],
    keys: TableKeys,
    spell: Spelling,
) -> None:
    """Put NaN in `values[..., *part]`, which were read from `data`, where they are dry or have failed."""
    names = {v.name for v in data}
    for name in keys.where.keys() - dataset.variables.keys():
        raise InputError(f"where.{name} names no variable of the file; name a flag, or leave it out")
    linked = {v.name: attribute(v, "ancillary_variables").split() for v in dataset.variables.values()}
    own = {flag for name in names for flag in linked[name]}
    for v in within(dataset, part):
        foreign = any(
            v.name in linked[other] or v.name.startswith(f"{other}_q") for other in linked.keys() - names
        )
        if not v.ndim or v.name in names or (foreign and v.name not in {*own, *keys.where}):
            continue
        if (bad := _ruled_out(v, part, values, warnings, keys, spell)) is not None:
            bad = bad & np.isfinite(values)
            values[bad] = np.nan
            notes.extend([f"what {v.name} marks as dry or unsound is a gap"] * bool(bad.any()))


def _ruled_out(
    v: Variable, part: Part, values: Array, warnings: list[str], keys: TableKeys, spell: Spelling
) -> np.ndarray | None:
    def named(pattern: str) -> bool:
        return any(re.fullmatch(pattern, name.lower()) for name in (v.name, attribute(v, "standard_name")))

    if v.name in keys.where:
        return ~np.isin(numbers(v, part), [int(code) for code in keys.where[v.name] if code.isdecimal()])
    meanings = attribute(v, "flag_meanings").lower().replace(",", " ").split()
    codes, bits = (
        [int(n) for n in re.findall(r"(?<![.\d])-?\d+", attribute(v, key))]
        for key in ("flag_values", "flag_masks")
    )
    if meanings and len(meanings) == len(codes or bits):
        flags = numbers(v, part)
        whole, bad = np.nan_to_num(flags).astype(np.int64), np.zeros(flags.shape, bool)
        for meaning, code, mask in zip(meanings, codes or bits, bits or [-1] * len(codes), strict=True):
            bad |= bool(_BAD.search(meaning)) & (whole & mask == code) & np.isfinite(flags)
        return bad
    if named(_WET):
        return ~(numbers(v, part) > 0)
    if named(_DRY):
        return numbers(v, part) > 0
    if named(_EITHER):
        dry = (numbers(v, part) > 0) == (v.name.lower() != "mask")
        # Such a mask is the other way round if all the file's values lie on its land.
        filled = np.nan_to_num(values) != 0
        return ~dry if (filled & dry).any() and not (filled & ~dry).any() else dry
    if named("sea_floor_depth_below_sea_surface"):
        return np.abs(numbers(v, part)) < _DRY_M
    if named(_QUALITY):
        # Some services write 0 for a good value, and others 1.
        flags = numbers(v, part)
        counts = [np.count_nonzero((flags == code) & np.isfinite(values)) for code in (0, 1, 2)]
        if counts[0] and any(counts[1:]):
            cause = f"the flag {v.name} has no flag_meanings, and is 0 in some places and 1 or 2 in others"
            raise question(
                cause,
                {f"where.{v.name}": [int(np.argmax(counts))]},
                spell,
                "with the flags of the values to keep",
            )
        warnings.append(f"{v.name} has no flag_meanings, so only its 3, 4 and 9 are taken for unsound values")
        return np.isin(flags, _USUALLY_BAD)
    return None
