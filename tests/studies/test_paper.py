import pandas as pd


def test_reproduce_sets_our_figure_beside_the_papers(cli, tmp_path):
    assert (
        cli("reproduce", "optimizers=[guided]", "experiments=[offshore_no_waypoints]", "figures=[]")[0] == 0
    )
    row = pd.read_csv(tmp_path / "outputs/reproduce/cases.csv").iloc[0]
    assert (row["paper_t_f_s"], row["feasible"], row["t_f_s"] < 1325) == ("not solved", True, True)
