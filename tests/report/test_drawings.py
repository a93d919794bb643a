import random
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from PIL import Image

import netgames as ng
from netgames.report import style
from netgames.report.plots.layout import lattice_side
from netgames.report.plots.network_drawing import Drawing
from netgames.report.plots.state import frame_text, state_figure, write_state
from netgames.results.records import Picture
from tests.made_up import made_up_actions, made_up_lattice, made_up_picture, made_up_point

PATH = np.array([(0, 1), (1, 2)])
pytestmark = [pytest.mark.filterwarnings("error"), pytest.mark.slow]


def drawn(edges, n=3, *options):
    picture = Picture(np.array(edges, dtype=int).reshape(-1, 2), np.array([0]), np.zeros((1, n), int), *options)
    return state_figure(made_up_point(), picture).axes[0]


def test_a_layout_is_repeatable_keeps_discs_apart_and_leaves_igraphs_generator_alone():
    picture = replace(made_up_picture(60), states=np.zeros((1, 63)))
    before, first, second = random.getstate(), Drawing(picture), Drawing(picture)
    assert random.getstate() == before  # igraph's default generator
    np.testing.assert_array_equal(first.places, second.places)
    apart = np.linalg.norm(first.places[:, None] - first.places, axis=2)
    assert (apart + np.eye(63) > first.radii[:, None] + first.radii).all()
    assert apart[tuple(picture.edges.T)].mean() < 0.8 * apart.mean()


@pytest.mark.parametrize(("n", "edges"), [(1, []), (2, [(0, 1)]), (40, []), (4, [(0, 1), (2, 3)])])
def test_the_barest_networks_can_be_drawn(n, edges):
    places = drawn(edges, n, np.arange(len(edges)) + 1.0, True).collections[-1].get_offsets()
    assert len(np.unique(places, axis=0)) == n and ((places >= 0) & (places <= 1)).all()


def test_a_heavier_tie_is_a_heavier_line_and_an_arrow_points_at_the_player_who_is_watched():
    axes = drawn(PATH, 3, np.array([1.0, 9.0]), True)
    lines, heads, discs = axes.collections
    for (_, end), width, head in zip(lines.get_segments(), lines.get_linewidths(), heads.get_paths(), strict=True):
        watched, tip = (np.hypot(*(discs.get_offsets() - place).T).argmin() for place in (end, head.vertices[0]))
        assert tip == watched and width == pytest.approx({1: 0.5, 2: 2.5}[watched])
    assert "from 1 to 9" in axes.figure.get_suptitle()


@pytest.mark.parametrize("periodic", [True, False])
def test_a_square_lattice_is_drawn_as_a_grid(periodic):
    ends = np.array(drawn(ng.lattice(25, periodic=periodic).edges(), 25).collections[0].get_segments())
    assert np.hypot(*(ends[:, 0] - ends[:, 1]).T) == pytest.approx([0.2] * 40)
    assert lattice_side(25, ng.random_regular(25, m=4, seed=0).edges()) is None
    assert lattice_side(25, made_up_lattice(5, shifts=[(0, 1), (1, 0), (1, 1), (1, -1)]).edges) == 5


@pytest.mark.parametrize("side", [50, 1000])
def test_a_large_lattice_is_an_image_with_every_player_in_its_actions_colour(side, tmp_path):
    point = made_up_actions({"rock": 0.3, "paper": 0.3, "scissors": 0.4}, side=side)
    write_state(point, point.picture, tmp_path / "state.png")
    pixels = np.array(Image.open(tmp_path / "state.png").convert("RGB"))
    colours = (255 * np.array([to_rgb(colour) for colour in style.action_colours(point.actions).values()])).round()
    coloured = np.ptp(pixels, axis=2) > 100
    cells = pixels[coloured.mean(axis=1) > 0.9][:, coloured.mean(axis=0) > 0.5]
    expected = colours[point.picture.states[0].reshape(side, side)]
    np.testing.assert_array_equal(cells, expected.repeat(len(cells) // side, 0).repeat(len(cells) // side, 1))


def test_seeds_are_ringed():
    point = made_up_point(players=10)
    by_table = replace(point, players={"seed": np.isin(np.arange(10), [2, 7]) * 1.0})
    for each, picture in ((point, replace(point.picture, seeds=np.array([2, 7]))), (by_table, point.picture)):
        *_, discs, rings = state_figure(each, picture).axes[0].collections
        np.testing.assert_array_equal(rings.get_offsets(), discs.get_offsets()[[2, 7]])


def test_the_caption_names_the_stop_and_does_not_round_a_last_defector_away():
    point, state = made_up_point(), np.arange(2500)[None] > 0
    point.realizations["stop"][0] = "window"
    assert frame_text(point, Picture(PATH, np.array([7]), state), 0).endswith("ρ = 0.9996000, end of the window")
