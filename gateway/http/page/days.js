// Energy per day from samples of a lifetime counter. Times are seconds since 1970.

import { isKnown } from "./format.js";

/** The browser's midnights around the `count` days that end with today: one more than there are days. */
export function midnights(now, count) {
  const today = new Date(now * 1000);
  return Array.from({ length: count + 1 }, (_, i) =>
    new Date(today.getFullYear(), today.getMonth(), today.getDate() - count + 1 + i).getTime() / 1000);
}

/** The longest step whose periods, which the gateway counts from 1970 UTC, end at each of these midnights. */
export const stepFor = (bounds) => [3600, 1800].find((step) => bounds.every((time) => time % step === 0)) ?? 900;

/**
 * Gives each day { start, energy, partial }. `energy` is null where nothing is known, and a lower bound where
 * `partial` is set: a rise that cannot be placed in one day is left out. `spacing` is the usual time between samples.
 */
export function energyPerDay(samples, bounds, now, spacing, ratedPower) {
  const days = bounds.slice(0, -1).map((start, i) =>
    ({ start, end: Math.min(bounds[i + 1], now), energy: 0, seen: false, partial: false }));
  const dayOf = (sample) => days[bounds.findLastIndex((start) => start <= sample.time)];
  // A lost inverter has no power, and its total is only the last one read.
  const read = samples.filter((sample) => isKnown(sample.energy_total) && isKnown(sample.ac_power));
  const peak = read.reduce((most, sample) => Math.max(most, sample.ac_power), ratedPower ?? 0);
  const near = 1.5 * spacing;
  // Counters trail the power, and move in steps.
  const possible = (span) => (1.5 * peak * (span + 120)) / 3.6e6 + 0.2;

  const interrupt = (last, first) => {
    const [before, after] = [last && dayOf(last), first && dayOf(first)];
    if (before && before.end - last.time > near) before.partial = true;
    if (after && first.time - after.start > near) after.partial = true;
  };

  let movedAt = -Infinity;
  read.forEach((sample, i) => {
    const day = dayOf(sample);
    const last = read[i - 1];
    if (day) day.seen = true;
    if (!last) return interrupt(null, sample);
    const rise = sample.energy_total - last.energy_total;
    const span = sample.time - last.time;
    if (rise < 0 || rise > possible(span)) {
      // A reset, or a counter catching up: then the days on which it stood still are in doubt too.
      for (const other of days) {
        if (other === day || (rise > 0 && other.start >= movedAt && other.end <= sample.time)) other.partial = true;
      }
    } else if (dayOf(last) === day || span <= near) {
      if (day) day.energy += rise;
    } else if (rise > 0 || span > 86400) {
      interrupt(last, sample);
    }
    if (rise !== 0) movedAt = sample.time;
  });
  interrupt(read.at(-1), null);

  return days.map(({ start, energy, seen, partial }) =>
    ({ start, partial, energy: seen && (energy > 0 || !partial) ? energy : null }));
}
