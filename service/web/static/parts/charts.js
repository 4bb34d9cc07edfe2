/** The chart that suits a job's result: a ranking, a histogram, sizes or changes. */
import { send } from '../lib/api.js';
import { card, h, slot } from '../lib/dom.js';
import { shortened, title } from '../lib/format.js';
import { colour, fontFamily, loadChart } from '../lib/libraries.js';
import { attempt } from './states.js';

/** @import { Job, Row } from '../lib/types.js' */

/**
 * @typedef {object} Bars
 * @property {string[]} labels
 * @property {{label: string, data: number[], colour: string}[]} series
 * @property {string} [across] What the labels are. Without it the bars lie on their side.
 * @property {boolean} [logarithmic]
 */

/** @type {Record<string, [string, string]>} What a distribution's keys are, and what it counts. */
const DISTRIBUTIONS = {
  'k-count': ['k-count', 'Triangles'],
  cores: ['Core number', 'Vertices'],
  trusses: ['Trussness', 'Edges'],
  cliques: ['Size', 'Cliques'],
  cover: ['Size', 'Cliques'],
};

/**
 * Values that do not occur get an empty place, so that the axis is even.
 * @param {Record<string, number>} distribution
 * @param {[string, string]} names
 * @returns {Bars}
 */
function histogram(distribution, [across, label]) {
  const keys = Object.keys(distribution).map(Number);
  const lowest = Math.min(...keys);
  const labels = Array.from({ length: Math.max(...keys) - lowest + 1 }, (_, i) => String(lowest + i));
  const counts = Object.values(distribution);
  return { labels, across, logarithmic: Math.max(...counts) > 300 * Math.min(...counts),
    series: [{ label, data: labels.map((key) => distribution[key]), colour: 'accent' }] };
}

/**
 * @param {Row[]} rows
 * @param {string} column
 */
const seriesOf = (rows, column, tone = 'accent') =>
  ({ label: title(column), data: rows.map((row) => row[column]), colour: tone });

/** @type {Record<string, {heading: string, rows: number, bars: (rows: Row[]) => Bars}>} By table. */
const FROM_TABLES = {
  ranking: { heading: 'The most central vertices', rows: 15, bars: (rows) =>
    ({ labels: rows.map((row) => shortened(row.vertex, 22)), series: [seriesOf(rows, 'centrality')] }) },
  trusses: { heading: 'Vertices in the first trusses', rows: 40, bars: (rows) =>
    ({ labels: rows.map((row) => String(row.truss)), across: 'Truss', series: [seriesOf(rows, 'size')] }) },
  batches: { heading: 'Groups added and removed', rows: 200, bars: (rows) =>
    ({ labels: rows.map((row) => String(row.batch)), across: 'Batch',
      series: [seriesOf(rows, 'added', 'good'), seriesOf(rows, 'removed', 'bad')] }) },
};

/**
 * @param {Bars} bars
 * @returns {import('chart.js').ChartConfiguration<'bar'>}
 */
function configuration({ labels, series, across, logarithmic }) {
  const names = { grid: { display: false }, title: { display: Boolean(across), text: across },
    ticks: { maxRotation: 0, autoSkip: Boolean(across), autoSkipPadding: 12 } };
  const whole = series.every(({ data }) => data.every((value) => !value || Number.isInteger(value)));
  const values = {
    ...(logarithmic ? { type: /** @type {const} */ ('logarithmic'), min: 0.5 } : {}),
    grid: { color: colour('line') }, border: { display: false },
    ticks: { maxTicksLimit: 6, precision: whole ? 0 : undefined },
    /** @param {import('chart.js').Scale} axis */
    afterBuildTicks(axis) {
      if (!logarithmic) return;
      axis.ticks = Array.from({ length: Math.log10(axis.max) + 1 }, (_, power) => ({ value: 10 ** power }));
    },
    title: { display: series.length === 1, text: series[0].label + (logarithmic ? ' (log scale)' : '') },
  };
  return {
    type: 'bar',
    data: { labels, datasets: series.map(({ label, data, colour: tone }) =>
      ({ label, data, backgroundColor: colour(tone), borderRadius: 2, maxBarThickness: 44 })) },
    options: { animation: false, maintainAspectRatio: false, indexAxis: across ? 'x' : 'y', locale: 'en',
      scales: across ? { x: names, y: values } : { x: values, y: names },
      plugins: { legend: { display: series.length > 1, labels: { boxWidth: 12 } } } },
  };
}

/**
 * @param {string} heading
 * @param {() => Promise<Bars>} bars
 * @param {AbortSignal} signal
 */
function chartCard(heading, bars, signal) {
  const canvas = h('canvas', { role: 'img', 'aria-label': `Bar chart: ${heading}` });
  const body = slot();
  body.append(h('div', { class: 'picture chart' }, canvas));
  attempt(body, async () => {
    const [Chart, data] = await Promise.all([loadChart(), bars()]);
    signal.throwIfAborted();
    Object.assign(Chart.defaults, { color: colour('muted'), borderColor: colour('line') });
    Chart.defaults.font.family = fontFamily();
    const chart = new Chart(canvas, configuration(data));
    signal.addEventListener('abort', () => chart.destroy());
  });
  return card(heading, [], body);
}

/**
 * @param {Job} job One that succeeded.
 * @param {AbortSignal} signal
 * @returns {HTMLElement | null} Null if there is nothing to chart.
 */
export function jobChart(job, signal) {
  const distribution = job.summary?.distribution ?? {};
  if (Object.keys(distribution).length) {
    const names = DISTRIBUTIONS[job.analysis] ?? ['Value', 'Count'];
    return chartCard(`${names[1]} by ${names[0].toLowerCase()}`,
      async () => histogram(distribution, names), signal);
  }
  const name = Object.keys(FROM_TABLES).find((table) => job.tables[table]?.total > 0);
  if (!name) return null;
  const { heading, rows: limit, bars } = FROM_TABLES[name];
  const cut = name === 'batches' && job.tables[name].total > limit ? ` (the first ${limit} batches)` : '';
  const call = { path: `v1/jobs/${job.id}/tables/${name}`, query: { limit } };
  return chartCard(heading + cut, async () => bars((await send(call, signal)).rows), signal);
}
