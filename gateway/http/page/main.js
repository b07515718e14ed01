// Polls the gateway and draws the page.

import { get } from "./api.js";
import { busesSection } from "./buses.js";
import { h, patch } from "./dom.js";
import { eventsSection } from "./events.js";
import { duration, isKnown, moment, power, text } from "./format.js";
import { gridSection } from "./grid.js";
import { historySection } from "./history.js";
import { invertersSection } from "./inverters.js";
import { metersSection } from "./meters.js";
import { outputsSection } from "./outputs.js";
import { badge } from "./parts.js";
import { notices, plantSection } from "./plant.js";

/** Milliseconds for which an answer counts as live, beyond the pause between polls. */
const FRESH_FOR = 6000;
const IDENTITY = ["manufacturer", "model", "rated_power", "bus", "role"];

let status = null;
let answeredAt = 0;
let failure = null;
let drawing = false;

const history = historySection(redraw);
const inverters = invertersSection(redraw, history.choose);
const meters = metersSection(redraw, history.choose);
const events = eventsSection(redraw);
const buses = busesSection(redraw);

/** Two seconds; longer for a large plant, whose status costs the gateway more, and for a hidden tab. */
function pause() {
  return document.hidden ? 30000 : Math.min(Math.max(2000, 20 * (status?.inverters.length ?? 0)), 10000);
}

function prepared(answer) {
  const byName = new Intl.Collator(undefined, { numeric: true });
  const values = Object.fromEntries(Object.entries(answer.plant.points).map(([name, point]) => [name, point.value]));
  const sorted = (devices) => devices.sort((a, b) => byName.compare(a.name, b.name));
  const plant = { values, balanced: "grid_power" in values };
  return { ...answer, plant, inverters: sorted(answer.inverters), meters: sorted(answer.meters) };
}

function withoutReadings(old) {
  const blank = (device) =>
    ({ ...device, link: null, problems: [], values: Object.fromEntries(IDENTITY.map((name) => [name, device.values[name]])) });
  return { ...old, plant: blank(old.plant), inverters: old.inverters.map(blank), meters: old.meters.map(blank) };
}

function lostNotice() {
  return h("p", {}, h("b", {}, "No contact with the gateway. "),
    failure.status === 401 ? "It asks for a password: reload the page. " : failure.status && `The answer was ${failure.message}. `,
    status && `Last heard ${moment(answeredAt / 1000)}. `, "Trying again…");
}

function draw() {
  drawing = false;
  const live = status !== null && failure === null && Date.now() - answeredAt < pause() + FRESH_FOR;
  const model = status && { live, status: live ? status : withoutReadings(status) };
  const watts = model?.status.plant.values.ac_power;
  document.title = [
    failure && "No contact", live && notices(status).length > 0 && "⚠", isKnown(watts) && text(power(watts)), status?.name, "pvgate",
  ].filter(Boolean).join(" · ");
  patch(document.getElementById("lost"), [failure && lostNotice()]);
  patch(document.getElementById("page"), [
    h("header", { class: "top" },
      h("img", { src: "icon.svg", alt: "", width: 36, height: 36 }),
      h("h1", {}, status?.name ?? "pvgate"),
      live ? badge("good", "Live") : failure ? badge("bad", "No contact") : badge("idle", "Connecting")),
    model && h("main", {},
      plantSection(model), history.view(model), inverters.view(model), meters.view(model), gridSection(model),
      events(model), buses(model), outputsSection(model)),
    model && h("footer", { class: "bottom" },
      h("span", {}, `pvgate ${status.version}`, live && ` · up ${duration(status.uptime)}`),
      h("nav", { "aria-label": "Data" },
        [["api/inverters", "JSON"], ["metrics", "Metrics"], ["healthz", "Health"]].map(([href, label]) => h("a", { href }, label)))),
  ]);
}

function redraw() {
  // A hidden tab gets no frames, but its title is on show.
  if (document.hidden) return draw();
  if (!drawing) requestAnimationFrame(draw);
  drawing = true;
}

let timer = null;

async function poll() {
  clearTimeout(timer);
  timer = null;
  // After a sleep or a time in the background, this takes old values off the page before new ones are asked for.
  redraw();
  try {
    const answer = prepared(await get("api/status"));
    const askedAt = Date.now();
    await Promise.all([inverters.refresh(answer), meters.refresh(answer)]);
    [status, answeredAt, failure] = [answer, askedAt, null];
  } catch (error) {
    failure = error;
  }
  timer = setTimeout(poll, pause());
  redraw();
}

document.addEventListener("visibilitychange", () => {
  if (!document.hidden && timer !== null) poll();
});
poll();
