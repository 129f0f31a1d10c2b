import assert from 'node:assert/strict';
import { Idleness } from '../../imports/jobs/idleness';
import { Jobs } from '../../imports/jobs/jobs';
import { afterTest, cleanUpAfterEach } from '../support/servers';
import { silentLog } from '../support/store';
import { until } from '../support/wait';

describe('jobs', () => {
  cleanUpAfterEach();

  it('run only under the duty that the table gives them, and none waits for another', async () => {
    const [duties, rounds] = [new Set(['alerts']), { dispatch: 0, rollUp: 0 }];
    const jobs = new Jobs({
      log: silentLog,
      idleness: new Idleness(),
      holdings: { isOnDuty: (duty) => duties.has(duty) },
    });
    let release;
    const hanging = new Promise((resolve) => (release = resolve));
    const stop = jobs.start({
      watchBurns: () => hanging,
      dispatch: async () => (rounds.dispatch++, 1),
      rollUp: async () => void rounds.rollUp++,
    });
    afterTest(() => (release(), stop()));
    await until(() => rounds.dispatch > 5);
    assert.equal(rounds.rollUp, 0);
    duties.add('history');
    await until(() => rounds.rollUp === 1);
  });
});
