// Requests to the gateway, relative to wherever the page is mounted.

export async function get(path, patience = 6000) {
  // Not the document's own URL, which may hold a user name and password that fetch() refuses.
  const url = new URL(path, location.origin + location.pathname);
  const response = await fetch(url, { signal: AbortSignal.timeout(patience) });
  if (!response.ok) throw Object.assign(new Error(`HTTP ${response.status}`), { status: response.status });
  return response.json();
}

export const query = (fields) =>
  Object.entries(fields).map(([name, value]) => `${name}=${encodeURIComponent(value)}`).join("&");

/** Holds one path's { answer, failed }, and fetches it again when the path changes or it is older than `life` seconds. */
export function resource(redraw, prepare = (answer) => answer) {
  let held = {};
  return (path, life) => {
    if (held.path !== path) held = { path, answer: null, asked: -Infinity };
    const mine = held;
    if (!mine.busy && performance.now() - mine.asked > 1000 * (mine.failed ? 5 : life)) {
      Object.assign(mine, { busy: true, asked: performance.now() });
      get(path, 30000)
        .then((answer) => ({ answer: prepare(answer), failed: false }), () => ({ failed: true }))
        .then((outcome) => {
          Object.assign(mine, outcome, { busy: false });
          redraw();
        });
    }
    return mine;
  };
}
