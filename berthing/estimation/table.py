"""A published table of the MMG standard method, made into a ship that can also stop, go astern and drift."""

from collections.abc import Mapping
from typing import Any

from pydantic import ConfigDict

from berthing.errors import InputError
from berthing.estimation.cross_flow import CROSS_FLOW, fitted_cross_flow, regressed_cross_flow
from berthing.estimation.donor import Donor
from berthing.estimation.regressions import WAKE_DECAY
from berthing.physics.hulls.standard import StandardHull
from berthing.record import NonNegative, Number, Positive, Record, is_number
from berthing.scenario.ship import AMBIENT, GYRATION_L, Ship, ShipLength
from berthing.units import same_quantity

Keys = dict[str, Any]
_GREEK = {
    "ε": "epsilon",
    "κ": "kappa",
    "fα": "f_alpha",
    "γR_plus": "gammaR_plus",
    "γR_minus": "gammaR_minus",
}
_PROPELLER_KEYS = {"pitch_ratio", "xP", "C3", "C6", "C7", "C10", "Js_low", "Js_high"}
_RUDDER_KEYS = {"max_deg", "xR", "kxR", "CPR"}
_WAKE_KEYS = ("tau", "Cp", "C1", "C2_plus", "C2_minus", "Cw")


class _Size(Record):
    model_config = ConfigDict(extra="ignore")

    length_m: ShipLength
    breadth_m: Positive
    draft_m: Positive


class _Limits(Record):
    model_config = ConfigDict(extra="ignore")

    diameter_m: Positive
    max_ahead_rps: Positive


class _Masses(Record):
    """`gyration_L` is the radius of gyration about the centre of gravity, in ship lengths."""

    displacement_m3: Positive
    xG_m: Number
    gyration_L: Positive = GYRATION_L
    mx: NonNegative
    my: NonNegative
    Jz: NonNegative


def completed_table(fields: Mapping[str, Any], donor: Ship) -> Keys:
    """A ship's keys with those that such tables lack filled in, and listed under `estimated`."""
    return _Completion(fields, donor).ship()


class _Completion:
    def __init__(self, fields: Mapping[str, Any], donor: Ship) -> None:
        self.fields, self.size = dict(fields), _Size.parse(fields, "ship")
        self.like = Donor(donor.rescaled(self.size.length_m))
        self.listed: list[str] = []

    def ship(self) -> Keys:
        fields, donor = self.fields, self.like.ship
        fields = self._filled("", fields, donor.model_dump(include=set(AMBIENT)))
        fields |= {"inertia": self._inertia(fields.get("inertia")), "hull": self._hull(fields["hull"])}
        fields = self._screw("", fields)
        if isinstance(actuators := fields.get("actuators"), dict):
            fields["actuators"] = {
                name: self._screw(f"actuators.{name}.", part) if isinstance(part, dict) else part
                for name, part in actuators.items()
            }
        if "windage" not in fields and donor.windage:
            harmonics = donor.windage.harmonics(donor.dimensions)
            fields["windage"] = donor.windage.model_dump(include={"AT_m2", "AL_m2"}) | harmonics
            self.listed.append("windage (a laden tanker's, which is far too little for a high-sided ship)")
        return fields | {"estimated": self.listed} if self.listed else fields

    def _filled(self, group: str, given: Keys, estimates: Keys, remarks: list[str] | None = None) -> Keys:
        stated = [str(key) for key, value in given.items() if value is not None]
        lacking = {
            key: value
            for key, value in estimates.items()
            if not any(own == key or same_quantity(own, key) for own in stated)
        }
        if lacking:
            words = [group, ", ".join(lacking), *(f"({remark})" for remark in remarks or ())]
            self.listed.append(" ".join(words).strip())
        return given | lacking

    def _inertia(self, given: Any) -> Any:
        if not isinstance(given, dict) or not given.keys() & {"displacement_m3", "Jz", "xG_m"}:
            return given
        for key in sorted(given.keys() & {"m", "I", "xG"}):
            raise InputError(
                f"ship.inertia mixes two forms; in place of {key}, give displacement_m3, xG_m and Jz, or give"
                " m, xG and I alone"
            )
        table, L, d = _Masses.parse(given, "ship.inertia"), self.size.length_m, self.size.draft_m
        if not 0.2 < (Cb := table.displacement_m3 / (L * self.size.breadth_m * d)) <= 1:
            raise InputError(
                f"ship.inertia.displacement_m3 gives a block coefficient of {Cb:.3g}; give the volume in m³"
                " that belongs to this length_m, breadth_m and draft_m"
            )
        m = 2 * table.displacement_m3 / (L**2 * d)
        yaw = m * table.gyration_L**2 + table.Jz
        return {"m": m, "mx": table.mx, "my": table.my, "I": yaw, "xG": table.xG_m / L}

    def _hull(self, given: Keys) -> Keys:
        like, size = self.like.hull, self.size
        known = {key: value for key, value in given.items() if value is not None}
        if is_number(known.get("X0F")):
            # A file that builds on an estimate may give the resistance as the paper's hull does.
            known["R0"] = -known.pop("X0F")
        hull = StandardHull.parse(like.model_dump(include={"X0A", *CROSS_FLOW}) | known, "ship.hull")
        cross_flow = regressed_cross_flow(size.length_m, size.breadth_m, size.draft_m)
        remarks: list[str] = []
        if cross_flow is None and not known.keys() >= set(CROSS_FLOW):
            cross_flow, remarks = fitted_cross_flow(dict(hull))
        estimates = {"X0A": -hull.R0 * like.X0A / like.X0F, **(cross_flow or {})}
        return self._filled("hull", known, estimates, remarks)

    def _screw(self, path: str, given: Keys) -> Keys:
        """A group of keys with its `propeller` and its `rudder` completed, if it has them."""
        screw, like = dict(given), self.like
        if isinstance(propeller := given.get("propeller"), dict):
            limits = _Limits.parse(propeller, f"ship.{path}propeller")
            estimates = {"max_astern_rps": limits.max_ahead_rps}
            estimates |= like.propeller.model_dump(include=_PROPELLER_KEYS)
            estimates |= like.side_force(limits.diameter_m, self.size.length_m, self.size.draft_m)
            if all(propeller.get(key) is None for key in _WAKE_KEYS):
                estimates["Cw"] = WAKE_DECAY
            screw["propeller"] = self._filled(f"{path}propeller", propeller, estimates)
        if isinstance(rudder := given.get("rudder"), dict):
            for key in (key for key in rudder if _GREEK.get(key) in rudder):
                raise InputError(f"ship.{path}rudder has both {key} and {_GREEK[key]}; keep one")
            spelt = {_GREEK.get(key, str(key)): value for key, value in rudder.items()}
            screw["rudder"] = self._filled(
                f"{path}rudder", spelt, like.rudder.model_dump(include=_RUDDER_KEYS)
            )
        return screw
