"""Draw a port and say what is wrong with it, or show how a wind record is read. Nothing is compiled."""

from berthing.cli.folders import RunFolder
from berthing.cli.inputs import Invocation, Keys
from berthing.config.scenarios import Draft, draft_scenario
from berthing.readers.winds.record import Source, read_wind_record
from berthing.scenario.clearance import no_go, shapes, signed_gap
from berthing.units import metres
from berthing.verification.cautions import on_route


class _Keys(Keys, Source):
    pass


def run(call: Invocation) -> int:
    keys = call.keys(_Keys)
    record = read_wind_record(keys) if keys.wind_record else None
    with_port = not record or any(text.lstrip("+").startswith("port") for text in call.overrides)
    draft = draft_scenario(call.config) if with_port else None
    folder = call.make_folder(keys.figures)
    if record:
        from berthing.cli.wind_record import show_wind_record

        show_wind_record(record, folder)
    if draft:
        _show_port(draft, folder)
    return 0


def _show_port(draft: Draft, folder: RunFolder) -> None:
    from berthing.output.figures.harbour import plot_port

    scenario = draft.scenario
    port, problem = scenario.port, scenario.problem
    folder.save_figure("port", plot_port(scenario, bool(draft.fault), draft.survey.marks))
    corners = sum(
        len(ring) for obstacle in port.obstacles for ring in (obstacle.corners_m, *obstacle.holes_m)
    )
    print(
        f"{'port':<18}{port.name}: {len(port.obstacles)} obstacles, {corners} corners,"
        f" {'a' if port.chart else 'no'} chart edge"
    )
    for label, text in port.summary():
        print(f"{label:<18}{text}")
    for note in draft.notes:
        print(f"{'warning' if note in draft.warnings else 'note':<18}{note}")
    crossed = [] if draft.fault else on_route(scenario)
    for warning in crossed:
        print(f"{'warning':<18}{warning}")
    print(f"{'folder':<18}{folder}", flush=True)
    draft.checked()
    if not (blocked := no_go(port)).is_empty:
        for name, state in (("berth", scenario.at_berth), ("entrance", scenario.at_entrance)):
            gap, _ = signed_gap(blocked, shapes(scenario.ship_domain, state))
            print(f"{name:<18}the domain is {metres(gap)} clear")
    print(f"{'route':<18}{metres(scenario.route.length)} long, passage width {port.passage_width_m:g} m")
    print(
        f"{'horizon':<18}{problem.segments} segments of {problem.segment_s:.4g} s, t_f from"
        f" {problem.t_f_min_s:.4g} to {problem.t_f_max_s:.4g} s"
    )
    print(
        "It can be planned, but heed the warnings above."
        if draft.warnings or crossed
        else "Nothing is wrong that can be seen without planning."
    )
