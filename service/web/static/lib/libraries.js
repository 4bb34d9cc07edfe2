/** The two drawing libraries, loaded when a picture first needs them, and the page's colours. */

/** @param {string} path */
const load = (path) => import(new URL(`../${path}`, import.meta.url).href);

/** @returns {Promise<typeof import('chart.js').Chart>} */
export async function loadChart() {
  await load('chart.js/dist/chart.umd.min.js');
  return /** @type {any} */ (globalThis).Chart;
}

/** @returns {Promise<(options: import('cytoscape').CytoscapeOptions) => import('cytoscape').Core>} */
export async function loadCytoscape() {
  return (await load('cytoscape/dist/cytoscape.esm.min.mjs')).default;
}

/** @param {string} name A variable of style.css. */
export const colour = (name) =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

export const fontFamily = () => getComputedStyle(document.body).fontFamily;
