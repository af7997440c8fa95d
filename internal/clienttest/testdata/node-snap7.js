const { S7Client } = require('node-snap7');
const plc = new S7Client();
const { S7AreaDB: DB, S7AreaMK: M, S7AreaPA: Q, S7AreaCT: C, S7AreaTM: T } = plc;

function connect(host, port, rack = 0, slot = 2, client = plc) {
  client.SetParam(client.RemotePort, port);
  for (const timeout of [client.PingTimeout, client.SendTimeout, client.RecvTimeout]) {
    client.SetParam(timeout, 30000);
  }
  return client.ConnectTo(host, rack, slot);
}

const errorName = (code) =>
  code === 0 ? 'OK' : Object.keys(S7Client.prototype).find((name) => name.startsWith('errCli') && plc[name] === code) ?? code;

// why takes the result of a call that should have failed.
const why = (result) => result === false ? errorName(plc.LastError()) : result;

const item = (Area, DBNumber, Start, Amount, type, data) =>
  ({ Area, DBNumber, Start, Amount, WordLen: plc['S7WL' + type], Data: data && hex(data) });

const results = (items) => items === false ? why(items) : items.map((one) => one.Data ?? errorName(one.Result));
const readItems = (...items) => results(plc.ReadMultiVars(items));
const writeItems = (...items) => results(plc.WriteMultiVars(items));
