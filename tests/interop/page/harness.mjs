// Real gateways and simulated inverters on loopback, and a browser tab that reports whatever goes wrong in it.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

const { chromium } = createRequire(join(process.env.PLAYWRIGHT_PREFIX, "index.js"))("playwright-core");

export const DASH = "–";
export const PHONE = { viewport: { width: 320, height: 640 }, isMobile: true, hasTouch: true };

/** Repeats `check` until it stops throwing, and returns what it returned. */
export async function eventually(check, patience = 45000) {
  for (const deadline = Date.now() + patience; ; await sleep(100)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

export const shows = (locator, expected) => eventually(async () => {
  const text = (await locator.allInnerTexts()).join("|");
  (expected instanceof RegExp ? assert.match : assert.equal)(text, expected);
});

export const value = (scope, name) => scope.locator(`[data-value="${name}"]`).first();

/** Leaves a picture in the folder that PICTURES names, for a person to look at. */
export const picture = (shown, name, options) =>
  process.env.PICTURES && shown.screenshot({ path: join(process.env.PICTURES, `${name}.png`), ...options });

export async function assertFits(page) {
  const width = await page.evaluate(() => document.documentElement.scrollWidth);
  assert.equal(width, page.viewportSize().width, "the page scrolls sideways");
}

class Rig {
  folder = mkdtempSync(join(tmpdir(), "pvgate-page-"));
  cleanups = [() => rmSync(this.folder, { recursive: true })];
  complaints = [];
  variables = {};

  start(...args) {
    const child = spawn(process.env.PVGATE, args, { env: this.variables });
    const closed = once(child, "close");
    let output = "";
    for (const stream of [child.stdout, child.stderr]) stream.on("data", (data) => (output += data));
    const stop = () => {
      child.kill("SIGCONT");
      child.kill();
      return closed;
    };
    this.cleanups.push(stop);
    const said = (pattern) => eventually(() => output.match(pattern) ?? assert.fail(`no ${pattern} in: ${output}`));
    return { child, stop, said };
  }

  /** One JFY inverter, with a serial number of SERIAL, unless the flags say otherwise. */
  async simulate(...flags) {
    const simulator = this.start("simulate", "jfy", "--listen", "127.0.0.1:0", "--clear-sky", ...flags);
    const [port] = await simulator.said(/tcp:\/\/127\.0\.0\.1:\d+/);
    return { ...simulator, bus: { name: "roof", port, protocol: "jfy", interval: "1s", offline_after: "4s" } };
  }

  /** Every gateway of a rig has the same state folder. `config.http` may hold the address of an earlier one. */
  async gateway(config, command = "run") {
    const file = join(this.folder, "pvgate.yaml");
    const http = { listen: "127.0.0.1:0", ...config.http };
    writeFileSync(file, JSON.stringify({ modbus: "off", save_interval: "1s", ...config, http }));
    const gateway = this.start(command, "-c", file, "--state-dir", this.folder);
    const [url, listen] = await gateway.said(/http:\/\/(127\.0\.0\.1:\d+)\//);
    return { ...gateway, url, listen, api: async (path) => (await fetch(`${url}api/${path}`)).json() };
  }

  /** `outage` excuses the failed requests that Chromium logs. `prepare` runs before the page loads. */
  async open(url, { outage = false, prepare = () => {}, ...options } = {}) {
    const browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: ["--disable-gpu", "--disable-quic"] });
    this.cleanups.push(() => browser.close());
    const page = await browser.newPage({ locale: "en-US", viewport: { width: 1280, height: 720 }, ...options });
    page.on("pageerror", (error) => this.complaints.push(error.stack));
    page.on("console", (message) => {
      const excused = outage && message.text().startsWith("Failed to load resource");
      if (["error", "warning"].includes(message.type()) && !excused) this.complaints.push(message.text());
    });
    page.on("request", (request) => {
      if (new URL(request.url()).origin !== new URL(url).origin) this.complaints.push(`asked for ${request.url()}`);
    });
    await prepare(page);
    await page.goto(url);
    return page;
  }
}

export const SERIAL = "1513000000001";

/** A test that also fails on a console error, an exception in the page or a request to another origin. */
export function scenario(name, body) {
  test(name, { timeout: 180000 }, async (t) => {
    const rig = new Rig();
    t.after(async () => {
      for (const cleanup of rig.cleanups.reverse()) await cleanup();
    });
    await body(rig);
    assert.deepEqual(rig.complaints, []);
  });
}
