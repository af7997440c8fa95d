/** The list of devices, and which of them the page shows. */
import { get, repeat } from './api.js';
import { byId, rebuild, setText } from './dom.js';

/** @typedef {import('./api.js').Device} Device */

/** The device that is shown. It sends "change" when another is picked. */
export const chosen = Object.assign(new EventTarget(), { name: '', isOnly: true });

const list = byId('devices', HTMLSelectElement), search = byId('find-device', HTMLInputElement);

/** @type {Device[]} */
let devices = [];

/** @returns {string} the route of the device that is shown */
export function devicePath() {
  return '/devices/' + chosen.name;
}

/** @param {string} name */
function choose(name) {
  if (name === chosen.name) return;
  chosen.name = list.value = name;
  history.replaceState(null, '', '#' + name);
  document.title = name + ' · netx-sim';
  chosen.dispatchEvent(new Event('change'));
}

function show() {
  const shown = devices.filter(device => device.name.toLowerCase().includes(search.value.trim().toLowerCase()));
  if (rebuild(list, shown.map(device => device.name), () => shown.map(device => new Option('', device.name)))) list.value = chosen.name;
  shown.forEach((device, i) => {
    const running = device.phase === 'running';
    if (setText(list.options[i], running ? device.name : `${device.name} (${device.phase})`)) list.options[i].classList.toggle('down', !running);
  });
  const down = devices.filter(device => device.phase !== 'running').length;
  setText(byId('device-count'), `${shown.length} of ${devices.length}` + (down ? `, ${down} not running` : ''));
}

export const refreshDevices = repeat(2000, async () => {
  devices = await get('/devices');
  chosen.isOnly = devices.length === 1;
  show();
  const wanted = chosen.name || location.hash.slice(1);
  choose(devices.some(device => device.name === wanted) ? wanted : devices[0].name);
});

list.onchange = () => choose(list.value);
search.oninput = show;
search.onkeydown = (/** @type {KeyboardEvent} */ event) => {
  if (event.key === 'Enter' && list.options.length > 0) choose(list.options[0].value);
};
