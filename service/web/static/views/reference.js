/** The API reference, made from /openapi.json. */
import { remember } from '../lib/address.js';
import { send } from '../lib/api.js';
import { card, fill, h, inline, pageHeading, table } from '../lib/dom.js';

/** @import { Child } from '../lib/dom.js' */
/** @import { Visit } from '../lib/types.js' */

/** @typedef {Record<string, any>} Part Any part of an OpenAPI document. */

const METHODS = ['get', 'post', 'put', 'delete'];

/** @param {string} text */
const prose = (text = '') => text.split(/\n\n+/).filter(Boolean).map((block) =>
  block.startsWith('    ') ? h('pre', {}, block.trim()) : h('p', {}, inline(block)));

/** @param {Part} part */
const nameOf = (part) => part.$ref?.split('/').pop();

class Reference {
  /**
   * @param {Part} description
   * @param {string | null} opened The entry that the address names.
   */
  constructor(description, opened) {
    this.description = description;
    this.opened = opened;
  }

  /**
   * @param {Part} part
   * @returns {Part}
   */
  resolve(part) {
    if (!part.$ref) return part;
    const { $ref, ...own } = part;
    const steps = /** @type {string[]} */ ($ref.split('/').slice(1));
    return { ...this.resolve(steps.reduce((at, step) => at[step], this.description)), ...own };
  }

  /**
   * @param {Part} schema
   * @returns {[string, Part][]}
   */
  membersOf(schema) {
    const { allOf = [], properties = {} } = this.resolve(schema);
    return [...allOf.flatMap((/** @type {Part} */ part) => this.membersOf(part)), ...Object.entries(properties)];
  }

  /**
   * @param {Part} schema
   * @returns {Child[]}
   */
  typeOf(schema = {}) {
    const name = nameOf(schema);
    if (name && this.membersOf(schema).length) return [h('a', { href: `#/api/${name}` }, name)];
    const { type = 'any', items, oneOf, enum: choices, const: only } = this.resolve(schema);
    if (only || choices) return [(choices ?? [only]).join(', ')];
    if (oneOf) return oneOf.flatMap((/** @type {Part} */ part, /** @type {number} */ i) => [i > 0 && ' or ', ...this.typeOf(part)]);
    return items && type === 'array' ? ['list of ', ...this.typeOf(items)] : [[type].flat().join(' or ')];
  }

  /**
   * @param {string} what
   * @param {[string, Part, string?][]} rows A name, a schema and a description.
   */
  members(what, rows) {
    return rows.length > 0 && table([{ title: what }, { title: 'Type' }, { title: 'Meaning' }],
      rows.map(([name, schema, meaning]) => {
        const { description, default: usual } = this.resolve(schema);
        return [h('code', {}, name), this.typeOf(schema),
          [...inline(meaning ?? description), usual !== undefined && ` Default: ${usual}.`]];
      }));
  }

  /**
   * @param {string} id
   * @param {Child[]} summary
   * @param {(Child | Child[])[]} body
   */
  entry(id, summary, ...body) {
    const onclick = () => remember({ open: id });
    return h('details', { class: 'operation', id: `api-${id}`, open: id === this.opened },
      h('summary', { onclick }, summary), h('div', { class: 'stack' }, ...body));
  }

  /**
   * @param {string} method
   * @param {string} path
   */
  operation(method, path) {
    const route = this.description.paths[path];
    const { operationId, summary, description, parameters = [], requestBody, responses } = route[method];
    const taken = [...(route.parameters ?? []), ...parameters].map((part) => this.resolve(part));
    /** @type {[string, Part][]} */
    const bodies = Object.entries(requestBody?.content ?? {});
    const example = requestBody?.content['application/json']?.example;
    const answers = Object.entries(responses).map(([status, part]) => {
      const { description: meaning, content = {} } = this.resolve(part);
      const schema = Object.values(content)[0]?.schema;
      return [status === 'default' ? 'other' : status, schema && this.typeOf(schema), inline(meaning)];
    });
    return this.entry(operationId,
      [h('code', {}, h('span', { class: 'method' }, method.toUpperCase()), path), h('span', { class: 'muted' }, inline(summary))],
      prose(description),
      this.members('Parameter', taken.map((part) => [part.name, part.schema, `In the ${part.in}. ${part.description ?? ''}`])),
      this.members('Body', bodies.map(([type, { schema }]) => [type, schema, this.membersOf(schema).map(([name]) => `\`${name}\``).join(', ')])),
      example && h('pre', {}, JSON.stringify(example)),
      table([{ title: 'Status' }, { title: 'Type' }, { title: 'Meaning' }], answers));
  }

  /** @param {Part} tag */
  section({ name, description }) {
    const { paths } = this.description;
    return card(name, [], h('p', { class: 'muted' }, description), Object.keys(paths).flatMap((path) =>
      METHODS.filter((method) => paths[path][method]?.tags.includes(name)).map((method) => this.operation(method, path))));
  }

  /** Members of members, such as an analysis's `params`, are listed with a dot. */
  schemas() {
    return card('Objects', [], Object.entries(this.description.components.schemas).map(([name, schema]) => {
      const rows = this.membersOf(schema).flatMap(([member, part]) => {
        const inner = part.$ref ? [] : this.membersOf(part);
        return inner.length ? inner.map(([key, value]) => [`${member}.${key}`, value]) : [[member, part]];
      });
      return rows.length > 0 && this.entry(name, [h('code', {}, name)], prose(schema.description),
        this.members('Member', /** @type {[string, Part][]} */ (rows)));
    }));
  }
}

/** @param {Visit} visit */
export async function referenceView({ root, id, query, signal }) {
  const description = await send({ path: 'openapi.json' }, signal);
  const opened = query.get('open') ?? id;
  const reference = new Reference(description, opened);
  fill(root, pageHeading('API reference', ['Made from ', h('a', { href: 'openapi.json' }, 'openapi.json'), '. This dashboard uses nothing else.']),
    h('section', { class: 'card' }, prose(description.info.description)),
    description.tags.map((/** @type {Part} */ tag) => reference.section(tag)), reference.schemas());
  document.getElementById(`api-${opened}`)?.scrollIntoView();
}
