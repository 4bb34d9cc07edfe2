/** Addresses within the dashboard. They live in the fragment, so the service serves one page. */

/** @param {string} address Such as `jobs/ID`. */
export function go(address) {
  location.hash = `#/${address}`;
}

/** Draws the present view again. */
export function refresh() {
  dispatchEvent(new HashChangeEvent('hashchange'));
}

export function currentAddress() {
  const [path, query = ''] = location.hash.replace(/^#\/?/, '').split('?');
  return { path, query: new URLSearchParams(query) };
}

/**
 * Records a view's state in the address, without drawing anything.
 * @param {Record<string, string | number | null>} changes Null removes a name.
 */
export function remember(changes) {
  const { path, query } = currentAddress();
  for (const [name, value] of Object.entries(changes)) {
    if (value === null) query.delete(name);
    else query.set(name, String(value));
  }
  history.replaceState(null, '', `#/${path}?${query}`.replace(/\?$/, ''));
}
