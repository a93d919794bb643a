import random

import numpy as np
import pytest

import netgames as ng
from netgames.report.plots.network_drawing import draw_network, drawing_of, grid_layout
from netgames.report.plots.state import frame_text
from netgames.results.records import Picture
from tests.made_up import made_up_picture, made_up_point

PATH = np.array([(0, 1), (1, 2)])


def moore(side):
    players = np.arange(side**2).reshape(side, side)
    shifts = (0, 1), (1, 0), (1, 1), (1, -1)
    return np.vstack([np.c_[players.ravel(), np.roll(players, shift, (0, 1)).ravel()] for shift in shifts])


def ink_between(drawing, player, other, start, end):
    """On a stretch of the edge from `player` to `other`."""
    discs = drawing.filled == 0
    first, second = (np.argwhere(discs & (drawing.owner == each)).mean(axis=0) for each in (player, other))
    along = (second - first) / np.linalg.norm(second - first)
    offsets = np.moveaxis(np.indices(discs.shape), 0, -1) - first
    stretch = (start < offsets @ along) & (offsets @ along < end) & (np.abs(offsets @ (along[::-1] * (1, -1))) < 8)
    return (255 - drawing.hollow[stretch].astype(int)).sum()


def test_a_drawing_is_seeded_and_shows_every_player():
    edges, before = made_up_picture(60).edges, random.getstate()
    first, second = draw_network(63, edges), draw_network(63, edges)
    assert random.getstate() == before
    nobody = first.show(np.zeros(63))
    np.testing.assert_array_equal(nobody, second.show(np.zeros(63)))
    darkened = [(first.show(state) < nobody).sum() for state in np.eye(63)]
    assert min(darkened) > 30


def test_igraphs_generator_stays_the_users():
    import igraph

    def draws(drawing):
        igraph.set_random_number_generator(random.Random(5))
        drawing and draw_network(30, made_up_picture(30).edges)
        return igraph.Graph.Erdos_Renyi(20, 0.3).get_edgelist()

    try:
        assert draws(True) == draws(False)
    finally:
        igraph.set_random_number_generator(random)


@pytest.mark.parametrize(("n", "edges"), [(1, []), (2, [(0, 1)]), (40, []), (4, [(0, 1), (2, 3)])])
@pytest.mark.parametrize("directed", [False, True])
def test_the_barest_networks_can_be_drawn(n, edges, directed):
    drawing = draw_network(n, np.array(edges, dtype=int).reshape(-1, 2), np.arange(len(edges)) + 1.0, directed)
    assert (drawing.show(np.ones(n)) < drawing.show(np.zeros(n))).any()


def test_a_heavier_tie_is_a_heavier_line():
    for weights in ([1.0, 9.0], [9.0, 1.0]):
        drawing = drawing_of(Picture(PATH, np.array([0]), np.zeros((1, 3)), np.array(weights)))
        inks = [ink_between(drawing, 1, other, 50, 100) for other in (0, 2)]
        assert inks[np.argmax(weights)] > 4 * inks[np.argmin(weights)] > 0
    assert "from 1 to 9" in drawing.key[1]


def test_an_arrow_points_at_the_player_who_is_watched():
    drawing = draw_network(3, PATH, directed=True)
    assert ink_between(drawing, 1, 0, 12, 22) > 3 * ink_between(drawing, 0, 1, 12, 22)


@pytest.mark.parametrize("periodic", [True, False])
def test_a_square_lattice_is_drawn_as_a_grid(periodic):
    edges = ng.lattice(25, periodic=periodic).edges()
    places, drawn = grid_layout(25, edges)
    assert np.hypot(*(places[edges[drawn, 0]] - places[edges[drawn, 1]]).T) == pytest.approx([0.25] * 40)
    assert grid_layout(25, ng.random_regular(25, m=4, seed=0).edges()) is None


def test_a_moore_lattice_is_a_grid_and_a_large_one_is_drawn_as_cells():
    inner = moore(5)[grid_layout(25, moore(5))[1]]
    assert len(inner) == len(grid_layout(25, inner)[1]) == 72
    state = np.random.default_rng(0).integers(2, size=2500)
    pixels = draw_network(2500, moore(50)).show(state)
    (top, left), (bottom, right) = np.argwhere(pixels < 255)[[0, -1]]
    cells = pixels[top + 1 : bottom, left + 1 : right]
    np.testing.assert_array_equal(cells[:: len(cells) // 50, :: len(cells) // 50].ravel() == 0, state)


def test_the_caption_names_the_stop_and_does_not_round_a_last_defector_away():
    point, state = made_up_point(), np.arange(2500)[None] > 0
    point.realizations["stop"][0] = "window"
    assert frame_text(point, Picture(PATH, np.array([7]), state), 0).endswith("ρ = 0.9996000, end of the window")
