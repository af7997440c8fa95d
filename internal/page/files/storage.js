/** The files in flash, and the zones of the security memory. */
import { get } from './api.js';
import { devicePath } from './devices.js';
import { fillTable, spaced } from './dom.js';
import { whileShown } from './tabs.js';

whileShown('storage', 1000, async () => {
  /** @type {[{channel: string, name: string, size: number}[], {zone: number, data?: string, error?: string}[]]} */
  const [files, zones] = await Promise.all([get(devicePath() + '/files'), get(devicePath() + '/eeprom')]);
  fillTable('files', files.map(file => [file.channel, file.name, String(file.size)]));
  fillTable('zones', zones.map(zone => [String(zone.zone), zone.error ?? spaced(zone.data ?? '')]));
});
