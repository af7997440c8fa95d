/** Arming and removing faults, and the checker's findings. */
import { get, send } from './api.js';
import { chosen } from './devices.js';
import { attempt, bodyOf, byId, fillTable, make, rebuild, row, setText } from './dom.js';
import { whileShown } from './tabs.js';

/** @typedef {{type?: string | string[], enum?: unknown[], pattern?: string, properties?: Record<string, Schema>}} Schema */

/** The keys that stand in sight, with an example of each. */
const common = {
  on: 'mpi', 'match.op': 'any', error: 'CON_TO', delay: '200ms', drop: '', effect: 'none', for: '2s', after: '0', count: 'no limit', name: 'fault-1',
};
const maxRows = 200;

/** @type {{key: string, schema: Schema, input: HTMLInputElement | HTMLSelectElement}[]} */
let fields = [];

/** The form comes from the API's own description, so it has every key that a rule has. */
async function buildForm() {
  const api = await get('/openapi.json');
  /** @type {Record<string, Schema>} */
  const { match, device: _, ...keys } = api.paths['/api/v1/faults'].post.requestBody.content['application/json'].schema.properties;
  for (const [key, schema] of Object.entries(match.properties ?? {})) keys['match.' + key] = schema;
  fields = [...new Set([...Object.keys(common), ...Object.keys(keys)])].map(key => {
    const schema = keys[key], example = /** @type {Record<string, string>} */ (common)[key];
    const words = schema.type === 'boolean' ? ['true'] : schema.enum && [...new Set(schema.enum.map(String))];
    const input = words
      ? make('select', { name: key }, new Option(example ?? '', ''), ...words.filter(word => word !== example).map(word => new Option(word)))
      : make('input', { name: key, placeholder: example ?? (schema.pattern ? '1s' : ''), spellcheck: false });
    byId(key in common ? 'fault-keys' : 'more-fault-keys').append(make('label', {}, key, input));
    return { key, schema, input };
  });
  const seam = fields[0].input;
  seam.onchange = () => offerOnly(api['x-seams'][seam.value || common.on]);
  offerOnly(api['x-seams'][common.on]);
}

/** @param {Record<string, string[] | null>} words are those that a seam has for some keys */
function offerOnly(words) {
  for (const { key, input } of fields.filter(field => field.key in words)) {
    const select = /** @type {HTMLSelectElement} */ (input), value = select.value;
    select.replaceChildren(select.options[0], ...(words[key] ?? []).map(word => new Option(word, word, false, word === value)));
  }
}

/** @returns {Record<string, unknown>} */
function readForm() {
  /** @type {Record<string, any>} */
  const rule = { device: chosen.name, match: {} };
  for (const { key, schema, input } of fields) {
    const text = input.value.trim(), isNumber = (schema.type === 'integer' || schema.type === 'number') && !Number.isNaN(Number(text));
    if (text) (key.startsWith('match.') ? rule.match : rule)[key.replace('match.', '')] = schema.type === 'boolean' || (isNumber ? Number(text) : text);
  }
  return rule;
}

/**
 * @param {Record<string, any>} keys
 * @param {string} prefix
 * @returns {string}
 */
function words(keys, prefix = '') {
  return Object.entries(keys).map(([key, value]) => typeof value === 'object' ? words(value, key + '.') : `${prefix}${key}=${value}`).join(' ');
}

/** @param {Record<string, any>[]} rules */
function showRules(rules) {
  const body = bodyOf('rules'), lines = rules.map(({ name, matched: _m, fired: _f, ...keys }) => [name, words(keys)]);
  rebuild(body, lines, () => lines.map(([name, text]) => {
    const remove = () => attempt(() => send('DELETE', '/faults/' + encodeURIComponent(name)).then(() => {
      fields[0].input.focus();
      refresh();
    }));
    return row(name, text, '', '', make('button', { ariaLabel: 'Remove ' + name, onclick: remove }, '×'));
  }));
  rules.forEach((rule, i) => [rule.matched, rule.fired].forEach((count, n) => setText(body.rows[i].cells[2 + n], String(count))));
}

const refresh = whileShown('faults', 500, async () => {
  if (fields.length === 0) await buildForm();
  /** @type {Record<string, any>[][]} */
  const [rules, violations] = await Promise.all([get('/faults'), get('/violations')]);
  showRules(rules.slice(0, maxRows));
  fillTable('violations', violations.filter(v => v.device === chosen.name).map(v => [`${v.severity} ${v.rule}`, `${v.message} (${v.section})`, String(v.count)]));
});

byId('add-fault').onsubmit = event => {
  event.preventDefault();
  attempt(() => send('POST', '/faults', readForm()).then(refresh));
};
