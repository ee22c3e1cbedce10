// Preloaded with --require: the clock of this process, and of its worker threads, starts at the instant TEST_CLOCK.
const { ServerResponse } = require('node:http');
const threads = require('node:worker_threads');

const RealDate = Date;
const offset = threads.getEnvironmentData('clock') ?? RealDate.parse(process.env.TEST_CLOCK) - RealDate.now();
threads.setEnvironmentData('clock', offset);

const now = () => RealDate.now() + offset;
globalThis.Date = new Proxy(RealDate, {
  construct: (_, args, target) => Reflect.construct(RealDate, args.length > 0 ? args : [now()], target),
  get: (_, name) => (name === 'now' ? now : RealDate[name]),
});

threads.Worker = class extends threads.Worker {
  constructor(file, options) {
    super(file, { ...options, execArgv: ['--require', __filename] });
  }
};
require('node:module').syncBuiltinESMExports();

// Node takes the Date header from the real clock, and the AWS SDK would set its own by that.
const { writeHead } = ServerResponse.prototype;
ServerResponse.prototype.writeHead = function (...args) {
  this.sendDate = false;
  return writeHead.apply(this, args);
};
