import assert from "node:assert/strict";
import { DASH, PHONE, assertFits, eventually, scenario, shows, value } from "./harness.mjs";

const watts = async (scope, name) => Number((await value(scope, name).innerText()).replace(/[, W]/g, ""));

scenario("production, consumption and grid stand together, and go when the meter does", async (rig) => {
  const roof = await rig.simulate("--time", "12:00", "--speed", "0");
  const meter = rig.start("simulate", "modbus", "--model", "sdm630", "--listen", "127.0.0.1:0", "--speed", "0");
  const [port] = await meter.said(/tcp:\/\/127\.0\.0\.1:\d+/);
  const devices = [{ address: 1, profile: "sdm630", role: "grid", serial: "mains" }];
  const cellar = { name: "cellar", port, interval: "1s", offline_after: "6s", devices };
  const gateway = await rig.gateway({ buses: [roof.bus, cellar], history: { interval: "1s" } });
  const page = await rig.open(gateway.url, PHONE);
  const [plant, card] = [page.locator("#plant"), page.locator('#meters [data-serial="mains"]')];

  await shows(value(plant, "load_power"), /\d W$/);
  await eventually(async () => {
    const [made, used, grid] = await Promise.all(["ac_power", "load_power", "grid_power"].map((name) => watts(plant, name)));
    assert.ok(made > 0 && Math.abs(made + grid - used) <= 1, `${made} + ${grid} is not ${used}`);
  });
  await shows(page.locator("#today .key span"), "Production|Consumption|Grid");
  assert.equal(await page.locator("#inverters .card").count(), 1);
  await shows(value(card, "energy_imported"), /\d [kM]Wh$/);
  await card.getByText("All points").click();
  await shows(value(card, "ac_power_l3"), /\d W$/);
  await card.getByText("Charts").click();
  await shows(page.locator("#energy h3"), "Energy imported per day");
  await assertFits(page);

  await meter.stop();
  await shows(value(plant, "grid_power"), DASH);
  await shows(value(plant, "load_power"), DASH);
  await shows(plant.locator('.notice[href="#meters"]'), "Not answering: mains");
  await shows(value(plant, "ac_power"), /\d W$/);
});

scenario("a plant without a meter shows nothing of one", async (rig) => {
  const gateway = await rig.gateway({ buses: [(await rig.simulate("--time", "12:00")).bus] });
  const page = await rig.open(gateway.url);
  await shows(value(page, "ac_power"), /\d W$/);
  assert.doesNotMatch(await page.locator("main").innerText(), /meter|consumption/i);
});
