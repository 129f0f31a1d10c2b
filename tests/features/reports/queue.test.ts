import assert from 'node:assert/strict';
import { DAY, MINUTE } from '../../../imports/core/duration';
import { mailNext } from '../../../imports/features/reports/mailer';
import { CLAIM_MS, claimReport, makeNext, MAX_ATTEMPTS } from '../../../imports/features/reports/maker';
import { queueScheduled } from '../../../imports/features/reports/queue';
import { MAIL_RETRIES } from '../../../imports/jobs/queue';
import { cleanUpAfterEach, freePort } from '../../support/servers';
import { until } from '../../support/wait';
import { at, mailServer, useWorkshop } from './support';

describe('Reports: making and mailing', () => {
  const workshop = useWorkshop();
  cleanUpAfterEach();
  beforeEach(() => workshop.addMonitor({ name: 'Shop' }));

  const queueDue = () => queueScheduled(workshop.store, new Date(workshop.time));
  const allReports = () => workshop.store.reports.find({}, { sort: { from: 1 } }).toArray();
  const periods = async () => (await allReports()).map(({ from, to }) => [from.getTime(), to.getTime()]);

  /** Dependencies that do `meanwhile` between gathering the figures and rendering them. */
  function interrupted(meanwhile) {
    const { deps } = workshop;
    return { ...deps, loadFonts: async () => (await meanwhile(), deps.loadFonts()) };
  }

  /** Leaves the report as a server does that dies while making it. */
  async function crash() {
    const claim = await claimReport(workshop.deps);
    await claim.end({});
  }

  describe('a report', () => {
    it('is made by only one of several servers', async () => {
      const _id = await workshop.addReport();
      const made = await Promise.all([1, 2, 3].map(() => makeNext(workshop.deps)));
      assert.equal(made.filter(Boolean).length, 1);
      const { state, attempts, files } = await workshop.read(_id);
      assert.deepEqual(
        [state, attempts, files[0].name],
        ['done', 1, 'Uptime-report_2025-11-01_2025-11-30.pdf'],
      );
    });

    it('shows its progress, and keeps its claim for as long as it takes', async () => {
      const _id = await workshop.addReport();
      const slow = interrupted(async () => {
        workshop.time += 10 * CLAIM_MS;
        await until(async () => (await workshop.read(_id)).dueAt.getTime() > workshop.time);
        await until(async () => (await workshop.read(_id)).progress === 0.7);
        assert.equal(await makeNext(workshop.deps), false);
      });
      await makeNext(slow);
      assert.equal((await workshop.read(_id)).state, 'done');
    });

    it('is taken up again after a crash, once the claim has run out', async () => {
      const _id = await workshop.addReport();
      await crash();
      assert.equal((await workshop.read(_id)).state, 'running');
      assert.equal(await makeNext(workshop.deps), false);
      workshop.time += CLAIM_MS;
      await makeNext(workshop.deps);
      assert.equal((await workshop.read(_id)).state, 'done');
    });

    it('is given up after crashing again and again', async () => {
      const _id = await workshop.addReport();
      for (let count = 0; count < MAX_ATTEMPTS; count++, workshop.time += CLAIM_MS) await crash();
      await makeNext(workshop.deps);
      const { state, error } = await workshop.read(_id);
      assert.deepEqual([state, error], ['failed', 'Perseid was interrupted 3 times while making it']);
    });

    it('is left alone by a server that has lost its claim', async () => {
      const _id = await workshop.addReport();
      await makeNext(
        interrupted(() => workshop.store.reports.updateOne({ _id }, { $set: { claim: 'other' } })),
      );
      const { state, claim } = await workshop.read(_id);
      assert.deepEqual([state, claim, workshop.saved.size], ['running', 'other', 0]);
    });

    it('is put back at a shutdown, without using up an attempt', async () => {
      const _id = await workshop.addReport();
      const stopping = new AbortController();
      await makeNext(
        interrupted(() => stopping.abort()),
        stopping.signal,
      );
      const { state, attempts, dueAt } = await workshop.read(_id);
      assert.deepEqual([state, attempts, dueAt.getTime()], ['queued', 0, workshop.time]);
    });

    it('is tried three times if an error gets in the way, and does not show its text', async () => {
      const _id = await workshop.addReport();
      const states = [];
      while (await makeNext(interrupted(() => assert.fail('A detail')))) {
        states.push((await workshop.read(_id)).state);
        workshop.time += MINUTE;
      }
      assert.deepEqual(states, ['queued', 'queued', 'failed']);
      assert.match((await workshop.read(_id)).error, /^Something went wrong in Perseid/);
    });

    it('fails, and does not cover all others, if its monitors are gone', async () => {
      const _id = await workshop.addReport({ monitors: ['gone'] });
      await makeNext(workshop.deps);
      const { state, error } = await workshop.read(_id);
      assert.deepEqual([state, error], ['failed', 'No monitor matches']);
    });

    it('leaves no files if it is deleted while they are saved', async () => {
      const _id = await workshop.addReport();
      const { files } = workshop.deps;
      const save = async (...given) => (
        await workshop.store.reports.deleteOne({ _id }),
        files.save(...given)
      );
      await makeNext({ ...workshop.deps, files: { ...files, save } });
      assert.equal(workshop.saved.size, 0);
    });
  });

  describe('a schedule', () => {
    beforeEach(() => workshop.addSchedule({ repeat: 'weekly' }));

    it('queues one report when its hour has come, however many servers look', async () => {
      workshop.time = at('2025-12-15T06:59Z');
      await queueDue();
      assert.deepEqual(await periods(), []);
      workshop.time += MINUTE;
      await Promise.all([queueDue(), queueDue(), queueDue()]);
      assert.deepEqual(await periods(), [[at('2025-12-08'), at('2025-12-15')]]);
    });

    it('runs once after missing three dates, and then goes on as before', async () => {
      workshop.time = at('2026-01-01');
      await queueDue();
      await queueDue();
      workshop.time = at('2026-01-05T07:00Z');
      await queueDue();
      assert.deepEqual(await periods(), [
        [at('2025-12-08'), at('2025-12-29')],
        [at('2025-12-29'), at('2026-01-05')],
      ]);
    });

    it('neither repeats nor skips a week after a crash between its two writes', async () => {
      const before = await workshop.store.reportSchedules.findOne();
      workshop.time = at('2025-12-15T07:00Z');
      await queueDue();
      await workshop.store.reportSchedules.replaceOne({}, before);
      workshop.time += 7 * DAY;
      await queueDue();
      await queueDue();
      assert.deepEqual(await periods(), [
        [at('2025-12-08'), at('2025-12-15')],
        [at('2025-12-15'), at('2025-12-22')],
      ]);
    });
  });

  describe('its mail', () => {
    /** Makes a scheduled report, and gives a function that reads the state of its mail. */
    async function scheduled(url, fields = {}) {
      workshop.deps.sending.mail.url = url;
      await workshop.addSchedule({
        title: 'Bericht 報告',
        recipients: ['a@mail.test', 'b@mail.test'],
        ...fields,
      });
      workshop.time = at('2026-01-01T07:00Z');
      await queueDue();
      assert.equal(await mailNext(workshop.deps), false);
      await makeNext(workshop.deps);
      return async () => (await allReports())[0].mail;
    }

    it('goes once through MAIL_URL, with the files attached', async () => {
      const { url, mails } = await mailServer();
      const mail = await scheduled(url);
      await Promise.all([mailNext(workshop.deps), mailNext(workshop.deps)]);
      workshop.time += DAY;
      assert.equal(await mailNext(workshop.deps), false);
      const [{ subject, text, recipients, attachments }, ...others] = mails;
      assert.deepEqual(
        [subject, recipients, others],
        ['Bericht 報告: December 2025', ['a@mail.test', 'b@mail.test'], []],
      );
      assert.match(text, /Uptime: No data/);
      assert.deepEqual(
        attachments.map(({ content }) => content),
        [...workshop.saved.values()],
      );
      assert.equal(attachments[0].filename, 'Bericht-報告_2025-12-01_2025-12-31.pdf');
      assert.equal((await mail()).state, 'sent');
    });

    it('is tried again later under the same id if it is put off, and shows the answer', async () => {
      const { url, mails, refused } = await mailServer([451]);
      const mail = await scheduled(url);
      await mailNext(workshop.deps);
      assert.equal((await mail()).state, 'pending');
      assert.match((await mail()).answer, /451 Not now/);
      assert.equal(await mailNext(workshop.deps), false);
      workshop.time += MINUTE;
      await mailNext(workshop.deps);
      assert.deepEqual([(await mail()).state, mails[0].messageId], ['sent', refused[0].messageId]);
    });

    it('fails at once if it is refused for good', async () => {
      const mail = await scheduled((await mailServer([550])).url);
      await mailNext(workshop.deps);
      assert.deepEqual([(await mail()).state, (await mail()).dueAt], ['failed', undefined]);
    });

    it('is given up after about a day without a mail server', async () => {
      const mail = await scheduled(`smtp://127.0.0.1:${await freePort()}`);
      const start = workshop.time;
      while (await mailNext(workshop.deps)) workshop.time = (await mail()).dueAt?.getTime() ?? workshop.time;
      assert.deepEqual([(await mail()).state, (await mail()).attempts], ['failed', MAIL_RETRIES.maxAttempts]);
      assert.equal(Math.round((workshop.time - start) / DAY), 1);
    });

    it('fails if its channel has been deleted', async () => {
      const mail = await scheduled(undefined, { channel: 'gone' });
      await mailNext(workshop.deps);
      assert.equal((await mail()).answer, 'The email channel no longer exists');
    });
  });
});
