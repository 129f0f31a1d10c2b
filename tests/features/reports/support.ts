import { execFileSync } from 'node:child_process';
import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { requestSchema } from '../../../imports/core/reports/request';
import { firstPosition, scheduleSchema } from '../../../imports/core/reports/schedule';
import { validate } from '../../../imports/core/validate';
import { reportDeps } from '../../../imports/features/reports/files';
import { newReport } from '../../../imports/features/reports/queue';
import { parseMonitor } from '../../../imports/probes/monitors';
import { app, uniqueName } from '../../support/app';
import { needProgram } from '../../support/machine';
import { createMonitor } from '../../support/monitors';
import { listen } from '../../support/servers';
import { privateStore, silentLog } from '../../support/store';

export const at = (text) => new Date(text).getTime();

export const NOVEMBER = { from: at('2025-11-01T00:00Z'), to: at('2025-12-01T00:00Z') };

/** Skips `test`, and says why, where Poppler is missing. */
export function needPdfReader(test) {
  needProgram(test, 'pdftotext');
}

/** The text of a PDF, with one space between the cells of a row. */
export function textOf(pdf) {
  const text = execFileSync('pdftotext', ['-layout', '-', '-'], { input: pdf, maxBuffer: 1e8 }).toString();
  return text.replace(/ +/g, ' ');
}

/** Spaces aside, since pdftotext guesses at those. */
export function holds(text, expected) {
  return text.replaceAll(' ', '').includes(expected.replaceAll(' ', ''));
}

/** Rows as objects, for files without quoted cells. */
export function rowsOf(csv) {
  const [names, ...rows] = String(csv)
    .trim()
    .split('\r\n')
    .map((line) => line.split(','));
  return rows.map((cells) => Object.fromEntries(names.map((name, index) => [name, cells[index]])));
}

/** An SMTP server that keeps its mails. It answers with the codes in `refusals` first. */
export async function mailServer(refusals = []) {
  const [mails, refused] = [[], []];
  const smtp = new SMTPServer({
    authOptional: true,
    disableReverseLookup: true,
    disabledCommands: ['STARTTLS'],
    async onData(stream, { envelope }, done) {
      const mail = {
        ...(await simpleParser(stream)),
        recipients: envelope.rcptTo.map(({ address }) => address),
      };
      const responseCode = refusals.shift();
      (responseCode ? refused : mails).push(mail);
      done(responseCode && Object.assign(new Error('Not now'), { responseCode }));
    },
  });
  smtp.on('error', () => {});
  const port = await listen(smtp.server);
  return { port, url: `smtp://127.0.0.1:${port}`, mails, refused };
}

/** For a suite: the deps of the reporter on collections of their own, with a clock that the test sets. */
export function useWorkshop() {
  const workshop = {
    /** The files that were saved, by report and key. */
    saved: new Map(),
    file: (reportId, key) => workshop.saved.get(`${reportId} ${key}`),
    read: (_id) => workshop.store.reports.findOne({ _id }),
    addMonitor: (fields = {}) =>
      createMonitor(workshop.store, parseMonitor({ url: 'http://127.0.0.1:1', ...fields })),

    /** Gives the monitor a history of [time, state], during which Perseid ran. */
    async addHistory(monitorId, changes) {
      await workshop.store.runs.insertOne({ from: new Date(changes[0][0]), to: new Date(workshop.time) });
      await workshop.store.transitions.insertMany(
        changes.map(([time, state], sequence) => ({ monitorId, sequence, state, at: new Date(time) })),
      );
    },

    async addReport(fields = {}, period = NOVEMBER) {
      const report = newReport(validate(requestSchema, fields), period, new Date(workshop.time));
      await workshop.store.reports.insertOne(report);
      return report._id;
    },

    async addSchedule(fields) {
      const schedule = validate(scheduleSchema, fields);
      const _id = uniqueName();
      await workshop.store.reportSchedules.insertOne({
        _id,
        ...schedule,
        ...firstPosition(schedule, workshop.time),
      });
      return _id;
    },
  };

  const files = {
    async save(reportId, { key, name, content }) {
      workshop.saved.set(`${reportId} ${key}`, content);
      return { _id: `${reportId} ${key}`, name };
    },
    read: async ({ _id }) => workshop.saved.get(_id),
    async removeAll(reportId) {
      for (const key of workshop.saved.keys()) if (key.startsWith(reportId)) workshop.saved.delete(key);
    },
  };

  let own;
  before(async () => (own = await privateStore()));
  after(() => own.release());
  beforeEach(async () => {
    await own.clear();
    workshop.saved.clear();
    const real = reportDeps((await app()).services);
    const [{ store }, now] = [own, () => new Date(workshop.time)];
    const sending = { ...real.sending, mail: { template: '' } };
    const deps = { ...real, store, files, sending, now, log: silentLog };
    Object.assign(workshop, { store, deps, time: at('2025-12-10T12:00Z') });
  });
  return workshop;
}
