import type { Services } from '../../api/services';
import type { Jobs, Work } from '../../jobs/jobs';
import { reportDeps } from './files';
import { mailNext } from './mailer';
import { makeNext } from './maker';
import { queueScheduled } from './queue';

/** Makes one report at a time. Mail is a job of its own, so a hanging mail server holds up no report. */
export function reportJobs(services: Services, jobs: Jobs, stopping: AbortSignal): Work {
  const deps = reportDeps(services);
  return {
    async makeReports() {
      await queueScheduled(deps.store, deps.now());
      if (!(await makeNext(deps, stopping))) return undefined;
      jobs.wake('mailReports');
      return 0;
    },
    mailReports: async () => ((await mailNext(deps)) ? 0 : undefined),
  };
}
