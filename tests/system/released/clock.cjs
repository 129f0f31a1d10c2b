// Loaded with `node --require`, it moves the date by CLOCK_OFFSET_MS. Timers and the monotonic clock stay as they are.
const RealDate = Date;
const offset = Number(process.env.CLOCK_OFFSET_MS);
const now = () => RealDate.now() + offset;

globalThis.Date = new Proxy(RealDate, {
  construct: (target, parameters, newTarget) =>
    Reflect.construct(target, parameters.length > 0 ? parameters : [now()], newTarget),
  get: (target, name) => (name === 'now' ? now : target[name]),
});
// Some libraries know a date by `value.constructor === Date`.
RealDate.prototype.constructor = globalThis.Date;
