"""pysunspec2 and pymodbus as clients. The tests share the gateways, and the last one cuts a cable."""

from contextlib import contextmanager

import plants
import pytest
from plants import CAPTURED, CAPTURED_JFY, CAPTURED_SOLAX, SOLAX, SOLAX_WATTS
from pymodbus.client import ModbusTcpClient
from pytest import approx
from rig import LOOPBACK, eventually
from sunspec2.modbus.client import SunSpecModbusClientDeviceTCP
from sunspec2.modbus.modbus import ModbusClientException

TYPE = ModbusTcpClient.DATATYPE
PLANT = 247
LOGGER = 100
MPPT, THROTTLED = 4, 5

# SunSpec's name, ours, and the step of the register in our unit.
INVERTER_POINTS = [
    ("W", "ac_power", 1), ("Hz", "ac_frequency", 0.01), ("TmpCab", "temperature", 0.1), ("DCW", "dc_power", 1),
    ("AphA", "ac_current_l1", 0.01), ("AphB", "ac_current_l2", 0.01), ("AphC", "ac_current_l3", 0.01),
    ("PhVphA", "ac_voltage_l1", 0.1), ("PhVphB", "ac_voltage_l2", 0.1), ("PhVphC", "ac_voltage_l3", 0.1),
]
INPUT_POINTS = [("DCV", "voltage", 0.1), ("DCA", "current", 0.01), ("DCW", "power", 1)]


@pytest.fixture(scope="module")
def gateways(folder, broker):
    with plants.demo(folder, broker) as demo, plants.roof(folder, broker) as roof:
        yield demo, roof


@pytest.fixture(scope="module")
def demo(gateways):
    gateways[0].wait_for_totals(plants.DEMO)
    return gateways[0]


@pytest.fixture(scope="module")
def roof(gateways):
    gateways[1].wait_for_totals([*plants.ROOF, "plant"])
    return gateways[1]


@pytest.fixture
def client(roof):
    with ModbusTcpClient(LOOPBACK, port=roof.modbus_port) as connected:
        yield connected


@contextmanager
def scanned(gateway, unit):
    device = SunSpecModbusClientDeviceTCP(slave_id=unit, ipaddr=LOOPBACK, ipport=gateway.modbus_port)
    try:
        device.scan()
        yield device
    finally:
        device.close()


def inverter_model(device):
    return device.model_list[1]


def within_half(step, value):
    return None if value is None else approx(value, abs=step * 0.501)


def read(client, unit, address, count, kind, word_order="big"):
    reply = client.read_holding_registers(address, count=count, device_id=unit)
    assert not reply.isError(), reply
    return client.convert_from_registers(reply.registers, kind, word_order=word_order)


@pytest.mark.parametrize("serial, model", [(CAPTURED_SOLAX, 101), (CAPTURED_JFY, 103)])
def test_pysunspec2_reads_what_real_inverters_sent(roof, serial, model):
    expected = CAPTURED[serial]
    with scanned(roof, roof.points(serial)["unit"]) as device:
        assert [found.model_id for found in device.model_list] == [1, model, 120, 123, 160]
        assert device.common[0].SN.value == serial
        inverter = inverter_model(device)
        for theirs, ours, _ in INVERTER_POINTS:
            if ours in expected:
                assert inverter.points[theirs].cvalue == approx(expected[ours]), theirs
        assert inverter.WH.cvalue == approx(expected["energy_total"] * 1000)
        assert (inverter.St.value, inverter.Evt1.value) == (MPPT, 0)
        assert device.nameplate[0].WRtg.cvalue == expected.get("rated_power")
        first = device.mppt[0].module[0]
        assert (first.DCV.cvalue, first.DCA.cvalue) == approx((expected["pv1_voltage"], expected["pv1_current"]))


@pytest.mark.parametrize("serial, model", list(zip(plants.DEMO, (101, 103, 101, 103, 101))))
def test_pysunspec2_agrees_with_mqtt_on_each_inverter_of_the_demo(demo, serial, model):
    @eventually(20)
    def _():
        points = demo.points(serial)
        with scanned(demo, points["unit"]) as device:
            assert [found.model_id for found in device.model_list] == [1, model, 120, 123, 160]
            common, inverter = device.common[0], inverter_model(device)
            identity = (common.SN.value, common.Mn.value, common.Md.value, common.Vr.value, common.DA.value)
            model_name = points["model"] or f"{points['protocol']} inverter"
            assert identity == (serial, points["manufacturer"], model_name, points["firmware"], points["unit"])
            assert inverter.W.cvalue > 1000
            for theirs, ours, step in INVERTER_POINTS:
                assert inverter.points[theirs].cvalue == within_half(step, points.get(ours)), theirs
            assert inverter.WH.cvalue == within_half(1, points["energy_total"] * 1000)
            assert device.nameplate[0].WRtg.cvalue == points["rated_power"]
            assert device.mppt[0].module
            for number, module in enumerate(device.mppt[0].module, 1):
                for theirs, ours, step in INPUT_POINTS:
                    assert module.points[theirs].cvalue == within_half(step, points.get(f"pv{number}_{ours}")), theirs


def test_pysunspec2_reads_the_plant_as_the_sum(roof):
    with scanned(roof, PLANT) as device:
        assert [found.model_id for found in device.model_list] == [1, 103, 120, 123, 160]
        assert device.common[0].SN.value == "plant-roof"
        plant = inverter_model(device)
        assert plant.W.cvalue == within_half(10**plant.W_SF.value, 555 + 696 + SOLAX_WATTS)
        assert plant.WH.cvalue == approx(2398300 + 5169200 + roof.points(SOLAX)["energy_total"] * 1000, abs=150)
        assert (plant.St.value, plant.EvtVnd1.value) == (MPPT, 0)
        assert plant.TmpCab.cvalue == approx(CAPTURED[CAPTURED_JFY]["temperature"])


def unfilled_mandatory_points(device):
    """By pysunspec2's own model definitions."""
    missing = set()
    for model in device.model_list:
        for group in (model, *(one for repeats in model.groups.values() for one in repeats)):
            for name, point in group.points.items():
                if point.pdef.get("mandatory") == "M" and point.value in (None, ""):
                    missing.add(f"{model.model_id}.{name}")
    return missing


@pytest.mark.parametrize("which, serial", [
    *(("demo", serial) for serial in (*plants.DEMO, "plant")), *(("roof", serial) for serial in (*plants.ROOF, "plant")),
])
def test_pysunspec2_finds_the_mandatory_points_filled(request, which, serial):
    gateway = request.getfixturevalue(which)

    @eventually(30)
    def _():
        points = gateway.points(serial)
        with scanned(gateway, points["unit"]) as device:
            # The exceptions that docs/modbus.md names.
            excused = set() if points["rated_power"] else {"120.WRtg", "120.VARtg", "120.ARtg"}
            if "temperature" not in points:
                excused.add(f"{inverter_model(device).model_id}.TmpCab")
            if serial != SOLAX:
                excused.add("123.WMaxLimPct_SF")
            assert unfilled_mandatory_points(device) == excused
            assert device.controls[0].Conn.value == 1
            assert device.mppt[0].N.value == len(device.mppt[0].module) >= 1


def test_pysunspec2_sets_and_lifts_the_limit(roof):
    with scanned(roof, 3) as device:
        controls = device.controls[0]
        controls.WMaxLimPct.cvalue = 40
        controls.WMaxLim_Ena.value = 1
        controls.write()
        plants.wait_for_limit(roof, 40)
        controls.read()
        inverter = inverter_model(device)
        inverter.read()
        assert (controls.WMaxLimPct.cvalue, controls.WMaxLim_Ena.value) == (40, 1)
        assert (inverter.W.cvalue, inverter.St.value) == (600, THROTTLED)

        controls.WMaxLim_Ena.value = 0
        controls.write()
        plants.wait_for_limit(roof, 100)


def test_pysunspec2_finds_no_limit_without_control(roof):
    with scanned(roof, 1) as device:
        controls = device.controls[0]
        assert controls.WMaxLimPct_SF.value is None
        controls.WMaxLimPct.value = 40
        with pytest.raises(ModbusClientException, match="exception:? 2"):
            controls.write()


@pytest.mark.parametrize("unit, serial", [(1, CAPTURED_SOLAX), (2, CAPTURED_JFY)])
def test_pymodbus_reads_the_block_from_yaml(client, unit, serial):
    expected = CAPTURED[serial]
    assert read(client, unit, 30000, 2, TYPE.FLOAT32, "little") == expected["ac_power"]
    assert read(client, unit, 30002, 2, TYPE.UINT32, "little") == round(expected["energy_total"] * 10)
    assert read(client, unit, 30004, 1, TYPE.UINT16) == round(expected["ac_voltage_l1"] * 10)
    assert read(client, unit, 30005, 1, TYPE.INT16) == round(expected["temperature"] * 10)
    assert read(client, unit, 30006, 8, TYPE.STRING) == serial


def test_pymodbus_reads_the_block_from_csv(client, roof):
    @eventually(20)
    def _():
        simulated = roof.points(SOLAX)
        assert read(client, LOGGER, 0, 2, TYPE.INT32) == 555 + 696 + SOLAX_WATTS
        assert read(client, LOGGER, 2, 2, TYPE.FLOAT32) == approx(2.371)
        assert read(client, LOGGER, 4, 2, TYPE.UINT32) == 20 + 294 + round(simulated["energy_today"] * 100)
        assert read(client, LOGGER, 6, 4, TYPE.UINT64) == 2398300 + 5169200 + round(simulated["energy_total"] * 1000)
        assert client.read_input_registers(10, count=2, device_id=LOGGER).registers == [3, 1]


def test_pymodbus_reads_device_identification(client):
    basic = client.read_device_information(read_code=1, device_id=1).information
    assert basic == {0: b"solax", 1: CAPTURED_SOLAX.encode(), 2: b"V1.00"}
    assert client.read_device_information(read_code=2, device_id=2).information[5] == b"SUNTREE 10000TL"
    assert client.read_device_information(read_code=4, object_id=6, device_id=1).information == {6: b"Garage"}
    gateway = client.read_device_information(read_code=2, device_id=255).information
    assert (gateway[0], gateway[6]) == (b"pvgate", b"roof")


def test_pymodbus_sees_a_lost_inverter(client, roof):
    roof.simulators[CAPTURED_JFY].stop()

    @eventually()
    def _():
        assert client.read_holding_registers(30000, count=2, device_id=2).exception_code == 0x0B

    assert read(client, 2, 30002, 2, TYPE.UINT32, "little") == 51692
    assert read(client, LOGGER, 0, 2, TYPE.INT32) == 555 + SOLAX_WATTS
    assert read(client, LOGGER, 10, 2, TYPE.UINT16) == [2, 0]
