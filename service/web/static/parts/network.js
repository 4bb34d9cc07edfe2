/** Draws a subgraph with Cytoscape.js. */
import { shortened } from '../lib/format.js';
import { colour, fontFamily, loadCytoscape } from '../lib/libraries.js';

/** @import { Subgraph } from '../lib/types.js' */

const LABELLED = 40; // beyond this many vertices, only the chosen are named until one is pointed at
const RING = 16; // a larger group that is no clique has a shape worth showing
const LARGEST_ZOOM = 1.15;

/**
 * @param {Subgraph} subgraph
 * @param {(index: number) => boolean} isRight
 * @returns {import('cytoscape').ElementDefinition[]}
 */
function elements({ vertices, edges }, isRight) {
  const chosenCount = vertices.filter(({ chosen }) => chosen).length;
  return [
    ...vertices.map(({ vertex, chosen }, i) => ({
      data: { id: `v${i}`, label: shortened(vertex, 24), chosen },
      classes: [chosen && 'chosen', isRight(i) && 'right',
        (chosen ? chosenCount : vertices.length) <= LABELLED && 'named'].filter(Boolean).join(' '),
    })),
    ...edges.map(([a, b]) => ({
      data: { source: `v${a}`, target: `v${b}` },
      classes: (chosenCount === 1 ? a === 0 || b === 0 : vertices[a].chosen && vertices[b].chosen)
        ? 'chosen' : '',
    })),
  ];
}

/**
 * @param {number} edgeCount
 * @returns {import('cytoscape').StylesheetJson}
 */
const style = (edgeCount) => [
  { selector: 'node', style: { width: 9, height: 9, 'background-color': colour('strong-line'),
    color: colour('muted'), 'font-size': 11, 'font-family': fontFamily(), 'text-margin-y': -3,
    'text-outline-color': colour('card'), 'text-outline-width': 2 } },
  { selector: 'node.named, node.pointed', style: { label: 'data(label)' } },
  { selector: 'node.chosen, node.pointed', style: { width: 14, height: 14, color: colour('text'),
    'background-color': colour('accent'), 'z-index': 2 } },
  { selector: 'node.right', style: { shape: 'round-rectangle' } },
  { selector: 'node.right.chosen', style: { 'background-color': colour('second') } },
  { selector: 'node.west', style: { 'text-halign': 'left', 'text-valign': 'center', 'text-margin-x': -5, 'text-margin-y': 0 } },
  { selector: 'node.east', style: { 'text-halign': 'right', 'text-valign': 'center', 'text-margin-x': 5, 'text-margin-y': 0 } },
  { selector: 'edge', style: { width: 1, 'line-color': colour('strong-line'), opacity: 0.45,
    'curve-style': 'straight' } },
  { selector: 'edge.chosen', style: { 'line-color': colour('accent'), opacity: edgeCount > 300 ? 0.25 : 0.55 } },
];

/**
 * Spreads the vertices over the whole picture, whose shape the forces know nothing of.
 * @param {import('cytoscape').Core} network
 */
function stretch(network) {
  const { x1, y1, w, h } = network.nodes().boundingBox({ includeLabels: false });
  network.nodes().positions((node) => ({
    x: ((node.position('x') - x1) / w) * (network.width() - 90),
    y: ((node.position('y') - y1) / h) * (network.height() - 40),
  }));
}

/**
 * A group alone stands in a ring, or in two columns if it has sides. Anything else is laid out
 * by forces, from rings, so that the same subgraph always looks the same.
 * @param {import('cytoscape').Core} network
 */
function layOut(network) {
  const nodes = network.nodes();
  const sides = [nodes.not('.right'), nodes.filter('.right')];
  const sided = sides.every((side) => side.nonempty());
  const isClique = 2 * network.edges().length === nodes.length * (nodes.length - 1);
  if (nodes.not('.chosen').nonempty() || (nodes.length > RING && !sided && !isClique)) {
    network.layout({ name: 'concentric', concentric: (node) => Number(node.data('chosen')),
      levelWidth: () => 1 }).run();
    network.layout({ name: 'cose', animate: false, randomize: false, nodeRepulsion: () => 400000,
      idealEdgeLength: () => 70, edgeElasticity: () => 400, nodeOverlap: 100, numIter: 500 }).run();
    if (nodes.length > RING / 2) stretch(network);
  } else if (sided) {
    const height = Math.max(260, 18 * Math.max(sides[0].length, sides[1].length));
    sides.forEach((side, column) => side.addClass(column ? 'east' : 'west').positions((_, i) =>
      ({ x: column * height * 0.7, y: ((i + 0.5) / side.length) * height })));
  } else {
    const radius = Math.max(130, nodes.length * 5);
    nodes.forEach((node, i) => {
      // In a large ring the heights are even, so that names do not pile up at the poles.
      const turn = (2 * i) / nodes.length;
      const angle = nodes.length <= RING ? turn * Math.PI
        : Math.floor(turn) * Math.PI + Math.acos(1 - 2 * (turn % 1));
      node.position({ x: radius * Math.sin(angle), y: -radius * Math.cos(angle) });
      if (i > 0) node.addClass(angle <= Math.PI ? 'east' : 'west');
    });
  }
}

/**
 * @param {HTMLElement} container
 * @param {Subgraph} subgraph
 * @param {(index: number) => boolean} isRight Whether a vertex is drawn as of the right side.
 * @param {AbortSignal} signal
 */
export async function drawNetwork(container, subgraph, isRight, signal) {
  const cytoscape = await loadCytoscape();
  signal.throwIfAborted();
  const network = cytoscape({ container, elements: elements(subgraph, isRight),
    style: style(subgraph.edges.length), layout: { name: 'preset' }, autounselectify: true,
    userZoomingEnabled: false });
  signal.addEventListener('abort', () => network.destroy());
  layOut(network);
  const fit = () => {
    network.fit(undefined, 12);
    network.zoom(Math.min(network.zoom(), LARGEST_ZOOM));
    network.center();
    // Names stay readable however far the drawing had to shrink.
    network.nodes().style('font-size', Math.max(11, 9.5 / network.zoom()));
  };
  fit();
  fit(); // again, since the first may have enlarged the names
  network.on('resize', fit);
  network.on('mouseover tap', 'node', ({ target }) => target.addClass('pointed'));
  network.on('mouseout', 'node', ({ target }) => target.removeClass('pointed'));
  // The wheel scrolls the page until the drawing has been clicked.
  network.on('tap', () => network.userZoomingEnabled(true));
  container.addEventListener('mouseleave', () => network.userZoomingEnabled(false));
}
