"""Home Assistant on a broker with two gateways. The tests share them, and run in the order written."""

import json
import re

import plants
import pytest
from home_assistant import HomeAssistant
from plants import CAPTURED, CAPTURED_JFY, CAPTURED_SOLAX, SOLAX
from rig import Gateway, Simulator, eventually

# The first pattern that is found in a point's name gives its unit, its device class and, if it is live, its state
# class. A point that matches none has none of them.
KINDS = [
    (r"energy_(total|imported|exported)", "kWh", "energy", "total"),
    (r"energy_today", "kWh", "energy", "total_increasing"),
    (r"^production_", "kWh", "energy", None),
    (r"^irradiation_total", "Wh/m²", None, "total"),
    (r"^irradiation_", "Wh/m²", None, None),
    (r"^operating_hours", "h", "duration", "total"),
    (r"^(link|state)$", None, "enum", None),
    (r"^(power_limit|power_ramp_rate)$|^power_factor_power_|^qu_(voltage|range)", "%", None, None),
    (r"^(voltage_power_limit|frequency_droop_rate|frequency_protection_restrictive)$", None, None, None),
    (r"_(time|delay)$", "s", "duration", None),
    (r"^reactive_power", "var", "reactive_power", "measurement"),
    (r"^apparent_power", "VA", "apparent_power", "measurement"),
    (r"^cos_phi", None, "power_factor", "measurement"),
    (r"_power($|_l\d|_smoothed)", "W", "power", "measurement"),
    (r"voltage", "V", "voltage", "measurement"),
    (r"current|dc_injection", "A", "current", "measurement"),
    (r"frequency", "Hz", "frequency", "measurement"),
    (r"temperature", "°C", "temperature", "measurement"),
    (r"^irradiance$", "W/m²", "irradiance", "measurement"),
    (r"impedance", "Ω", None, "measurement"),
]
METER = "mains"
NO_ENTITY = {"time", "unit", "serial", "name", "manufacturer", "model", "firmware"}


@pytest.fixture(scope="module")
def site(folder, broker):
    # Home Assistant is there first, as it is for a user, and sees each inverter turn up.
    with (
        HomeAssistant(folder / "home-assistant", broker) as hass,
        plants.demo(folder, broker) as demo,
        plants.roof(folder, broker) as roof,
    ):
        demo.wait_for_totals(plants.DEMO)
        roof.wait_for_totals([*plants.ROOF, "plant"])

        # The end of the logs is the last thing that is read.
        @eventually(120)
        def _():
            assert sensor(demo, plants.TRIPLELYNX, "irradiation_20_years_ago") in hass.entities()

        yield hass, demo, roof


def sensor(gateway, serial, point):
    return f"sensor.{gateway.name}_{serial.lower()}_{point}"


def devices_of(demo, roof):
    return [(demo, serial) for serial in (*plants.DEMO, METER, "plant")] + [(roof, s) for s in (*plants.ROOF, "plant")]


def announced(broker):
    configs = [payload for topic, payload in broker.latest.copy().items() if topic.endswith("/config") and payload]
    return {json.loads(config)["default_entity_id"] for config in configs}


def shows(state, value):
    if value is None:
        return state == "unknown"
    if isinstance(value, list):
        return state == (", ".join(value) or "none")
    if isinstance(value, str):
        return state == value
    return state not in ("unknown", "unavailable") and float(state) == value


def wait_until_all_is_shown(hass, demo, roof):
    """Until each point that has a value has an entity, and each entity shows what MQTT says."""

    @eventually(120)
    def _():
        states = {entity: state["state"] for entity, state in hass.states().items()}
        for gateway, serial in devices_of(demo, roof):
            assert states.pop("binary_" + sensor(gateway, serial, "problem")) == "off"
            assert states.pop(f"event.{gateway.name}_{serial.lower()}_events") != "unavailable"
        expected = {f"number.{gateway.name}_{SOLAX.lower()}_power_limit": 100 for gateway in (demo, roof)}
        for gateway, serial in devices_of(demo, roof):
            points = gateway.points(serial)
            assert points["link"] == "online" and (points["ac_power"] > 0 or serial == METER), serial
            for point, value in points.items():
                entity = sensor(gateway, serial, point)
                if entity in states or (value is not None and point not in NO_ENTITY):
                    expected[entity] = value
        assert set(states) == set(expected)
        assert not {key: (states[key], value) for key, value in expected.items() if not shows(states[key], value)}


def test_every_announced_entity_is_registered(site, broker):
    hass, _, _ = site

    @eventually()
    def _():
        assert set(hass.entities()) == announced(broker)

    assert not hass.complaints()


def test_each_inverter_is_one_tidy_device(site):
    hass, demo, roof = site
    devices = {device["identifiers"][0][1]: device for device in hass.ask("config/device_registry/list")}
    assert set(devices) == {f"pvgate_{gateway.name}_{serial}" for gateway, serial in devices_of(demo, roof)}
    entities = hass.entities()
    for gateway, serial in devices_of(demo, roof):
        device, points = devices[f"pvgate_{gateway.name}_{serial}"], gateway.points(serial)
        facts = [device[key] for key in ("serial_number", "manufacturer", "model", "sw_version")]
        assert facts == [points.get(point) for point in ("serial", "manufacturer", "model", "firmware")]
        plant = devices[f"pvgate_{gateway.name}_plant"]
        assert device["via_device_id"] == (None if device is plant else plant["id"]), serial

        own = {entity: entry for entity, entry in entities.items() if entry["device_id"] == device["id"]}
        assert set(own) == {entity for entity in entities if f".{gateway.name}_{serial.lower()}_" in entity}
        enabled = {entity: entry for entity, entry in own.items() if not entry["disabled_by"]}
        prominent = {entity for entity, entry in enabled.items() if not entry["entity_category"]}
        main = ("energy_imported", "energy_exported") if serial == METER else ("energy_today", "energy_total", "state")
        assert {sensor(gateway, serial, point) for point in ("ac_power", *main)} <= prominent
        assert len(prominent) <= 27 and len(enabled) <= 32, serial
        names = [entry["original_name"] for entry in own.values()]
        assert device["configuration_url"].startswith("http://127.0.0.1:")
        assert len(set(names)) == len(names), serial
    assert devices[f"pvgate_roof_{CAPTURED_SOLAX}"]["name"] == "Garage"
    assert entities[sensor(roof, SOLAX, "ac_frequency")]["options"]["sensor"] == {"suggested_display_precision": 2}


def test_with_all_enabled_a_restart_of_home_assistant_shows_every_value(site):
    hass, demo, roof = site
    disabled = [entity for entity, entry in hass.entities().items() if entry["disabled_by"]]
    assert disabled
    for entity in disabled:
        hass.ask("config/entity_registry/update", entity_id=entity, disabled_by=None)
    hass.stop()
    hass.start()
    wait_until_all_is_shown(hass, demo, roof)
    assert not hass.complaints()


def test_values_are_what_real_inverters_sent(site):
    hass, _, roof = site
    states = hass.states()
    for serial, expected in CAPTURED.items():
        assert {point: float(states[sensor(roof, serial, point)]["state"]) for point in expected} == expected
        assert states[sensor(roof, serial, "state")]["state"] == "producing"
        assert states[sensor(roof, serial, "faults")]["state"] == "none"
    assert float(states["sensor.roof_plant_ac_power"]["state"]) == 555 + 696 + plants.SOLAX_WATTS


def test_units_and_classes(site):
    hass, demo, roof = site
    states = hass.states()
    found, expected = {}, {}
    for gateway, serial in devices_of(demo, roof):
        live = gateway.document(serial, "state")
        for point in gateway.points(serial):
            if (entity := sensor(gateway, serial, point)) in states:
                unit, kind, counts = next((row[1:] for row in KINDS if re.search(row[0], point)), (None,) * 3)
                expected[entity] = (unit, kind, counts if point in live else None)
                attributes = states[entity]["attributes"]
                found[entity] = tuple(map(attributes.get, ("unit_of_measurement", "device_class", "state_class")))
    assert len(found) > 300
    assert found == expected


def test_the_number_entity_limits_the_inverter(site):
    hass, demo, roof = site
    number = f"number.roof_{SOLAX.lower()}_power_limit"
    for percent in (30, 100):
        hass.ask("call_service", domain="number", service="set_value", target={"entity_id": number},
                 service_data={"value": percent})
        plants.wait_for_limit(roof, percent)

        @eventually()
        def _():
            assert shows(hass.state(number), percent)
            assert shows(hass.state(sensor(roof, SOLAX, "ac_power")), min(plants.SOLAX_WATTS, 15 * percent))

        # The demo has an inverter with the same serial number.
        assert demo.points(SOLAX)["power_limit"] == 100
    assert not hass.complaints()


@pytest.mark.parametrize("end", [Gateway.stop, Gateway.kill])
def test_entities_come_back_with_the_gateway(site, end):
    hass, demo, roof = site
    end(roof)

    @eventually()
    def _():
        for entity, state in hass.states().items():
            assert (state["state"] == "unavailable") == (".roof_" in entity), entity

    roof.start()
    wait_until_all_is_shown(hass, demo, roof)
    totals = set(hass.history(sensor(roof, CAPTURED_JFY, "energy_total")))
    assert totals - {"unknown", "unavailable"} == {"5169.2"}
    assert not hass.complaints()


def test_entities_come_back_with_a_broker_that_forgot_everything(site, broker):
    hass, demo, roof = site
    broker.stop()

    @eventually()
    def _():
        assert {state["state"] for state in hass.states().values()} == {"unavailable"}

    broker.start()
    wait_until_all_is_shown(hass, demo, roof)
    assert announced(broker) == set(hass.entities())
    assert [line for line in hass.complaints() if "MQTT server" not in line] == []


def test_a_lost_inverter_keeps_only_its_energy(site):
    hass, _, roof = site
    roof.simulators[CAPTURED_JFY].stop()

    @eventually()
    def _():
        assert hass.state(sensor(roof, CAPTURED_JFY, "ac_power")) == "unavailable"
        assert hass.state("sensor.roof_plant_power_complete") == "0"

    assert hass.state(sensor(roof, CAPTURED_JFY, "energy_total")) == "5169.2"

    @eventually()
    def _():
        states = hass.states()
        for owner, cause in ((CAPTURED_JFY, "lost"), ("plant", CAPTURED_JFY)):
            problem, event = states[f"binary_sensor.roof_{owner}_problem"], states[f"event.roof_{owner}_events"]["attributes"]
            assert (problem["state"], problem["attributes"]["causes"]) == ("on", [cause])
            assert (event["event_type"], event["serial"]) == ("lost", CAPTURED_JFY)


def test_energy_lasts_through_a_night_and_suits_the_energy_dashboard(site, folder, broker):
    hass, demo, _ = site
    earlier = len(hass.complaints())
    with Simulator(folder / "sunset", "jfy", "--time", "12:00", "--speed", "800", "--clear-sky") as simulator:
        with Gateway(folder / "night", broker, "night", {"buses": [plants.bus(simulator, "jfy")]}, "run") as night:
            total, today, power, state = (
                sensor(night, plants.JSI, point) for point in ("energy_total", "energy_today", "ac_power", "state")
            )

            @eventually(90)
            def _():
                assert hass.state(state) == "sleeping"

            assert float(hass.state(power)) == 0
            assert hass.state("binary_" + sensor(night, plants.JSI, "problem")) == "off"
            assert "sensor.night_plant_ac_power" not in hass.entities()
            assert hass.state(sensor(night, plants.JSI, "ac_voltage_l1")) == "unknown"

            sources = [(total, power), ("sensor.roof_plant_energy_total", "sensor.roof_plant_ac_power")]
            sources += [(sensor(demo, s, "energy_total"), sensor(demo, s, "ac_power")) for s in plants.DEMO]
            hass.ask("energy/save_prefs", energy_sources=[
                {"type": "solar", "stat_energy_from": energy, "stat_rate": rate} for energy, rate in sources
            ])
            hass.ask("call_service", domain="interop", service="compile_statistics")

            @eventually(20)
            def _():
                assert hass.ask("energy/validate")["energy_sources"] == [[]] * len(sources)

            assert hass.ask("recorder/validate_statistics") == {}

            @eventually(90)
            def _():
                assert hass.history(state)[-1] == "producing"

            for entity in (total, today):
                history = hass.history(entity)
                first = next(index for index, value in enumerate(history) if value not in ("unknown", "unavailable"))
                assert not {"unknown", "unavailable"} & set(history[first:]), entity
                values = [float(value) for value in history[first:]]
                assert entity == today or (values == sorted(values) and values[0] > 5000), entity
    assert hass.complaints()[earlier:] == []


def test_the_number_entity_lowers_the_export_limit(site, folder, broker):
    hass, _, _ = site
    earlier = len(hass.complaints())
    with Simulator(folder / "house", "modbus", "--model", "sdm230", "--model", "growatt-v2", *plants.STEADY_SUN) as house:
        devices = [
            {"address": 1, "profile": "sdm230", "role": "grid"},
            {"address": 2, "profile": "growatt-v2", "serial": "roof"},
        ]
        config = {
            "buses": [{"port": str(house.port), "devices": devices}],
            "inverters": {"roof": {"control": "power"}},
            "grid": {"export_limit": "1 kW", "adjustable": True},
        }
        with Gateway(folder / "capped", broker, "capped", config, "run"):
            number = "number.capped_plant_export_limit"

            def holds(watts):
                @eventually(90)
                def _():
                    assert shows(hass.state(number), watts)
                    grid = hass.state("sensor.capped_plant_grid_power")
                    assert grid not in ("unknown", "unavailable") and -watts - 20 <= float(grid) <= 160 - watts

            holds(1000)
            assert hass.states()[number]["attributes"]["max"] == 1000
            hass.ask("call_service", domain="number", service="set_value", target={"entity_id": number},
                     service_data={"value": 200})
            holds(200)
    assert hass.complaints()[earlier:] == []
