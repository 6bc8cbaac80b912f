import numpy as np

from compute.topics.search import follow_search, search_experiment


def test_stepping_shows_the_search_mislead_the_procedure(visit):
    lab = visit("?tab=search")
    assert "holds on to the best" in lab.text("#sentence")
    lab.click("button:has-text('Next system')")
    run, traces = follow_search("modified_gupta", 7, seed=167), lab.traces()
    np.testing.assert_allclose(traces["true"]["y"], run.true_means)
    np.testing.assert_allclose(traces["dropped"]["y"], run.means[~run.kept])
    assert "loses the best" in lab.text("#sentence")
    lab.tick("search_data", "fresh")
    assert lab.traces()["kept"]["x"] == [7]


def test_the_keep_line_parts_the_kept_from_the_rest(visit):
    lab = visit("?tab=search&search_kind=realistic&search_step=20&search_n0=3")
    traces = lab.traces()
    assert len(traces["kept"]["y"]) > 1
    assert max(traces["dropped"]["y"]) < traces["keep line"]["y"][0] <= min(traces["kept"]["y"])
    lab.page.evaluate("lab.set({ search_draw: 'search' })")
    lab.settle()
    assert set(lab.traces()) == {"true", "tried"}


def test_each_experiment_plots_what_the_library_computes(visit):
    def expected(procedure, *how):
        return search_experiment(procedure, [2, 5, 10], *how, replications=500)

    sizes = "&".join(
        f"search_{stem}k=10&search_{stem}reps=500" for stem in ("", "realistic_", "beyond_")
    )
    lab = visit(f"?tab=search&search_picture=pcs&{sizes}")
    traces = lab.traces()
    np.testing.assert_allclose(traces["first"]["y"], expected("modified_gupta").pcs)
    np.testing.assert_allclose(traces["slippage"]["y"], expected("modified_gupta", "slippage").pcs)
    assert (traces["published"]["x"], traces["published"]["y"]) == ([10], [0.921])

    lab.choose("search_picture", "A realistic search")
    traces, found = lab.traces(), expected("modified_gupta", "realistic")
    np.testing.assert_allclose([traces["pgs"]["y"], traces["pcs"]["y"]], [found.pgs, found.pcs])
    lab.type("search_n0", "5")
    assert "published" not in lab.traces()

    lab.choose("search_picture", "Discrepancies and Bayes")
    found = search_experiment("bayes", [2, 5, 10], n0=5, replications=500)
    np.testing.assert_allclose(lab.traces()["bayes"]["y"], found.pcs)
