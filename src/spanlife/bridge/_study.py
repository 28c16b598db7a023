"""The fatigue study: its keys, its steps in order, and its page."""

from spanlife.bridge._case import FatigueCase
from spanlife.bridge.climate._ensemble_step import ensemble_tables
from spanlife.bridge.climate._site_step import site_climate_tables
from spanlife.bridge.climate._temperature_step import climate_tables, temperature_tables
from spanlife.bridge.climate._weather_step import weather_tables
from spanlife.bridge.code_check._step import verification_tables
from spanlife.bridge.combination._step import combination_tables
from spanlife.bridge.damage._counting_step import counted_cycles
from spanlife.bridge.damage._events_step import event_tables
from spanlife.bridge.damage._step import damage_tables
from spanlife.bridge.damage._stress_cycles_step import stress_cycle_tables
from spanlife.bridge.evidence._kinds import FINDINGS_OF_KINDS
from spanlife.bridge.evidence._ladder_step import ladder_tables
from spanlife.bridge.evidence._other_way_step import other_way_tables
from spanlife.bridge.evidence._step import monitoring_tables
from spanlife.bridge.evidence._synthetic import write_records
from spanlife.bridge.evidence.sensors._step import sensor_tables
from spanlife.bridge.evidence.sensors._synthetic import write_sensors
from spanlife.bridge.evidence.strain._step import strain_tables
from spanlife.bridge.evidence.strain._synthetic import write_strain
from spanlife.bridge.first_look._step import first_look_tables
from spanlife.bridge.paper._step import parameter_studies
from spanlife.bridge.reliability._lives_step import life_tables
from spanlife.bridge.reliability._model_step import model_tables
from spanlife.bridge.reliability._statistics_step import stochastic_tables
from spanlife.bridge.sheet._step import sheet_tables
from spanlife.bridge.structure._step import stress_tables
from spanlife.bridge.traffic._step import traffic_tables
from spanlife.bridge.traffic._streams_step import write_streams
from spanlife.bridge.value_of_information._step import sensitivity_tables
from spanlife.runner._step import Study

STEPS = [
    weather_tables,
    write_records,
    monitoring_tables,
    write_sensors,
    sensor_tables,
    temperature_tables,
    climate_tables,
    ensemble_tables,
    traffic_tables,
    stress_tables,
    write_streams,
    counted_cycles,
    write_strain,
    strain_tables,
    damage_tables,
    first_look_tables,
    sheet_tables,
    site_climate_tables,
    verification_tables,
    event_tables,
    stress_cycle_tables,
    combination_tables,
    model_tables,
    life_tables,
    stochastic_tables,
    sensitivity_tables,
    ladder_tables,
    other_way_tables,
    parameter_studies,
]
STUDY = Study(
    FatigueCase,
    STEPS,
    page="spanlife.bridge.summary._findings:fatigue_findings",
    page_parts=FINDINGS_OF_KINDS,
    answer_table="life",
    preview_page="spanlife.bridge.first_look._findings:preview_findings",
    preview_figures="spanlife.bridge.structure._figures:ENTERED",
    paper="spanlife.bridge.paper._figures:paper_figures",
)
