import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { perseid } from '../support/cli';
import { signIn } from '../support/client';
import { afterTest, cleanUpAfterEach, freePort, httpServer } from '../support/servers';
import { until } from '../support/wait';
import { ADMIN, READY } from './perseid';
import { launch, ROOT, temporaryFolder } from './processes';

/** What `npm install` makes of the package, but with links to the checkout's dependencies, and none for development. */
function install() {
  const folder = temporaryFolder();
  const flags = ['--silent', '--pack-destination', folder];
  const tarball = execFileSync('npm', ['pack', ...flags], { cwd: ROOT, encoding: 'utf8' }).trim();
  execFileSync('tar', ['-xzf', tarball], { cwd: folder });
  const { dependencies } = JSON.parse(fs.readFileSync(path.join(folder, 'package', 'package.json'), 'utf8'));
  const engines = fs.readdirSync(path.join(ROOT, 'node_modules', '@0q')).map((name) => `@0q/${name}`);
  for (const name of [...Object.keys(dependencies), ...engines]) {
    const link = path.join(folder, 'node_modules', name);
    fs.mkdirSync(path.dirname(link), { recursive: true });
    fs.symlinkSync(path.join(ROOT, 'node_modules', name), link);
  }
  return path.join(folder, 'package');
}

describe('the package', function () {
  this.timeout(300_000);
  cleanUpAfterEach();

  it('serves the whole app from outside the checkout, and builds nothing', async () => {
    assert.equal((await perseid(['build'])).code, 0);
    const installed = install();
    assert.deepEqual(
      fs.readdirSync(installed).filter((name) => /^(tests|data|node_modules|package-lock)/.test(name)),
      [],
    );
    const { bin } = JSON.parse(fs.readFileSync(path.join(installed, 'package.json'), 'utf8'));
    const environment = {
      PORT: String(await freePort()),
      DATA_DIR: temporaryFolder(),
      ADMIN_USERNAME: ADMIN.username,
      ADMIN_PASSWORD: ADMIN.password,
    };
    const running = launch(path.join(installed, bin.perseid), ['serve'], environment, temporaryFolder());
    afterTest(running.stop);
    const root = (await running.untilOutput(READY))[1].replace(/\/$/, '');
    assert.doesNotMatch(running.output, /Building|Installing/);
    const admin = await signIn(root, ADMIN);

    const [, script] = /<script defer src="([^"]+)"/.exec((await admin.request('/')).text);
    assert.equal((await admin.request(script)).status, 200);
    assert.ok((await admin.read('status.list'))[0].managed, 'the default settings');
    const { url } = await httpServer((_request, response) => response.end('{"sum":[1,2]}'));
    const assertions = [{ source: 'json', path: '$sum(sum)', operator: 'equals', value: 3 }];
    assert.equal((await admin.call('monitors.test', { url, assertions })).state, 'up', 'the sandbox');
    const { _id: reportId } = await admin.call('reports.create', { title: '報告' });
    const report = await until(async () =>
      (await admin.read('reports.one', { reportId })).find(({ state }) => /done|failed/.test(state)),
    );
    assert.equal(report.state, 'done', report.error);
  });

  it('has no script that would make npm prepare an install from git, which fails with --global', () => {
    const { scripts } = JSON.parse(fs.readFileSync(path.join(ROOT, 'package.json'), 'utf8'));
    assert.deepEqual(
      Object.keys(scripts).filter((name) => /^(build|prepack|prepare|(pre|post)?install)$/.test(name)),
      [],
    );
  });
});
