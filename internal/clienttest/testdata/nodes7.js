const NodeS7 = require('nodes7');
const plc = new NodeS7({ silent: true });

const connect = (host, port) => new Promise((done) =>
  plc.initiateConnection({ host, port, rack: 0, slot: 2, timeout: 30000 }, (error) => done(error ?? true)));

const read = (...items) => new Promise((done) => {
  plc.removeItems();
  plc.addItems(items);
  plc.readAllItems((_, values) => done(items.map((item) => values[item])));
});

const write = (values) => new Promise((done) =>
  plc.writeItems(Object.keys(values), Object.values(values), (bad) => done(!bad)));
