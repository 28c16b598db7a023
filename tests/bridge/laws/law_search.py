"""How Hypothesis searches for a bridge that breaks a law."""

from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from law_bridges import Dice
from threadpoolctl import threadpool_limits


def search(law, bridges, *, is_seeded=True, shrinks=True):
    """Try a law on so many bridges, and raise its failure. Nothing is stored, so a seeded search is always the same."""
    passed = []

    @settings(
        max_examples=bridges,
        derandomize=is_seeded,
        database=None,
        deadline=None,
        phases=[Phase.generate, Phase.shrink] if shrinks else [Phase.generate],
        suppress_health_check=list(HealthCheck),
        report_multiple_bugs=False,
        print_blob=True,
    )
    @given(st.randoms(note_method_calls=False))
    def trial(random):
        law(Dice(lambda greatest: random.randint(0, greatest)))
        passed.append(True)

    with threadpool_limits(1):
        trial()
    if len(passed) < bridges:
        raise RuntimeError(f"the law fitted only {len(passed)} of the generated bridges, not {bridges}")
