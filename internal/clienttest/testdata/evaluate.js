// Follows the script of a client. Answers each line of input, an expression, with
// its value as one line of JSON. Buffers appear as hexadecimal text.
const hex = (text) => Buffer.from(text.replaceAll(' ', ''), 'hex');
Buffer.prototype.toJSON = function () { return this.toString('hex'); };
console.log = console.error;

(async () => {
  for await (const line of require('node:readline').createInterface({ input: process.stdin })) {
    process.stdout.write(JSON.stringify(await eval(line)) + '\n');
  }
  process.exit();
})();
