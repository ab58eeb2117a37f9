"""The same jobs on a real Ray cluster of two nodes, which never leaves the loopback interface."""

import importlib.util
import inspect
import os
import subprocess
import sys
from pathlib import Path

import pytest
from toy_parser import ToyParser, contents

from spacy_srconst.errors import SrconstError
from spacy_srconst.jobs.parsing import parse_corpus
from spacy_srconst.jobs.workers import Workers
from spacy_srconst.resources.dependencies import build_lists
from spacy_srconst.resources.word_pairs import build_clusters


@pytest.fixture
def cluster(monkeypatch):
    if importlib.util.find_spec("ray") is None:
        pytest.skip("needs the ray extra")
    if sys.platform == "win32":
        pytest.skip("Ray has no clusters of several nodes on Windows")
    # Without this, Ray finds its address by asking for the route to a public name server.
    monkeypatch.setenv("RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER", "0")
    monkeypatch.setenv("RAY_USAGE_STATS_ENABLED", "0")
    monkeypatch.setenv("RAY_AUTH_MODE", "token")
    monkeypatch.setenv("RAY_AUTH_TOKEN", "a-token-for-this-test")  # so no file is made in ~/.ray
    helpers = Path(inspect.getfile(ToyParser)).parent
    monkeypatch.setenv("PYTHONPATH", str(helpers), prepend=os.pathsep)
    from ray._private import node, ray_constants
    from ray.cluster_utils import Cluster

    assert not ray_constants.ENABLE_RAY_CLUSTER, "Ray was imported before it could be confined"
    # Even with the dashboard and usage statistics off, this server asks cloud metadata addresses.
    monkeypatch.setattr(node.Node, "start_api_server", lambda *args, **kwargs: None)
    cluster = Cluster()
    try:
        # The head notices a dead node within a second, where it would take a quarter of a minute.
        checks = {"health_check_initial_delay_ms": 0, "health_check_period_ms": 200}
        for settings in {"_system_config": checks}, {}:
            cluster.add_node(
                node_ip_address="127.0.0.1",
                num_cpus=1,
                resources={"TPU": 0},  # looking for one can reach a metadata address too
                include_dashboard=False,
                include_log_monitor=False,
                no_monitor=True,
                **settings,
            )
        yield cluster
    finally:
        cluster.shutdown()


def test_a_cluster_that_loses_a_worker_and_then_a_node_gives_the_local_result(cluster, tmp_path):
    lines = [f"word{'abc'[i % 3]} of line{'uvwxy'[i % 5]}" for i in range(60)]
    lines[21] = "ONCE"
    (tmp_path / "text").write_text("\n".join(lines))

    def build(name, parser, workers, **options):
        out = tmp_path / name
        report = parse_corpus(
            tmp_path / "text", out, parser, {}, shard_size=60, workers=workers, **options
        )
        assert report.failures == []
        files = {"clusters": build_clusters(out, 3, workers=workers)}
        for lists in build_lists(out, workers=workers):
            lists.write(tmp_path / "lists")
            files[lists.KIND] = (tmp_path / "lists").read_bytes()
        return contents(out) | files

    def kill_a_node(report):
        if report.parsed == 10:
            import ray

            mine = ray.get_runtime_context().get_node_id()
            (other,) = (node for node in cluster.list_all_nodes() if node.node_id != mine)
            cluster.remove_node(other, allow_graceful=False)

    if hasattr(sys.modules["ray"].exceptions, "AuthenticationError"):
        command = [sys.executable, "-m", "spacy_srconst", "clusters", tmp_path / "text", "-"]
        stranger = os.environ | {"RAY_AUTH_TOKEN": "another-token"}
        joined = subprocess.run(
            [*command, "--ray", cluster.address], env=stranger, capture_output=True, text=True
        )
        assert joined.returncode == 1 and "wants its token" in joined.stderr
        assert "Traceback" not in joined.stderr

    with Workers(ray=cluster.address) as workers:
        drawn = []
        next(workers.map(abs, (drawn.append(n) or n for n in range(100))))
        assert workers.count == 2 and len(drawn) > 10  # only waiting tasks make a cluster grow
        remote = build("remote", ToyParser(tmp_path / "died"), workers, on_progress=kill_a_node)
    assert (tmp_path / "died").exists() and len(cluster.list_all_nodes()) == 1
    assert remote == build("local", ToyParser(), Workers(1))


def test_without_the_extra_the_error_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "ray", None)
    with pytest.raises(SrconstError, match=r"spacy-srconst\[ray\]"):
        Workers(ray="127.0.0.1:6379")
