// The entry of `meteor test`. The tests in system/ start servers of their own, so `npm test` runs those.
const tests = import.meta.webpackContext('.', { recursive: true, regExp: /^\.\/(?!system\/).*\.test\.ts$/ });
/** `npm run test:meteor` names the files that it wants. */
const files = process.env.PERSEID_TESTS?.split(',').map((file) => `./${file}`) ?? tests.keys().sort();

describe('Perseid', function () {
  this.timeout(60_000);
  for (const file of files) tests(file);
});
