// The charts of today's power and of the energy, for the plant or one device.

import { query, resource } from "./api.js";
import { area, chart } from "./chart.js";
import { h } from "./dom.js";
import { energyChart } from "./energy.js";
import { clock, duration, isKnown, power, secondsOf, text } from "./format.js";
import { section } from "./parts.js";

const TODAY_STEP = 60;
const BALANCE = { load_power: "Consumption", grid_power: "Grid" };

const inOrder = (rows) => rows.map((row) => ({ ...row, time: secondsOf(row.time) })).sort((a, b) => a.time - b.time);

function powerData(samples, [start, end], spacing, meter) {
  const x = (time) => (time - start) / (end - start);
  const beside = Object.keys(BALANCE).filter((name) => samples.some((sample) => isKnown(sample[name])));
  const read = (sample) => ["ac_power", ...beside].some((name) => isKnown(sample?.[name]));
  const items = samples.flatMap((sample, i) => {
    const last = samples[i - 1];
    if (!read(sample)) return [];
    return {
      x: x(sample.time), time: sample.time, value: sample.ac_power,
      others: Object.fromEntries(beside.map((name) => [name, sample[name]])),
      afterGap: !read(last) || sample.time - last.time > 2.5 * spacing,
      get label() {
        const others = beside.map((name) => `${BALANCE[name].toLowerCase()} ${text(power(sample[name]))}`);
        return [clock(sample.time), text(power(sample.ac_power)), ...others].join(" · ");
      },
    };
  });
  const size = (item) => (meter ? Math.abs(item.value) : item.value);
  const peak = items.reduce((best, item) => (size(item) > size(best) ? item : best), { value: 0 });
  const hour = (n) => new Date(start * 1000).setHours(n) / 1000;
  return {
    items,
    ticks: [4, 8, 12, 16, 20].map((n) => ({ x: x(hour(n)), label: clock(hour(n)) })),
    summary: size(peak) > 0 ? `Peak ${text(power(peak.value))} at ${clock(peak.time)}` : meter ? "No power yet" : "No output yet",
    key: beside.length > 0 && h("p", { class: "key" }, h("span", {}, "Production"),
      beside.map((name) => h("span", { class: name }, BALANCE[name]))),
  };
}

export function historySection(redraw) {
  const fetched = resource(redraw, inOrder);
  const todayChart = chart({
    id: "today", draw: area, least: 100,
    scale: (most) => (most >= 1e6 ? [1e6, "MW"] : most >= 1e3 ? [1e3, "kW"] : [1, "W"]),
  }, redraw);
  const energy = energyChart(redraw);
  let serial = "plant";

  function choose(other) {
    serial = other;
    redraw();
  }

  function today({ status, live }, meter) {
    const interval = status.store.history_interval;
    if (!isKnown(interval)) {
      return todayChart({
        title: "Power today", items: [],
        empty: h("span", {}, "History is off. Remove ", h("code", {}, "history: off"), " from the configuration to get this chart."),
      });
    }
    const [from, to] = [0, 24].map((hour) => new Date(status.time).setHours(hour, 0, 0, 0) / 1000);
    const { answer, failed } = fetched(`api/history?${query({ serial, from, to, step: TODAY_STEP })}`,
      live ? Math.min(Math.max(interval, 5), 60) : Infinity);
    return todayChart({
      title: "Power today", ...powerData(answer ?? [], [from, to], Math.max(TODAY_STEP, interval), meter),
      empty: answer ? `Nothing recorded today. A sample is taken every ${duration(interval)}.` : failed ? "The history cannot be read." : "Loading…",
    });
  }

  function view(model) {
    const { inverters, meters, store } = model.status;
    const devices = [...inverters, ...meters];
    if (!devices.some((one) => one.serial === serial)) serial = "plant";
    const meter = meters.find((one) => one.serial === serial);
    const tools = h("div", { class: "tools" },
      h("select", { "aria-label": "Show the history of", value: serial, onchange: (event) => choose(event.target.value) },
        h("option", { value: "plant" }, "Whole plant"),
        devices.map((one) => h("option", { key: one.serial, value: one.serial }, one.name))),
      isKnown(store.history_interval) && h("a", { class: "button", href: `api/history.csv?${query({ serial })}`, download: true }, "Download CSV"));
    return section("history", "History", tools, h("div", { class: "charts" }, today(model, meter), energy(model, serial, meter)));
  }

  return { view, choose };
}
