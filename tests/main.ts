// The entry of `meteor test`. The tests in system/ start servers of their own, so `npm test` runs those.
const tests = import.meta.webpackContext('.', { recursive: true, regExp: /^\.\/(?!system\/).*\.test\.ts$/ });

describe('Perseid', function () {
  this.timeout(60_000);
  for (const file of tests.keys().sort()) tests(file);
});
