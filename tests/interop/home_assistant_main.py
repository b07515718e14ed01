"""PORT BROKER_PORT: runs Home Assistant in the current folder, with only the integrations that the tests need.

Its own entry point always adds the front end, analytics and more, which reach out to the network.
"""

import asyncio
import logging
import sys
from datetime import timedelta
from pathlib import Path

from homeassistant import auth, bootstrap, config_entries, core, core_config, loader, setup
from homeassistant.auth.const import GROUP_ID_ADMIN
from homeassistant.auth.models import TOKEN_TYPE_LONG_LIVED_ACCESS_TOKEN
from homeassistant.components.network import util as network
from homeassistant.components.recorder.tasks import StatisticsTask
from homeassistant.helpers import recorder
from homeassistant.util import dt

LOOPBACK = "127.0.0.1"
INTEGRATIONS = ("homeassistant", "recorder", "websocket_api", "config", "sensor", "energy", "mqtt")


async def write_token(hass):
    user = await hass.auth.async_create_user("Tests", group_ids=[GROUP_ID_ADMIN])
    refresh = await hass.auth.async_create_refresh_token(
        user, client_name="tests", token_type=TOKEN_TYPE_LONG_LIVED_ACCESS_TOKEN,
        access_token_expiration=timedelta(days=1),
    )
    Path("token").write_text(hass.auth.async_create_access_token(refresh))


async def add_broker(hass, port):
    flow = await hass.config_entries.flow.async_init("mqtt", context={"source": config_entries.SOURCE_USER})
    flow = await hass.config_entries.flow.async_configure(flow["flow_id"], {"broker": LOOPBACK, "port": port})
    assert flow["type"] == "create_entry", flow


def offer_statistics(hass):
    """The action interop.compile_statistics does now what the recorder does at the end of every five minutes."""

    async def compile_statistics(_call):
        now = dt.utcnow()
        start = now.replace(minute=now.minute - now.minute % 5, second=0, microsecond=0)
        instance = recorder.get_instance(hass)
        instance.queue_task(StatisticsTask(start, False))
        await instance.async_block_till_done()

    hass.services.async_register("interop", "compile_statistics", compile_statistics)


async def main(port, broker_port):
    # It would look for the route to a public address.
    network.async_get_source_ip = lambda _target: LOOPBACK
    config = {
        "homeassistant": {},
        "http": {"server_host": LOOPBACK, "server_port": port},
        "recorder": {"commit_interval": 1},
    }
    # MQTT reads the file for entities of its own.
    Path("configuration.yaml").touch()
    hass = core.HomeAssistant(str(Path.cwd()))
    hass.config.skip_pip = True
    loader.async_setup(hass)
    hass.config_entries = config_entries.ConfigEntries(hass, config)
    await loader.async_get_custom_components(hass)
    await bootstrap.async_load_base_functionality(hass)
    hass.auth = await auth.auth_manager_from_config(hass, [], [])
    await core_config.async_process_ha_core_config(hass, {"time_zone": "UTC", "unit_system": "metric"})
    recorder.async_initialize_recorder(hass)
    for name in INTEGRATIONS:
        assert await setup.async_setup_component(hass, name, config), name
    offer_statistics(hass)
    if not hass.config_entries.async_entries("mqtt"):
        await write_token(hass)
        await add_broker(hass, broker_port)
    return await hass.async_run()


if __name__ == "__main__":
    logging.basicConfig(level=logging.INFO, format="%(levelname)s %(name)s %(message)s")
    # It misses an optional library for compression.
    logging.getLogger("aiohttp_fast_zlib").setLevel(logging.ERROR)
    sys.exit(asyncio.run(main(*map(int, sys.argv[1:]))))
