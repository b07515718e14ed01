import { DASH, PHONE, assertFits, picture, scenario, shows, value } from "./harness.mjs";

scenario("the export limit and a played meter show what they do, and when the meter has gone", async (rig) => {
  const solax = rig.start("simulate", "solax", "--meter-mode", "0", "--json");
  const [, line] = await solax.said(/"port":"([^"]+)"/);
  const house = rig.start("simulate", "modbus", "--model", "sdm230", "--model", "growatt-v2", "--listen", "127.0.0.1:0", "--speed", "0");
  const [port] = await house.said(/tcp:\/\/127\.0\.0\.1:\d+/);
  const devices = [{ address: 1, profile: "sdm230", role: "grid", serial: "mains" }, { address: 2, profile: "growatt-v2", serial: "roof" }];
  const gateway = await rig.gateway({
    buses: [{ port, devices }],
    inverters: { roof: { control: "power" } },
    grid: { export_limit: "600 W", serve: [{ port: line, as: "solax" }] },
  });
  const page = await rig.open(gateway.url, PHONE);
  const [limit, played] = [page.locator("#export"), page.locator("#serve-0")];

  await shows(limit.locator(".badge"), "Regulating");
  await shows(value(limit, "roof"), /^limited to \d+%$/);
  await shows(value(played, "asker"), "a SolaX");
  await shows(value(played, "asked_every"), /^0\.\d\d s$/);
  await shows(value(played, "served_power"), /\d W$/);
  await assertFits(page);
  await picture(page.locator("#grid"), "grid");

  await house.stop();
  await shows(played.locator(".badge"), "Silent");
  await shows(value(played, "served_power"), DASH);
  await shows(limit.locator(".problem"), /no fresh grid power/);
});
