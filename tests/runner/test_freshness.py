"""No result is ever stale. The reference is always a run of the same input in an empty folder."""

import json
import os
import random
import shutil
import subprocess
from functools import cache

import pandas as pd
import pyarrow.parquet as pq
import pytest
from support import SPANLIFE, checkout, hand_check, shipped, snakemake, spanlife, write_case

from spanlife import InputError, assess, snakefile
from spanlife.cli import main


def variant(name):
    case = hand_check()
    joint = case["joints"]["A"]
    if name == "less moment":
        joint["permanent_moment_knm"] = 5400
    if name == "tested steel":  # has further steps
        case["monitoring"] = {"steel_tests": {"modulus_mpa": [180_000, 181_000, 182_000]}}
    if name == "no equilibrium":  # is valid, and fails while it is computed
        joint |= {"permanent_moment_knm": -30_000, "rebar": [], "tendons": joint["tendons"][:1]}
    return case


class User:
    """Does one thing after another to a case and its results."""

    def __init__(self, folder, rng):
        self.folder, self.rng = folder, rng
        self.results = folder / "results" / "case"
        self.versions = []  # of the case's file
        self.computed = None  # the version that the last run was of
        self.damaged = set()
        self.fresh = cache(self._fresh)
        self.edit("as shipped")

    def _fresh(self, name):
        (folder := self.folder / name).mkdir()
        assess(write_case(folder, variant(name)), results=folder)
        return folder / "case"

    def edit(self, name=None):
        others = [name for name in ("as shipped", "less moment", "tested steel") if [name] != self.versions[-1:]]
        self.versions.append(name or self.rng.choice(others))
        write_case(self.folder, variant(self.versions[-1]))

    def undo(self):
        self.versions = self.versions[:-1] or self.versions
        write_case(self.folder, variant(self.versions[-1]))

    def _has_run(self, succeeded, stage):
        self.computed, self.damaged = self.versions[-1], set()
        if succeeded:
            last = {"stress": "stress.parquet", "damage": "life.parquet", "report": "report.html"}[stage]
            assert (self.results / last).is_file()
        if succeeded and stage == "report":
            assert self._files(self.results) == self._files(self.fresh(self.computed))

    def run(self, stage=None):
        stage = stage or self.rng.choice(["stress", "damage"])
        done = spanlife(self.folder, "run", "case.yaml", "--target", stage)
        assert done.returncode == 0, done.stderr
        self._has_run(True, stage)

    def run_all(self):
        self.run("report")

    def run_snakemake(self):
        snakemake(self.folder, "damage", "-s", snakefile(), "--cores", "1", "--config", "cases=case.yaml")
        self._has_run(True, "damage")

    def assess(self):
        stage = self.rng.choice(["stress", "damage"])
        assess(self.folder / "case.yaml", stage, self.results.parent)
        self._has_run(True, stage)

    def dry_run(self):
        before = {name: (self.results / name).read_bytes() for name in self._files(self.results)}
        assert spanlife(self.folder, "run", "case.yaml", "--", "--dry-run").returncode == 0
        assert before == {name: (self.results / name).read_bytes() for name in self._files(self.results)}

    def fail_on_a_full_disk(self):
        self.edit(next(name for name in ("less moment", "as shipped") if name != self.computed))
        limited = ["bash", "-c", 'ulimit -f 30; exec "$@"', "-", *SPANLIFE, "run", "case.yaml"]
        done = subprocess.run(limited, cwd=self.folder, capture_output=True, text=True, check=False)
        assert done.returncode and "Traceback" not in done.stderr and "Report:" not in done.stdout
        self._has_run(False, None)

    def fail_while_computing(self):
        self.edit("no equilibrium")
        with pytest.raises(InputError, match="no equilibrium"):
            assess(self.folder / "case.yaml", results=self.results.parent)
        assert not self._files(self.results) & {"life.parquet", "summary.json", "report.html"}
        self.computed, self.damaged = "as shipped", set()  # which has the same girder and traffic
        self.undo()

    def delete(self):
        for name in self._some_files():
            (self.results / name).unlink()

    def truncate(self):
        for name in self._some_files():
            os.truncate(self.results / name, 100)
            self.damaged.add(name)

    def _some_files(self):
        tables = sorted(name for name in self._files(self.results) if "/" not in name)
        return self.rng.sample(tables, min(2, len(tables)))

    @staticmethod
    def _files(folder):
        patterns = ("*.parquet", "notes/*.parquet", "figures/*/*.svg", "report.html", "summary.json")
        return {str(path.relative_to(folder)) for pattern in patterns for path in folder.glob(pattern)}

    def check(self):
        """Whatever can be read is of the input of the last run."""
        for name in self._files(self.results) - self.damaged:
            found, fresh = self.results / name, self.fresh(self.computed) / name
            if name.endswith(".parquet"):
                pd.testing.assert_frame_equal(pd.read_parquet(found), pd.read_parquet(fresh), check_exact=True)
            elif name == "summary.json":  # that of a run which stopped early says less
                assert json.loads(found.read_bytes())["results"] == json.loads(fresh.read_bytes())["results"]
            else:
                assert found.read_bytes() == fresh.read_bytes(), name


@pytest.mark.slow
def test_after_any_sequence_of_commands_whatever_can_be_read_equals_a_fresh_run(tmp_path):
    rng = random.Random(int(os.environ.get("SPANLIFE_SEED", "1")))
    user = User(tmp_path, rng)
    deeds = [*[user.edit] * 5, *[user.undo, user.assess] * 3, *[user.run, user.delete, user.truncate] * 2]
    deeds += [user.run_all, user.run_snakemake, user.dry_run, user.fail_on_a_full_disk, user.fail_while_computing]
    for deed in [user.run_all, *rng.sample(deeds, len(deeds)), user.run_all]:
        print(deed.__name__, user.versions[-1])
        deed()
        user.check()


def computed(folder, name="as shipped", until="damage"):
    assess(write_case(folder, variant(name)), until, folder / "results")
    return folder / "results" / "case"


def test_an_earlier_stage_of_another_input_removes_the_later_results_but_not_the_users_files(tmp_path):
    folder = computed(tmp_path)
    (folder / "my notes.txt").write_text("mine")
    computed(tmp_path, "less moment", "stress")
    assert not {"life.parquet", "sheet.parquet", "summary.json"} & set(os.listdir(folder))
    assert (folder / "my notes.txt").is_file()


def test_tables_of_two_inputs_are_not_exported_together(tmp_path, capsys):
    shutil.copy(computed(tmp_path, "less moment") / "life.parquet", tmp_path)
    folder = computed(tmp_path)
    assert main(["export", str(folder), "--output", str(tmp_path / "csv")]) == 0
    shutil.copy(tmp_path / "life.parquet", folder)
    assert main(["export", str(folder), "--output", str(tmp_path / "mixed")]) == 2
    assert "life.parquet" in capsys.readouterr().err and not (tmp_path / "mixed").exists()


def test_an_export_leaves_no_csv_file_of_an_earlier_input(tmp_path):
    assert main(["export", str(computed(tmp_path)), "--output", str(tmp_path / "csv")]) == 0
    assert main(["export", str(computed(tmp_path, "less moment", "stress")), "--output", str(tmp_path / "csv")]) == 0
    assert (tmp_path / "csv" / "stress.csv").is_file() and not (tmp_path / "csv" / "life.csv").exists()


def test_a_table_records_the_libraries_that_ran(tmp_path):
    metadata = pq.read_schema(computed(tmp_path, until="influence") / "influence.parquet").metadata
    assert json.loads(metadata[b"spanlife.library_versions"])["pandas"] == pd.__version__


@pytest.mark.slow
def test_a_template_counts_as_code_and_matplotlibs_settings_do_not_count(tmp_path):
    copy = checkout(tmp_path / "copy")
    case = shipped("resistance-and-load") | {"estimators": ["form", "importance"]}
    assess(write_case(tmp_path, case), results=tmp_path / "plain")
    (tmp_path / "matplotlibrc").write_text("axes.facecolor: red\nlines.markersize: 20\nsavefig.bbox: tight\n")

    def run():
        done = spanlife(tmp_path, "run", "case.yaml", PYTHONPATH=str(copy / "src"), MATPLOTLIBRC=str(tmp_path))
        assert done.returncode == 0, done.stderr
        return done.stdout, (tmp_path / "results" / "case" / "report.html").read_text(encoding="utf-8")

    page = run()[1]
    assert "<img" in page and page == (tmp_path / "plain" / "case" / "report.html").read_text(encoding="utf-8")
    template = copy / "src" / "spanlife" / "report" / "_page.html"
    template.write_text(template.read_text(encoding="utf-8").replace("<body>", "<body>Edited"), encoding="utf-8")
    printed, page = run()
    assert "Edited" in page and "case: report" in printed


@pytest.mark.slow
def test_code_that_is_edited_after_it_was_loaded_gives_no_result(tmp_path):
    copy = checkout(tmp_path / "copy")
    write_case(tmp_path, shipped("resistance-and-load") | {"estimators": ["form"]})
    program = """if True:
        import spanlife, spanlife.studies.reliability._study as study
        with open(study.__file__, "a") as source:
            source.write("# edited")
        spanlife.assess("case.yaml", results="results")
    """
    environment = os.environ | {"PYTHONPATH": str(copy / "src")}
    options = {"cwd": tmp_path, "env": environment, "capture_output": True, "text": True}
    done = subprocess.run([SPANLIFE[0], "-c", program], check=False, **options)
    assert "code was changed after it was loaded" in done.stderr
    assert not (tmp_path / "results" / "case" / "estimates.parquet").exists()


def swept(*moments_knm):
    return hand_check() | {"sweep": {"joints.A.permanent_moment_knm": list(moments_knm)}}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("before", "after", "names"),
    [
        (swept(5400, 5500, 5600), swept(5000, 5100), ["case-1", "case-2"]),
        (hand_check(), swept(5400, 5500), ["case-1", "case-2"]),
    ],
    ids=["a shorter sweep", "a sweep is added"],
)
def test_the_results_of_variants_that_a_file_no_longer_has_are_deleted(tmp_path, before, after, names):
    results = tmp_path / "results"
    for case in (before, after):
        assert main(["run", str(write_case(tmp_path, case)), "--results", str(results), "--target", "traffic"]) == 0
    assert sorted(path.name for path in results.glob("case*")) == names


def test_dropping_a_variant_spares_the_files_of_the_user_and_of_other_cases(tmp_path):
    results = tmp_path / "results"
    path = write_case(tmp_path, swept(5400, 5500))
    assert main(["run", str(path), "--results", str(results), "--target", "traffic"]) == 0
    assess(write_case(tmp_path, hand_check(), "case-7"), until="stress", results=results)
    (results / "case-2" / "remarks.txt").write_text("checked")
    assess(write_case(tmp_path, hand_check()), until="stress", results=results)
    assert not (results / "case-1").exists()
    assert [path.name for path in (results / "case-2").iterdir()] == ["remarks.txt"]
    assert (results / "case-7" / "stress.parquet").is_file()


def test_a_first_run_deletes_none_of_the_users_files(tmp_path):
    own = [tmp_path / "case" / name for name in ("figures/photo.jpg", "notes/site.txt", "paper/draft.tex")]
    for path in own:
        path.parent.mkdir(parents=True)
        path.write_text("mine")
    with pytest.raises(InputError, match="paper: the results would take its place"):
        assess(write_case(tmp_path, hand_check()), "stress", tmp_path)
    assert all(path.is_file() for path in own)
    shutil.rmtree(own.pop().parent)
    assess(tmp_path / "case.yaml", "stress", tmp_path)
    assert all(path.is_file() for path in own)
