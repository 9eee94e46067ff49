from random import Random

from ecmare.support.graphs import Reachable, Shortest


def explored(paths, graph):
    """Follow every edge of a graph that maps each state to its labels and their targets."""
    for path in paths:
        yield path
        for label, target in graph.get(path.end, {}).items():
            paths.extend(path, label, target)


def word(path):
    return "".join(prefix.label for prefix in path.prefixes()[1:])


def test_states_are_numbered_breadth_first_and_visited_once():
    graph = {"a": "cb", "b": "ad", "c": "ce", "d": "", "e": "b", "f": "a"}
    states = Reachable("aa")
    rows = [[states.number(target) for target in graph[state]] for state in states]
    assert states == list("acbed")
    assert rows == [[1, 2], [1, 3], [0, 4], [2], []]


def test_of_equal_paths_the_first_found_stays():
    graph = {0: {"b": 1, "a": 2}, 1: {"x": 3, "z": 0}, 2: {"y": 3}}
    found = [(path.end, word(path)) for path in explored(Shortest([0]), graph)]
    assert found == [(0, ""), (1, "b"), (2, "a"), (3, "bx")]


def test_a_path_of_lower_rank_replaces_one_that_is_waiting():
    graph = {0: {"b": 1, "a": 1}}
    paths = Shortest([0], lambda path: (path.length, word(path)))
    assert list(map(word, explored(paths, graph))) == ["", "a"]


def test_a_state_is_visited_again_if_a_shorter_path_turns_up():
    graph = {0: {"a": 1, "b": 2}, 1: {"c": 3}, 3: {"d": 4}, 2: {"e": 4}}
    paths = Shortest([0], lambda path: path.length + 5 * (path.end == 2))
    assert [word(path) for path in explored(paths, graph) if path.end == 4] == ["acd", "be"]


def test_lengths_are_the_distances_from_the_nearest_start():
    rng = Random(0)
    for _ in range(50):
        graph = {state: {label: rng.randrange(20) for label in "ab"} for state in range(20)}
        distances, level = {}, {0, 1}
        for length in range(20):
            distances |= dict.fromkeys(level, length)
            level = {to for state in level for to in graph[state].values()} - distances.keys()
        assert {path.end: path.length for path in explored(Shortest([0, 1]), graph)} == distances
