// Values as text, in the browser's locale. Unknown is a dash.

export const DASH = "–";

export const isKnown = (value) => value !== null && value !== undefined;

const formats = new Map();

export function number(value, least = 0, most = least) {
  if (!isKnown(value)) return DASH;
  const key = `${least} ${most}`;
  if (!formats.has(key)) {
    formats.set(key, new Intl.NumberFormat(undefined, { minimumFractionDigits: least, maximumFractionDigits: most }));
  }
  return formats.get(key).format(value);
}

/** An amount is [figure, unit], so that the two can be set apart. */
export const amount = (value, unit, least = 0, most = least) => [number(value, least, most), isKnown(value) ? unit : ""];

export const text = ([figure, unit]) => (unit ? `${figure} ${unit}` : figure);

export function power(watts) {
  if (Math.abs(watts) >= 1e6) return amount(watts / 1e6, "MW", 2);
  return Math.abs(watts) >= 1e4 ? amount(watts / 1e3, "kW", 2) : amount(watts, "W");
}

/** Which way a meter's power flows; nothing if it is unknown or none. */
export const direction = (watts) => (watts > 0 ? "Importing" : watts < 0 ? "Exporting" : null);

export function energy(kwh) {
  return kwh >= 1e5 ? amount(kwh / 1e3, "MWh", 1) : amount(kwh, "kWh", kwh >= 1e3 ? 0 : 1);
}

/** Any point's value, unrounded. */
export function exact(value, unit) {
  if (!isKnown(value) || value === "") return DASH;
  if (Array.isArray(value)) return value.join(", ") || "none";
  return typeof value === "number" && unit ? text(amount(value, unit, 0, 6)) : String(value);
}

export const words = (name) => name.charAt(0).toUpperCase() + name.slice(1).replaceAll("_", " ");

export const count = (n, noun) => `${number(n)} ${noun}${n === 1 ? "" : "s"}`;

export function duration(seconds) {
  if (seconds < 120) return `${seconds} s`;
  if (seconds < 7200) return `${Math.floor(seconds / 60)} min`;
  return seconds < 172800 ? `${Math.floor(seconds / 3600)} h` : `${Math.floor(seconds / 86400)} days`;
}

export const secondsOf = (time) => Date.parse(time) / 1000;

function dates(options) {
  const format = new Intl.DateTimeFormat(undefined, options);
  return (seconds) => format.format(Math.round(seconds * 1000));
}

const hours = { hour: "2-digit", minute: "2-digit", hourCycle: "h23" };
export const clock = dates(hours);
export const instant = dates({ ...hours, second: "2-digit", fractionalSecondDigits: 3 });
export const moment = dates({ ...hours, second: "2-digit", day: "numeric", month: "short" });
