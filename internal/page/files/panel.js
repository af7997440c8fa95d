/** The front panel: LEDs and switches. */
import { get, repeat, send } from './api.js';
import { chosen, devicePath, refreshDevices } from './devices.js';
import { attempt, byId, make, rebuild, setText } from './dom.js';

/** @param {import('./api.js').Device} device */
function show(device) {
  setText(byId('device-name'), device.name);
  setText(byId('device-facts'), `${device.profile} · serial ${device.serial} · IP ${device.ip} · ${device.phase}`);
  const faces = { Netlink: device.netlink, S7: device.s7, netX: device.netx, Modbus: device.modbus, DPM: device.shm };
  setText(byId('device-faces'), Object.entries(faces).filter(([, where]) => where).map(face => face.join('\u00a0')).join('  ·  '));

  const leds = byId('leds');
  rebuild(leds, device.leds.map(led => led.name), () => device.leds.map(led => make('li', {}, make('i', { role: 'img' }), led.name)));
  device.leds.forEach((led, i) => {
    const item = /** @type {HTMLElement} */ (leds.children[i]), lamp = /** @type {HTMLElement} */ (item.firstChild);
    item.title = lamp.ariaLabel = `${led.color} ${led.pattern}`.trim();
    Object.assign(lamp.dataset, { color: led.color, pattern: led.pattern });
  });
  for (const [id, on] of Object.entries({ power: device.phase !== 'off', ...device.cables })) byId(id).ariaChecked = String(on);
}

const refresh = repeat(250, async () => chosen.name && show(await get(devicePath())));
chosen.addEventListener('change', refresh);

/**
 * @param {string} id of a button
 * @param {(on: boolean) => Record<string, string>} action gets how the switch stands
 */
function wire(id, action) {
  byId(id).onclick = () => attempt(async () => {
    await send('POST', '/actions', { device: chosen.name, ...action(byId(id).ariaChecked === 'true') });
    refresh();
    refreshDevices();
  });
}

wire('power', on => ({ do: on ? 'power.off' : 'power.on' }));
wire('reset', () => ({ do: 'device.reset' }));
for (const cable of ['ethernet', 'mpi']) wire(cable, on => ({ do: on ? 'cable.pull' : 'cable.plug', cable }));
