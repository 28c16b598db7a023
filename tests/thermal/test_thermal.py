import re
from dataclasses import replace

import numpy as np
import pytest
import shapely
import skfem
import yaml
from key_cases import merged
from scipy import integrate, optimize
from scipy.constants import Stefan_Boltzmann
from support import ROOT, Run, epw_text, shipped, synthetic_weather
from thermal_peer import FILM_W_M2_K, LINEAR, linear_forcing, peer_field

from spanlife._fast.heat._field import FieldModel
from spanlife.thermal._conduction import Material, linear_parts
from spanlife.thermal._exchange import Forcing, Properties, boundary, forced_convection_w_m2_k
from spanlife.thermal._mesh import build_mesh, joined
from spanlife.thermal._surfaces import SUN_ANGLES, find_faces, find_views

REAL = Properties(Material(2.5, 2.4, 0.65, 0.9), Material(0.7, 2.1, 0.9, 0.9), 0.2)
DAY = 2 * np.pi / 24


def concrete(name="pariser-strasse"):
    return joined([shapely.Polygon(p["outline_m"]) for p in shipped(name)["section"]["parts"].values()])


def hours(days, per_hour=2):
    return np.arange(1, 24 * days * per_hour + 1) / per_hour


def example(tmp_path, **temperature):
    case = shipped("pariser-strasse")
    case["temperature"] |= temperature
    return Run(tmp_path, case, "temperature")


@pytest.fixture(scope="module")
def year(tmp_path_factory):
    return example(tmp_path_factory.mktemp("year"), sensors_m={"deck": [0, 0.1]})


def test_slab_under_a_periodic_load_meets_the_closed_form():
    """A slab with a film on both faces (Carslaw and Jaeger, 3.6 and 3.7), wide enough to be one-dimensional."""
    depth, points, time_h = 0.6, np.array([0.0, 0.1, 0.3, 0.6]), hours(14, 4)
    properties = replace(LINEAR, concrete=Material(2.5, 2.4, 1.0, 0.0))
    model = FieldModel(build_mesh(shapely.box(-6, 0, 6, depth), 0.0, 0.005), properties, [(0, z) for z in points], 4)
    field = model.run(linear_forcing(np.zeros(len(time_h)), 300 * np.cos(DAY * time_h)))
    m = np.sqrt(1j * DAY / 3600 * 2.4e6 / 2.5)
    h, km = FILM_W_M2_K, 2.5 * m
    a, b = np.linalg.solve([[h + km, h - km], [(h - km) * np.exp(-m * depth), (h + km) * np.exp(m * depth)]], [300, 0])
    exact = (
        np.exp(1j * DAY * np.arange(1, 14 * 24 + 1))[:, None] * (a * np.exp(-m * points) + b * np.exp(m * points))
    ).real
    assert np.abs(exact).max() > 8
    np.testing.assert_allclose(field.sensors_c, exact, atol=0.02)


def test_box_meets_scikit_fem():
    """The oracle has quadratic elements and a quarter of the step."""
    mesh, points = build_mesh(concrete(), 0.08, 0.025), [(0, 0.01), (0, 0.3), (2.4, 0.8), (0, 1.35), (4.8, 0.15)]
    ours, theirs = (
        linear_forcing(15 + 8 * np.sin(DAY * t), 400 * (1 + np.sin(DAY * t + 0.5)) * (1 + 0.3 * np.sin(t / 30)))
        for t in (hours(16), hours(16, 8))
    )
    field = FieldModel(mesh, LINEAR, points).run(ours)
    expected = peer_field(mesh, theirs, 8, points, skfem.ElementTriP2())
    np.testing.assert_allclose(np.c_[field.gradient_k, field.sensors_c][-96:], expected[-96:], atol=0.1)


@pytest.mark.parametrize(("wind_m_s", "sun_w_m2"), [(0.0, 300.0), (0.05, 0.0), (3.0, 500.0), (12.0, 200.0)])
def test_steady_slab_meets_the_heat_balance_of_its_faces(wind_m_s, sun_w_m2):
    """Table 4.2 and (4-19) to (4-38), written out for a slab 30 m wide and solved by SciPy."""
    air, sky, forced = 288.15, 300.0, float(forced_convection_w_m2_k(np.array(wind_m_s)))

    def film(free, opposed):
        return np.cbrt(free**3 - forced**3 if opposed and forced < 0.8 * free else free**3 + forced**3)

    def balance(faces):
        top, bottom = faces
        through = (top - bottom) / (0.08 / 0.7 + 0.3 / 2.5)
        above = film(14.13 * np.cbrt(abs(top - air) / air), top < air) * (air - top)
        below = film(1.84 * (abs(bottom - air) / air / 30**2) ** 0.2, bottom > air) * (air - bottom)
        above += 0.9 * (sun_w_m2 + sky - Stefan_Boltzmann * top**4)
        below += 0.65 * 0.2 * sun_w_m2 + 0.9 * Stefan_Boltzmann * (0.99 * air**4 - bottom**4)
        return above - through, below + through

    expected = optimize.fsolve(balance, [air + 3, air + 1]) - 273.15
    model = FieldModel(build_mesh(shapely.box(-15, 0, 15, 0.3), 0.08, 0.05), REAL, [(0, -0.08), (0, 0.3)])
    forcing = Forcing(*(np.full(20 * 48, value) for value in (15.0, forced, sky, 15.0, sun_w_m2, 0.0, 0.0)))
    np.testing.assert_allclose(model.run(forcing).sensors_c[-1], expected, atol=0.02)


@pytest.mark.parametrize("clearance_m", [None, 3.0])
def test_energy_is_conserved(clearance_m):
    """The heat stored equals what passed the outer faces, whatever radiation and air do inside the cell."""
    mesh, time_h = build_mesh(concrete("hand-check"), 0.08, 0.025), hours(20)
    sun = 600 * np.maximum(np.sin(DAY * time_h), 0)
    weather = Forcing(
        15 + 8 * np.sin(DAY * time_h),
        10 + 9 * np.sin(time_h / 5),
        300 + 0 * sun,
        12 + 0 * sun,
        0.3 * sun,
        0.7 * sun,
        DAY * time_h % np.pi,
    )
    sheltered = replace(REAL, soffit_wind_share=0.5, convection_factor=1.2, ground_warming=0.1)
    assert FieldModel(mesh, sheltered, clearance_m=clearance_m).run(weather).energy_error < 1e-3


def test_a_gale_and_a_calm_both_settle():
    """Reference year 7 has an hour of 66 m/s. A shorter step is the reference."""
    mesh, fields = build_mesh(concrete("hand-check"), 0.08, 0.025), []
    for per_hour in (2, 12):
        time_h = hours(4, per_hour)
        sun, forced = 600 * np.maximum(np.sin(DAY * time_h), 0), np.interp(time_h, [29, 30, 31], [0, 190, 0])
        weather = Forcing(15 + 0 * sun, forced, 300 + 0 * sun, 15 + 0 * sun, sun, 0 * sun, 0 * sun)
        fields.append(FieldModel(mesh, REAL, (), per_hour).run(weather).gradient_k)
    np.testing.assert_allclose(*fields, atol=0.15)


def test_a_linear_field_gives_its_own_gradients():
    mesh = build_mesh(concrete("hand-check"), 0.08, 0.05)
    y, z = mesh.nodes_m.T
    np.testing.assert_allclose((linear_parts(mesh) @ (20 - 5 * z / 1.9 + 3 * y / 11))[1:], [5, 3], atol=2e-3)


def test_view_factors_meet_crossed_strings():
    """Hottel's rule, between the roof and the floor of the cell, and from a web past the cantilever to the sky."""
    mesh = build_mesh(concrete(), 0.08, 0.025)
    faces = find_faces(mesh)
    views, middle = find_views(mesh, faces), mesh.nodes_m[faces.nodes].mean(axis=1)
    roof, floor = (np.unique(faces.panel[(faces.cell == 0) & (sign * faces.normal[:, 1] > 0.9)]) for sign in (1, -1))
    length_m = np.bincount(faces.panel, faces.length_m)
    found = np.average(views.panels[np.ix_(roof, floor)].sum(axis=1), weights=length_m[roof])
    assert found == pytest.approx((np.hypot(4.51, 0.943) - 0.943) / 4.51, abs=0.003)
    web = np.isclose(middle[:, 0], 2.58)
    sky = integrate.quad(lambda z: 0.5 * z / np.hypot(z, 2.37), 0, 1.093)[0] / 1.093
    assert np.average(views.sky[web], weights=faces.length_m[web]) == pytest.approx(sky, abs=0.003)

    for degrees in (5.5, 15.5, 40.5):  # the cantilever's shadow reaches 2.37 tan(angle) down the web
        lit_m = views.sunlit[int(degrees * SUN_ANGLES / 180), web] @ faces.length_m[web] / np.cos(np.radians(degrees))
        assert lit_m == pytest.approx(max(1.093 - 2.37 * np.tan(np.radians(degrees)), 0), abs=0.02)


@pytest.mark.parametrize("clearance_m", [1.0, 6.0])
def test_the_shadow_on_the_ground_meets_crossed_strings(clearance_m):
    """Hottel's rule from a slab's soffit and its side to the strip of shadow; then the diffuse light by quadrature."""
    mesh = build_mesh(shapely.box(-6, 0, 6, 0.6), 0.0, 0.05)
    faces = find_faces(mesh)
    views, ground_m = find_views(mesh, faces, clearance_m), 0.6 + clearance_m
    soffit, side = faces.normal[:, 1] > 0.9, faces.normal[:, 0] > 0.9

    def mean(values, chosen):
        return np.average(values[chosen], weights=faces.length_m[chosen])

    def strings(a, b, left_m, right_m):
        ends = np.array([[left_m, ground_m], [right_m, ground_m]])
        (a_left, a_right), (b_left, b_right) = (np.hypot(*(ends - point).T) for point in (a, b))
        return abs(a_right + b_left - a_left - b_right) / 2 / np.hypot(*np.subtract(a, b))

    for row in (10, 45, 89, 120, 160):
        shifts_m = -np.array([ground_m, clearance_m]) / np.tan((row + 0.5) * np.pi / SUN_ANGLES)
        left_m, right_m, shaded = shifts_m.min() - 6, shifts_m.max() + 6, views.ground - views.lit_ground[row]
        assert mean(shaded, soffit) == pytest.approx(strings((-6, 0.6), (6, 0.6), left_m, right_m), abs=0.002)
        beside_m = max(left_m, 6), max(right_m, 6)
        assert mean(shaded, side) == pytest.approx(strings((6, 0), (6, 0.6), *beside_m), abs=0.002)

    def sky_view(y):
        sines = [(edge - y) / np.hypot(edge - y, z) for edge in (-6, 6) for z in (clearance_m, ground_m)]
        return 1 - (max(sines) - min(sines)) / 2

    def seen(y):
        return ((y + 6) / np.hypot(y + 6, clearance_m) - (y - 6) / np.hypot(y - 6, clearance_m)) / 2 / 12

    absorbed = boundary(mesh, faces, views, REAL).from_diffuse
    expected = 0.65 * 0.2 * integrate.quad(lambda y: sky_view(y) * seen(y), -500, 500, points=[-6, 6])[0]
    assert mean(absorbed, soffit) == pytest.approx(expected, rel=0.005)


def test_the_wind_is_less_under_the_soffit_and_least_between_webs():
    webs = [shapely.box(y, 0.2, y + 0.5, 2.2) for y in (-1.5, 1.0)]
    mesh = build_mesh(joined([shapely.box(-5, 0, 5, 0.2), *webs]), 0.0, 0.1)
    faces = find_faces(mesh)
    share = boundary(mesh, faces, find_views(mesh, faces), replace(REAL, soffit_wind_share=0.5)).forced_share
    y, z = mesh.nodes_m[faces.nodes].mean(axis=1).T
    np.testing.assert_allclose(share[z == 0], 1.0)
    np.testing.assert_allclose(share[np.isclose(z, 2.2)], 0.5)
    between = np.isclose(z, 0.2) & (np.abs(y) < 1)
    opening = np.sqrt(2) - 1  # the view factor of two opposite sides of a square
    assert np.average(share[between], weights=faces.length_m[between]) == pytest.approx(
        0.25 + 0.25 * opening, abs=0.002
    )


SHAPES = {
    "T-beam": shapely.Polygon([(-3, 0), (3, 0), (3, 0.2), (0.4, 0.3), (0.3, 1.5), (-0.3, 1.5), (-0.4, 0.3), (-3, 0.2)]),
    "crossfall": shapely.Polygon([(-5, 0), (5, 0.25), (5, 0.9), (-5, 0.65)]),
    "voided": shapely.box(-3, 0, 3, 1.2).difference(
        shapely.MultiPoint([(-1.5, 0.6), (0, 0.6), (1.5, 0.6)]).buffer(0.4, 4)
    ),
    "two cells": shapely.box(-4, 0, 4, 2)
    .difference(shapely.box(-3.6, 0.3, -0.2, 1.8))
    .difference(shapely.box(0.2, 0.3, 3.6, 1.8)),
    "thick": shapely.box(-4, 0, 4, 2.5),
}


@pytest.mark.parametrize("name", SHAPES)
def test_other_sections(name):
    """The mesh fills the shape, and mirroring the shape and the sun mirrors the field."""
    shape, time_h = joined([SHAPES[name]]), hours(8)
    sun, angle = 600 * np.maximum(np.sin(DAY * time_h), 0), DAY * time_h % np.pi
    fields = []
    for sign in (1, -1):
        mesh = build_mesh(shapely.transform(shape, lambda p, sign=sign: p * [sign, 1]), 0.08, 0.025)
        assert mesh.areas_m2[~mesh.is_asphalt].sum() == pytest.approx(shape.area, rel=1e-3)
        assert mesh.areas_m2[mesh.is_asphalt].sum() == pytest.approx(
            0.08 * (shape.bounds[2] - shape.bounds[0]), rel=2e-3
        )
        weather = Forcing(
            15 + 0 * sun,
            10 + 0 * sun,
            320 + 0 * sun,
            15 + 0 * sun,
            0.3 * sun,
            sun,
            angle if sign > 0 else np.pi - angle,
        )
        fields.append(FieldModel(mesh, REAL, clearance_m=4.0).run(weather))
    np.testing.assert_allclose(fields[0].gradient_k, fields[1].gradient_k, atol=0.02)
    np.testing.assert_allclose(fields[0].lateral_gradient_k, -fields[1].lateral_gradient_k, atol=0.02)
    assert fields[0].gradient_k.max() > 2 and fields[0].seam_error_k <= 0.01 and fields[0].energy_error < 2e-3


def test_morning_sun_warms_the_east_side(tmp_path):
    """With +x to the north, +y is east."""
    (tmp_path / "w.epw").write_text(epw_text(synthetic_weather()), encoding="utf-8")
    case = shipped("pariser-strasse")
    case["site"]["axis_azimuth_deg"] = 0
    case["temperature"] = {"weather": {"files": ["w.epw"]}, "sensors_m": {"east": [4.95, 0.2], "west": [-4.95, 0.2]}}
    table = Run(tmp_path, case, "temperature")["temperature"]
    by_hour = table.groupby(table["time"].dt.hour).mean()
    lead = by_hour["sensor.east_c"] - by_hour["sensor.west_c"]
    assert lead[8] > 3 and lead[17] < -3
    assert by_hour["lateral_gradient_k"][10] > 0 > by_hour["lateral_gradient_k"][19]


def test_the_upgrade_step_gives_the_field_of_release_1(tmp_path):
    """The bounds are those of an independent, coarse calculation with these keys. The snapshot is release 1's own."""
    keys = re.search(r"```yaml\n(.*?)```", (ROOT / "docs" / "upgrading.md").read_text(encoding="utf-8"), re.S)[1]
    year = Run(tmp_path, merged(shipped("pariser-strasse"), yaml.safe_load(keys)), "temperature")
    gradient_k = year["temperature"]["gradient_k"]
    np.testing.assert_allclose(gradient_k.quantile([0, 0.01, 0.99, 1]), [-3.877, -2.383, 5.05, 6.901], atol=0.01)
    assert gradient_k.mean() == pytest.approx(0.9, abs=0.4)
    np.testing.assert_allclose(gradient_k.quantile([0, 0.01, 0.99, 1]), [-3.7, -2.2, 5.1, 7.0], atol=1.0)
    assert year["gradients"]["hours"].sum() == year["gradients_by_year"].query("year == 2001")["hours"].sum() == 8760
    assert "typical year" in year.notes("warning")


@pytest.mark.slow
def test_halving_mesh_and_step_changes_little(year, tmp_path):
    fine = example(tmp_path, mesh_size_m=0.0125, steps_per_hour=4)
    coarse_k, fine_k = (run["temperature"]["gradient_k"].quantile(0.999) for run in (year, fine))
    assert abs(coarse_k - fine_k) < 0.1


def test_a_box_that_needs_more_than_the_least_spin_up_is_run_once():
    time_h, done = hours(120), []
    forcing = linear_forcing(15 + 7 * np.sin(DAY * time_h), 500 * (1 + np.sin(DAY * time_h)))
    field = FieldModel(build_mesh(concrete(), 0.08, 0.05), LINEAR).run(forcing, 1, done.append)
    assert done == [120 * 24] and field.seam_error_k <= 0.01 and field.spin_up_hours > 192
