"""The calculation sheet, retraced as a checker would: by Miner's rule in closed form, and with the plain model."""

import shutil
import subprocess

import numpy as np
import openpyxl
import pandas as pd
import pytest
from plain_model import PlainSection
from support import epw_text, gradient_example, hand_check, shipped, synthetic_weather

from spanlife import assess
from spanlife.cli import main


def with_rule(miner, knee_range_mpa):
    case = hand_check()
    case["prestressing_steel"]["sn_curve"] = {"knee_range_mpa": knee_range_mpa, "k1": 3, "miner": miner}
    return case


def with_measures():
    lanes = [{"share": 0.6}, {"share": 0.3, "direction": "-x"}, {"share": 0.1, "transverse_factor": 0.7}]
    phases = [
        {"from_year": 1990, "external_prestress": {"force_kn": 300, "depth_m": 1.5}, "gradient_shift_k": 0.5},
        {"from_year": 2040, "props": [{"position_m": 45, "stiffness_kn_m": 4000}], "closed_lanes": [3]},
    ]
    case = hand_check(phases=phases)
    case["traffic"] |= {"lanes": lanes, "mix": "guideline-long-distance", "lorries_per_year": "guideline-local"}
    case["joints"]["A"]["normal_force_kn"] = 400
    return case


def hogging():
    case = hand_check()
    tendons = [{"depth_m": 0.2, "count": 8, "area_mm2": 1120, "prestrain": 0.0044}]
    case["joints"]["A"] |= {"position_m": 31, "permanent_moment_knm": -8500, "tendons": tendons}
    return case


def under_weather(folder):
    (folder / "w.epw").write_text(epw_text(synthetic_weather()), encoding="utf-8")
    temperature = {"weather": {"files": [str(folder / "w.epw")]}, "mesh_size_m": 0.1}
    return gradient_example(temperature=temperature, site=shipped("pariser-strasse")["site"])


CASES = {
    "two joints": lambda _: shipped("hand-check"),
    "an endurance limit": lambda _: with_rule("original", 72),
    "a falling limit": lambda _: with_rule("consistent", 60),
    "no damage": lambda _: with_rule("original", 300),
    "lanes and measures": lambda _: with_measures(),
    "hogging": lambda _: hogging(),
    "hourly gradients": under_weather,
}


@pytest.mark.parametrize("name", CASES)
def test_the_rows_add_up_and_the_worked_row_is_in_balance(name, tmp_path):
    found = assess(CASES[name](tmp_path), "sheet")
    sheet, forces, life = found["sheet"], found["sheet_forces"], found["life"].set_index("joint")
    assert len(sheet) <= 400 and (life["damage"] > 0).all() == (name != "no damage")
    np.testing.assert_allclose(sheet.groupby("joint")["damage"].sum(), life["damage"], rtol=0.02)
    ratio = (sheet["stress_high_mpa"] - sheet["stress_low_mpa"]) / sheet["knee_range_mpa"]
    each = ratio ** sheet["k1"].where(ratio >= 1, sheet["k2"]) / sheet["knee_cycles"]
    np.testing.assert_allclose(sheet["cycles"] * each, sheet["damage"])
    assert sheet["solved_at_year"].between(sheet["from_year"], sheet["to_year"]).all()
    assert sheet["gradient_k"].between(sheet["gradient_from_k"] - 1e-9, sheet["gradient_to_k"] + 1e-9).all()
    sums = forces.assign(moment_knm=forces["force_kn"] * forces["depth_m"]).groupby(["joint", "end"], sort=False).sum()
    np.testing.assert_allclose(sums["force_kn"], 0, atol=0.05)
    np.testing.assert_allclose(sums["moment_knm"], found["sheet_planes"]["moment_knm"], atol=0.05)


def test_the_plain_model_gives_each_rows_stresses_and_the_cycles_are_all_lorries():
    case = hand_check()
    sheet, section = assess(case, "sheet")["sheet"], PlainSection(case, "A", 400)
    assert sheet["cycles"].sum() == pytest.approx(100 * (300_000 + 50 * 6000))
    for row in sheet.sample(8, random_state=1).itertuples():
        years = row.solved_at_year - 1968
        lasting_knm = 5800 + 2600 * (1 - section.loss(years))
        plain = [section.tendon_stresses(years, m - lasting_knm)[0] for m in (row.moment_low_knm, row.moment_high_knm)]
        assert plain == pytest.approx([row.stress_low_mpa, row.stress_high_mpa], abs=0.02)


@pytest.fixture(scope="module")
def workbook(tmp_path_factory):
    folder, case = tmp_path_factory.mktemp("sheet"), shipped("hand-check")
    case["joints"] = {"=A*": case["joints"]["A"], "B": case["joints"]["B"]}
    assess(case, "sheet", folder)
    assert main(["export", str(folder / "case"), "--table", "sheet", "--output", str(folder / "sheet.xlsx")]) == 0
    return folder / "sheet.xlsx"


def test_only_miners_sum_is_made_of_formulas(workbook):
    header, first, *_ = openpyxl.load_workbook(workbook)["sheet"].rows
    live = [name.value for name, cell in zip(header, first, strict=True) if cell.data_type == "f"]
    assert live == ["live_range_mpa", "live_slope", "live_damage", "live_sum"] and first[0].value == "=A*"


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_computes_the_same_sum(workbook, tmp_path):
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path, workbook]
    subprocess.run(command, check=True, capture_output=True)
    sheet = pd.read_excel(tmp_path / "sheet.xlsx").groupby("joint")
    np.testing.assert_allclose(sheet["live_sum"].last(), sheet["damage"].sum(), rtol=1e-9)
