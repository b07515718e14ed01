import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DASH, PHONE, SERIAL, assertFits, eventually, picture, scenario, shows } from "./harness.mjs";

const [HOUR, DAY] = [3600, 86400];
const now = Math.floor(Date.now() / 1000);

// Zones whose midnight is on no whole hour of UTC. In one of them, midnight is always hours away.
const [timezoneId, offset] = [["Asia/Kolkata", 5.5 * HOUR], ["Pacific/Marquesas", -9.5 * HOUR]]
  .find(([, ahead]) => (now + ahead) % DAY > 4 * HOUR && (now + ahead) % DAY < 23 * HOUR);
const midnight = now - ((now + offset) % DAY);

/**
 * Rows for the 30 days of the chart, day 29 being today, and for the day before them. Day n makes 1200 + 120 n watts
 * around the clock, so a midnight in the wrong place shows. `alter` changes a row, or drops it by returning null.
 */
function rows(serial, alter) {
  const all = [];
  let total = 5000;
  for (let time = midnight - 30 * DAY + 599; time < midnight + 3 * HOUR; time += 600) {
    const day = 29 + Math.floor((time - midnight) / DAY);
    const power = 1200 + 120 * day;
    total += power / 6000;
    const row = alter({ power, total }, day, ((time + offset) % DAY) / HOUR);
    const millionths = (number) => (number === null ? "NULL" : Math.round(number * 1e6));
    if (row) all.push(`(0, ${time}, '${serial}', ${millionths(row.power)}, NULL, ${millionths(row.total)})`);
  }
  return `INSERT INTO history (running, time, serial, ac_power, energy_today, energy_total) VALUES ${all.join()};`;
}

const whole = (day) => `${((1200 + 120 * day) * 0.024).toFixed(1)} kWh`;

/** The label of each item, as the arrow keys reach it. */
async function labels(page, chart) {
  const plot = page.locator(`${chart} .plot`);
  const found = [];
  for (let i = 0; i <= Number(await plot.getAttribute("aria-valuemax")); i++) {
    await plot.press(i === 0 ? "Home" : "ArrowRight");
    await page.locator(`${chart} .plot[aria-valuenow="${i}"] .cursor`).waitFor({ state: "attached" });
    found.push(await page.locator(`${chart} .readout`).innerText());
  }
  return found;
}

const amounts = async (page) => (await labels(page, "#energy")).map((label) => label.split(" · ")[1]);

scenario("charts show a known history, and a gap is neither a spike nor a 0", async (rig) => {
  const config = { buses: [(await rig.simulate()).bus], history: { interval: "10m" } };
  rig.variables.TZ = `SITE${offset > 0 ? "-5:30" : "9:30"}`;
  const first = await rig.gateway(config);
  await eventually(async () => assert.ok((await first.api("inverters"))[0].points.energy_total.value > 0));
  await first.stop();

  // As an earlier release left it.
  const unbooked = "DELETE FROM history; DELETE FROM days; DELETE FROM documents WHERE kind = 'booking';";
  let kept;
  const mishaps = (row, day, hour) => {
    if (day < 2) return null; // not installed yet
    if (day === 5 ? hour > 12 : day === 6 || day === 7 || (day === 8 && hour < 12)) return null; // gateway off
    if (day === 12 || day === 13) return { power: null, total: kept }; // lost
    if (day === 17 || day === 18) return { power: 0, total: kept }; // cable cut at night, so it seems asleep
    if (day === 29 && hour > 1 && hour < 2) return null;
    kept = row.total;
    return day > 23 || (day === 23 && hour > 12) ? { ...row, total: row.total - 4000 } : row; // counter reset
  };
  execFileSync("sqlite3", [join(rig.folder, "pvgate.db")], { input: unbooked + rows("", (row) => row) + rows(SERIAL, mishaps) });
  const page = await rig.open((await rig.gateway(config)).url, { timezoneId });

  // The sample that ends a gap holds what was made on several days, so it counts for none of them.
  const expected = Object.assign(Array.from({ length: 30 }, (_, day) => whole(day)), {
    0: DASH, 1: DASH, 2: "at least 34.3 kWh", 5: "at least 21.6 kWh", 6: DASH, 7: DASH, 8: "at least 25.6 kWh",
    11: `at least ${whole(11)}`, 12: DASH, 13: DASH, 14: "at least 68.6 kWh", 16: `at least ${whole(16)}`, 17: DASH, 18: DASH,
    19: "at least 82.9 kWh", 23: "at least 94.4 kWh", 29: "14.0 kWh so far",
  });
  await eventually(async () => assert.equal(await page.locator(".bar.unknown").count(), 8));
  assert.deepEqual(await amounts(page), expected);
  const today = await labels(page, "#today");
  assert.deepEqual([today.length, today[0], today.at(-1)], [18, "00:09 · 4,680 W", "02:59 · 4,680 W"]);
  const lines = async () => (await page.locator("#today .line").getAttribute("d")).match(/M/g).length;
  assert.equal(await lines(), 1);

  await page.getByLabel(`Charts of ${SERIAL}`).click();
  await eventually(async () => assert.equal(await lines(), 2));
  await eventually(async () => assert.equal(await page.locator(".bar.unknown").count(), 8));
  assert.deepEqual(await amounts(page), expected);
  const heights = await page.locator("#energy .bar").evaluateAll((bars) => bars.map((bar) => bar.getBBox().height));
  assert.ok(Math.abs(heights[20] / heights[10] - 3600 / 2400) < 0.01, `${heights}`);

  const plot = page.locator("#energy .plot");
  await plot.hover({ position: { x: (10.5 / 30) * (await plot.boundingBox()).width, y: 50 } });
  await shows(page.locator("#energy .readout"), new RegExp(` · ${whole(10)}$`));

  const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("Download CSV").click()]);
  const [heading, ...csv] = readFileSync(await download.path(), "utf8").trim().split("\r\n");
  assert.equal(heading, "time,serial,ac_power,energy_today,energy_total");
  assert.deepEqual(new Set(csv.map((line) => line.split(",")[1])), new Set([SERIAL]));
});

scenario("the demo opens with names and a past, by day, month and year", async (rig) => {
  const demo = rig.start("demo", "--modbus", "off", "--http", "127.0.0.1:0");
  const [url] = await demo.said(/http:\/\/127\.0\.0\.1:\d+\//);
  for (const [name, screen] of [["desktop", { viewport: { width: 1360, height: 940 } }], ["phone", PHONE]]) {
    const page = await rig.open(url, screen);
    await shows(page.locator("#inverters h3"), "Barn|Garage|House|Shed|Workshop");
    await eventually(async () => assert.equal(await page.locator("#energy .bar:not(.unknown)").count(), 30));
    await shows(page.locator("#today .readout"), /^Peak/);
    await shows(page.locator("#events .card"), /Nothing has happened/);
    await assertFits(page);
    await picture(page, `demo-${name}`, { fullPage: name === "phone" });

    const bars = page.locator("#energy .bar:not(.unknown)");
    await page.getByRole("button", { name: "Months" }).click();
    await eventually(async () => assert.equal(await bars.count(), 12));
    const thisMonth = (await labels(page, "#energy")).at(-1);
    await page.getByLabel("Earlier", { exact: true }).click();
    await eventually(async () => assert.match((await labels(page, "#energy")).at(-1), new RegExp(`^${thisMonth.split(" ")[0]} ${thisMonth.split(" ")[1] - 1} · [\\d,.]+ kWh$`)));
    await page.getByRole("button", { name: "Years" }).click();
    await eventually(async () => assert.equal(await bars.count(), 3));
    await picture(page.locator("#energy"), `years-${name}`);
    const [download] = await Promise.all([page.waitForEvent("download"), page.getByLabel("Energy per year as CSV").click()]);
    assert.match(readFileSync(await download.path(), "utf8"), /^date,serial,energy,partial\r\n(\d{4},plant,[\d.]+,\w+\r\n){3}$/);
    await page.close();
  }
});
