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
