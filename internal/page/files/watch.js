/** The watch table, for a PLC, a Modbus node or a drive. */
import { get, Refusal, send } from './api.js';
import { chosen, devicePath } from './devices.js';
import { attempt, bodyOf, byId, make, rebuild, row, setText } from './dom.js';
import { Plot } from './plot.js';
import { whileShown } from './tabs.js';

/** @typedef {{address: string, type: string}} Watched */

const maxRows = 32;
const target = byId('target', HTMLSelectElement), address = byId('address', HTMLInputElement), type = byId('type', HTMLSelectElement);

/** @type {Map<string, Plot>} by the route of a value */
const plots = new Map();

/** @returns {Watched[]} */
function watched() {
  return JSON.parse(localStorage.getItem('watch ' + target.value) ?? '[]');
}

/** @param {Watched[]} list */
function keep(list) {
  localStorage.setItem('watch ' + target.value, JSON.stringify(list));
  refresh();
}

/**
 * @param {Watched} item
 * @returns {string}
 */
function routeOf(item) {
  return `${target.value}?${new URLSearchParams(item)}`;
}

async function showTargets() {
  /** @type {[import('./api.js').Device, {name: string, kind: string}[]]} */
  const [device, partners] = await Promise.all([get(devicePath()), get('/partners')]);
  const targets = [
    ...device.plcs.map(plc => [`PLC ${plc.station}`, `/devices/${device.name}/plcs/${plc.station}/values`, 'DB1.DBW0']),
    ...partners.map(p => [`${p.kind === 'sis' ? 'Drive' : 'Node'} ${p.name}`, `/partners/${encodeURIComponent(p.name)}/values`, p.kind === 'sis' ? 'S-0-0044' : '%MW1']),
  ];
  rebuild(target, targets, () => targets.map(([label, route]) => new Option(label, route)));
  const plc = device.plcs[target.selectedIndex];
  address.placeholder = targets[target.selectedIndex]?.[2] ?? 'there is no PLC';
  byId('modes').hidden = type.hidden = !plc;
  for (const mode of ['run', 'stop']) {
    byId(mode).ariaPressed = String(plc?.status === mode.toUpperCase());
    byId(mode).onclick = () => attempt(() => send('POST', '/actions', { do: 'plc.' + mode, device: chosen.name, station: plc.station }));
  }
}

/**
 * @param {Watched} item
 * @param {number} index
 * @returns {HTMLTableRowElement}
 */
function makeRow(item, index) {
  const plot = plots.get(routeOf(item)) ?? new Plot();
  plots.set(routeOf(item), plot);
  const input = make('input', { ariaLabel: 'New value of ' + item.address, placeholder: 'Enter writes' });
  input.onkeydown = event => event.key === 'Enter' && attempt(async () => {
    await send('PUT', target.value, [{ ...item, value: input.value }]);
    input.value = '';
    refresh();
  });
  const remove = () => {
    plots.delete(routeOf(item));
    keep(watched().filter((_, i) => i !== index));
    address.focus();
  };
  return row(`${item.address} ${item.type}`.trim(), '', input, plot.element, make('button', { ariaLabel: 'Remove ' + item.address, onclick: remove }, '×'));
}

/**
 * @param {Watched} item
 * @param {HTMLTableCellElement} cell
 */
async function showValue(item, cell) {
  const route = routeOf(item);
  try {
    const [{ value }] = await get(route);
    setText(cell, value);
    cell.className = '';
    plots.get(route)?.add(value);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    setText(cell, error.message);
    cell.className = 'failed';
  }
}

const refresh = whileShown('watch', 250, async () => {
  await showTargets();
  const items = watched(), body = bodyOf('watched');
  rebuild(body, [target.value, items], () => items.map(makeRow));
  await Promise.all(items.map((item, i) => showValue(item, body.rows[i].cells[1])));
});

target.onchange = refresh;
byId('add-watch').onsubmit = event => {
  event.preventDefault();
  attempt(async () => {
    if (!target.value) throw new Error('This device has no PLC to watch.');
    const typed = { address: address.value.trim(), type: type.hidden ? '' : type.value };
    /** @type {Watched[]} */
    const items = (await get(routeOf(typed))).map((/** @type {Watched} */ answer) => ({ ...typed, address: answer.address }));
    const list = [...new Map([...watched(), ...items].map(item => [routeOf(item), item])).values()];
    if (list.length > maxRows) throw new Error(`The table holds ${maxRows} addresses.`);
    keep(list);
    address.value = '';
  });
};
