// The interface in Chromium. Its suites share one Perseid and one browser.
import { cleanUpAfterEach } from '../support/servers';
import { accessibilitySuite } from './browser/accessibility';
import { accountsSuite, setUpSuite } from './browser/accounts';
import { alertingSuite } from './browser/alerting';
import { connectionSuite } from './browser/connection';
import { dashboardSuite } from './browser/dashboard';
import { historySuite } from './browser/history';
import { importSuite } from './browser/import';
import { incidentsSuite } from './browser/incidents';
import { layoutSuite } from './browser/layout';
import { manyMonitorsSuite } from './browser/many-monitors';
import { monitorTypesSuite } from './browser/monitor-types';
import { monitorsSuite } from './browser/monitors';
import { serversSuite } from './browser/servers';
import { signInAdmin, startSite, stopSite } from './browser/site';
import { statusPagesSuite } from './browser/status-pages';
import { teamSuite } from './browser/team';
import { fontSuite } from './font';
import { UNDER_METEOR } from './processes';

/** To keep CI short, a whole run with `--both` leaves such a suite to `npm start`. `--meteor` runs it. */
function describeOnce(title, suite) {
  if (UNDER_METEOR && process.env.PERSEID_BOTH)
    describe.skip(`${title} (skipped: runs under npm start)`, suite);
  else describe(title, suite);
}

describe('in a browser', function () {
  this.timeout(90_000);
  before(function () {
    this.timeout(400_000);
    return startSite(this);
  });
  after(stopSite);
  cleanUpAfterEach();

  describe('a new install', setUpSuite);
  describe('once there is an admin', () => {
    before(signInAdmin);
    describe('accounts', accountsSuite);
    describe('a monitor', monitorsSuite);
    describeOnce('each type of monitor', monitorTypesSuite);
    describeOnce('the dashboard', dashboardSuite);
    describeOnce('alerting', alertingSuite);
    describe('an incident', incidentsSuite);
    describeOnce('a status page', statusPagesSuite);
    describe('history', historySuite);
    describeOnce('an import', importSuite);
    describeOnce('the team', teamSuite);
    describeOnce('servers and agents', serversSuite);
    describeOnce('many monitors', manyMonitorsSuite);
    describe('the font', fontSuite);
    describeOnce('the layout', layoutSuite);
    describeOnce('accessibility', accessibilitySuite);
    describe('the connection', connectionSuite);
  });
});
