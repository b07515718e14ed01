import assert from "node:assert/strict";
import { connect } from "node:net";
import { DASH, PHONE, SERIAL, assertFits, eventually, picture, scenario, shows, value } from "./harness.mjs";

const figureOf = async (locator) => {
  const [figure, unit] = (await locator.innerText()).replaceAll(",", "").split(" ");
  return Number(figure) * (/^(kW|MWh)$/.test(unit) ? 1000 : 1);
};

async function anotherPoll(page) {
  for (let i = 0; i < 2; i++) await page.waitForResponse("**/api/status");
}

scenario("the demo's values are the API's, on a desktop and on a phone", async (rig) => {
  const gateway = await rig.gateway({ modbus: { listen: "127.0.0.1:0" } }, "demo");
  const [modbus] = (await gateway.api("status")).modbus.listeners;
  const client = connect(Number(modbus.split(":")[1]), "127.0.0.1");
  rig.cleanups.push(() => client.destroy());
  const page = await rig.open(gateway.url);
  await shows(value(page, "online"), "5 of 5");
  await eventually(async () => {
    const { plant } = await gateway.api("status");
    const inverters = await gateway.api("inverters");
    const sum = (name) => inverters.reduce((total, one) => total + one.points[name].value, 0);
    const devices = inverters.map((one) => [one, page.locator(`[data-serial="${one.serial}"]`)]);
    for (const [device, scope] of [[plant, page.locator("#plant")], ...devices]) {
      for (const [name, rounding] of [["ac_power", 5], ["energy_today", 0.051], ["energy_total", 50]]) {
        const [shown, real] = [await figureOf(value(scope, name)), device.points[name].value ?? sum(name)];
        assert.ok(real > 0 && Math.abs(shown - real) <= rounding, `${device.serial} ${name}: ${shown}, not ${real}`);
      }
    }
  }, 90000);
  await shows(value(page.locator('[data-serial="010001N101"]'), "temperature"), DASH);
  await shows(page.locator("#modbus td:first-child"), `127.0.0.1:${client.localPort}`);
  assert.ok(await figureOf(value(page.locator('[data-bus="solax"]'), "replies")) > 0);

  const phone = await rig.open(gateway.url, PHONE);
  await shows(value(phone, "online"), "5 of 5");
  for (const summary of await phone.locator("summary").all()) await summary.tap();
  // Five inverters, the meter and four buses.
  await eventually(async () => assert.equal(await phone.locator(".points:has(h4), .frames").count(), 10));
  await assertFits(phone);
});

scenario("an update keeps focus, scroll, selection and what is open", async (rig) => {
  const { bus } = await rig.simulate("--time", "08:00", "--speed", "60");
  const gateway = await rig.gateway({ buses: [bus] });
  const page = await rig.open(gateway.url, { viewport: { width: 1280, height: 400 } });
  const card = page.locator("[data-serial]");
  await card.locator("summary").focus();
  await page.keyboard.press("Enter");
  await shows(value(card.locator(".points"), "model"), "JSI-3000TL");
  await eventually(async () => {
    const { points } = await gateway.api(`inverters/${SERIAL}`);
    assert.equal(await card.locator(".points dd").count(), Object.keys(points).length);
  });
  await page.keyboard.press("Tab");
  await card.locator(".points").evaluate((points) => {
    points.scrollTop = 40;
    getSelection().selectAllChildren(points.querySelector('[data-value="serial"]'));
    scrollTo(0, 300);
  });
  for (const power of [value(page, "ac_power"), value(card, "ac_power"), value(card.locator(".points"), "ac_power")]) {
    const before = await eventually(async () => (await figureOf(power)) || assert.fail("no power yet"));
    await eventually(async () => assert.ok(await figureOf(power) > before));
  }
  assert.deepEqual(
    await page.evaluate(() => [document.activeElement.ariaLabel, document.activeElement.scrollTop, `${getSelection()}`, scrollY > 0]),
    [`Points of ${SERIAL}`, 40, SERIAL, true]);

  await page.getByText("Last frames").click();
  const frames = page.locator(".frames");
  await shows(frames, /heard.*reply: [^]*ac_power\s+\d+[^]*A5 A5/);
  await page.getByLabel("Pause").check();
  await shows(page.locator("#buses details .tools .note"), "Not updating");
  const held = await frames.innerText();
  await anotherPoll(page);
  assert.equal(await frames.innerText(), held);
  await page.getByLabel("Pause").uncheck();
  await eventually(async () => assert.notEqual(await frames.innerText(), held));
});

scenario("a gateway that stops or hangs is reported, its values go, and both come back", async (rig) => {
  const { bus } = await rig.simulate();
  const first = await rig.gateway({ buses: [bus] });
  const page = await rig.open(first.url, { outage: true });
  await page.getByText("All points").click();
  const readings = page.locator('[data-value="ac_power"]');
  const isLive = async () => {
    await shows(readings, /^[\d,]+ W\|[\d,]+ W\|[\d,.]+ W$/);
    await shows(page.getByRole("alert"), "");
  };
  const isLost = async () => {
    await shows(page.getByRole("alert"), /No contact with the gateway. Last heard/);
    assert.deepEqual(new Set(await page.locator("[data-value]").allInnerTexts()), new Set([DASH]));
    assert.equal(await page.locator(".badge.good:not(#events *)").count(), 0);
    assert.match(await page.title(), /^No contact/);
  };
  await isLive();
  first.child.kill("SIGSTOP");
  await isLost();
  first.child.kill("SIGCONT");
  await isLive();
  await first.stop();
  await isLost();
  await rig.gateway({ buses: [bus], http: { listen: first.listen } });
  await isLive();
});

scenario("a port that goes down makes the sum incomplete, and its inverter's power a dash", async (rig) => {
  const [roof, barn] = [await rig.simulate(), await rig.simulate("--first", "2")];
  const gateway = await rig.gateway({ buses: [roof.bus, { ...barn.bus, name: "barn" }] });
  const page = await rig.open(gateway.url);
  await shows(page.locator(".tile:first-child .note"), /% of 6,000 W/);
  await eventually(async () => {
    const { value: today } = (await gateway.api("status")).plant.points.energy_today;
    assert.deepEqual(await page.locator(".tile:nth-child(2) p").allInnerTexts(), [`${today.toFixed(1)} kWh`]);
  });
  await roof.stop();
  await shows(page.locator(".notice"), `Port down: roof|Not answering: ${SERIAL}`);
  await shows(page.locator(".incomplete"), "Incomplete: no reading from 1 inverter|Incomplete: 1 inverter not up to date");
  await shows(value(page.locator(`[data-serial="${SERIAL}"]`), "ac_power"), DASH);
  await eventually(async () => assert.equal(
    await page.locator('[data-bus="roof"] .problem').innerText(), (await gateway.api("status")).buses[0].problem));
});

scenario("no inverter yet, night and history off each say so", async (rig) => {
  const [night, day] = [await rig.simulate("--time", "01:00"), await rig.simulate()];
  let gateway = await rig.gateway({ buses: [night.bus], history: "off" });
  const page = await rig.open(gateway.url, { outage: true });
  await shows(page.locator("#inverters .empty"), /No inverter has answered yet/);
  await shows(page.locator("#history .empty"), /History is off/);
  await shows(value(page, "energy_today"), DASH);
  for (const [{ bus }, state] of [[day, "Producing"], [night, "Asleep"]]) {
    await gateway.stop();
    // Only silence from under 5% of the rated power is dusk.
    const inverters = { [SERIAL]: { rated_power: "100 kW" } };
    gateway = await rig.gateway({ buses: [bus], inverters, http: { listen: gateway.listen } });
    await shows(page.locator("[data-serial] .badge"), state);
  }
  await shows(page.locator(".tile:first-child p"), "0 W|All inverters are asleep");
  await shows(page.locator(".notice"), "");
});

scenario("names and inverter text are shown as text", async (rig) => {
  const markup = `<img src=x onerror="alert(1)"><i>&amp;</i>${"W".repeat(60)}`;
  const { bus } = await rig.simulate();
  const gateway = await rig.gateway({ buses: [{ ...bus, name: markup }], inverters: { [SERIAL]: { name: markup } } });
  const page = await rig.open(gateway.url, PHONE);
  await page.getByText("All points").tap();
  for (const place of ["[data-serial] h3", "[data-bus] h3", "option:last-child", '[data-value="name"]']) {
    await shows(page.locator(place), markup);
  }
  // No simulated inverter says such things, so they are put into the gateway's answer.
  const status = await gateway.api("status");
  Object.assign(status.inverters[0].values, { model: markup, faults: [markup] });
  status.buses[0].problem = status.buses[0].frames[0].summary = markup;
  await page.route("**/api/status", (route) => route.fulfill({ json: status }));
  await page.getByText("Last frames").tap();
  await shows(page.locator(".problem"), `${markup}|${markup}`);
  await shows(page.locator(".frames li:last-child b"), markup);
  await shows(page.locator("[data-serial] > .note").first(), `JFY ${markup}`);
  assert.equal(await page.locator("main img, main i").count(), 0);
  await assertFits(page);
});

scenario("a loss and a return are listed as events", async (rig) => {
  const simulator = await rig.simulate();
  const gateway = await rig.gateway({ buses: [simulator.bus], inverters: { [SERIAL]: { name: "Garage <east>" } } });
  const page = await rig.open(gateway.url, PHONE);
  await shows(value(page, "online"), "1 of 1");
  simulator.child.kill("SIGSTOP");
  await shows(page.locator("#events li span:last-child"), "Garage <east>: it fell silent while producing");
  simulator.child.kill("SIGCONT");
  await shows(page.locator("#events .badge"), "Back|Lost");
  await assertFits(page);
  await picture(page.locator("#events"), "events");
});

scenario("among 500 inverters, one can be found", async (rig) => {
  const gateway = await rig.gateway({ buses: [(await rig.simulate()).bus] });
  const status = await eventually(async () => {
    const answer = await gateway.api("status");
    assert.equal(answer.inverters[0].link, "online");
    return answer;
  });
  status.inverters = Array.from({ length: 500 }, (_, i) =>
    ({ ...status.inverters[0], serial: `S${i}`, name: `Row ${i}`, link: i === 321 ? "lost" : "online",
       values: { ...status.inverters[0].values, ac_power: i === 321 ? null : 100 + ((7 * i) % 500) } }));
  const page = await rig.open(gateway.url, { prepare: (tab) => tab.route("**/api/status", (route) => route.fulfill({ json: status })) });
  const rows = (count) => Array.from({ length: count }, (_, i) => `Row ${i}`).join("|");
  const firstCells = page.locator("#inverters td:first-child");
  await shows(firstCells, rows(100));
  for (const [heading, first] of [["Power", "Row 0"], ["Power", "Row 357"], ["State", "Row 321"]]) {
    await page.getByRole("button", { name: heading }).click();
    await shows(firstCells.first(), first);
  }
  for (const viewport of [PHONE.viewport, page.viewportSize()]) {
    await page.setViewportSize(viewport);
    await assertFits(page);
    await page.locator("#inverters").evaluate((section) => section.scrollIntoView());
    await picture(page, `table-${viewport.width}`);
  }
  await page.getByText("Show cards").click();
  const names = page.locator("[data-serial] h3");
  await shows(names, rows(24));
  await shows(page.locator(".notice"), "Not answering: Row 321");
  await page.getByText("Show more (476 left)").click();
  await shows(names, rows(48));
  await page.getByLabel("Problems only").check();
  await shows(names, "Row 321");
  await page.getByLabel("Problems only").uncheck();
  await page.getByLabel("Find an inverter").pressSequentially("row 499", { delay: 30 });
  await shows(names, "Row 499");
});

scenario("dark mode follows the system, under a path prefix and behind a password", async (rig) => {
  const gateway = await rig.gateway({ buses: [(await rig.simulate()).bus], http: { password: "sesame" } });
  const prefix = `${gateway.url}ingress/token/`;
  const headers = { authorization: `Basic ${btoa("anyone:sesame")}` };
  const proxy = async (route) => {
    const url = route.request().url();
    if (!url.startsWith(prefix)) return route.abort();
    const response = await fetch(url.replace(prefix, gateway.url), { headers });
    return route.fulfill({ status: response.status, contentType: response.headers.get("content-type"), body: await response.text() });
  };
  const proxied = await rig.open(prefix, { prepare: (tab) => tab.route("**", proxy) });
  await shows(value(proxied, "online"), "1 of 1");
  for (const link of await proxied.locator("a").evaluateAll((all) => all.map((one) => one.href))) {
    assert.ok(link.startsWith(prefix), link);
  }
  await proxied.close();

  const page = await rig.open(gateway.url.replace("//", "//anyone:sesame@"));
  await shows(value(page, "online"), "1 of 1");
  const isLight = (color) => Number(color.match(/\d+/g)[1]) > 128;
  for (const [colorScheme, light] of [["light", true], ["dark", false]]) {
    await page.emulateMedia({ colorScheme });
    const colors = await page.locator("body, [data-serial]").evaluateAll((all) =>
      all.flatMap((one) => [getComputedStyle(one).backgroundColor, getComputedStyle(one).color]));
    assert.deepEqual(colors.map(isLight), [light, !light, light, !light]);
  }
});
