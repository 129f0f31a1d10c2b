import { z } from 'zod';
import { MINUTE } from '../../core/duration';
import { Refusal } from '../../core/errors';
import { describeFields } from '../../core/fields';
import { renderPages } from './render/html/page';
import { MAX_MONITORS, pageSchema } from '../../core/status-pages/schema';
import { validate } from '../../core/validate';
import { foldedEmailAddress, id, wholeNumber } from '../../core/values';
import { chosenName, monitorsOn } from './publish';
import { byId, found, nothing, withChanges, withFieldsOf, type Changes } from '../../api/arguments';
import { method, publication } from '../../api/definition';
import { issuePass } from './access';
import { prepareLogo } from './logo';
import { KEPT_PASSWORD, MAX_PAGES, savePage } from './save';

const NOUN = 'status page';
const SUBSCRIBERS_PER_CALL = 1000;

export const fields = method({
  role: 'admin',
  readOnly: true,
  schema: nothing,
  run: async () => describeFields(pageSchema),
});

export const create = method({
  role: 'admin',
  schema: pageSchema,
  async run(input, context) {
    if ((await context.store.statusPages.countDocuments()) >= MAX_PAGES)
      throw new Refusal('too-large', `There can be ${MAX_PAGES} status pages`);
    return savePage(context, input);
  },
});

export const update = method({
  role: 'admin',
  schema: withFieldsOf<Changes<z.input<typeof pageSchema>>>()({ _id: id }),
  async run({ _id, ...changes }, context) {
    const stored = found(await context.store.statusPages.findOne({ _id }), NOUN);
    const before = { ...stored.config, password: stored.passwordHash && KEPT_PASSWORD };
    return savePage(context, validate(pageSchema, withChanges(before, changes)), stored);
  },
});

export const remove = method({
  role: 'admin',
  schema: byId,
  async run({ _id }, { store, statusPages }) {
    found(await store.statusPages.findOneAndDelete({ _id }), NOUN);
    await statusPages.announceEdit();
    await store.subscribers.deleteMany({ pageId: _id });
    await store.notices.updateMany({ pages: _id }, { $pull: { pages: _id } });
    return { _id };
  },
});

export const get = method({
  role: 'admin',
  readOnly: true,
  schema: byId,
  async run({ _id }, { store }) {
    const { config, passwordHash } = found(await store.statusPages.findOne({ _id }), NOUN);
    const existing = await monitorsOn(
      store,
      config.monitors.map(({ monitorId }) => monitorId),
    );
    const monitors = config.monitors.filter(({ monitorId }) =>
      existing.some((each) => each._id === monitorId),
    );
    return { _id, ...config, monitors, ...(passwordHash && { password: KEPT_PASSWORD }) };
  },
});

/** For the editor: each monitor's name, and whether a page would show that. */
export const names = method({
  role: 'admin',
  readOnly: true,
  schema: z.strictObject({ ids: z.array(id).max(MAX_MONITORS) }),
  run: async ({ ids }, { store }) =>
    (await monitorsOn(store, ids)).map((monitor) => ({
      _id: monitor._id,
      name: monitor.config.name,
      isShown: chosenName(monitor) !== undefined,
    })),
});

/** The page as it would look. With the `_id` of a stored one, it has that one's incidents. */
export const preview = method({
  role: 'admin',
  readOnly: true,
  perMinute: 300,
  schema: pageSchema
    .pick({ title: true, description: true, monitors: true, logo: true, subscriptions: true })
    .extend({ _id: id.default('') }),
  async run({ _id, ...draft }, { statusPages }) {
    const logo = draft.logo && (await prepareLogo(draft.logo));
    const config = { ...draft, slug: 'preview', access: 'public' as const };
    const model = await statusPages.publish({ _id, config, revision: 0, secret: '' });
    return { html: renderPages(model, { base: '', preview: { logo } })[0] ?? '' };
  },
});

/** A link that lets the caller's browser into a page for signed-in users. It works for a minute. */
export const enter = method({
  role: 'viewer',
  readOnly: true,
  schema: byId,
  async run({ _id }, { store, statusPages, user }) {
    const page = found(await store.statusPages.findOne({ _id }), NOUN);
    const url = statusPages.urlOf(page);
    if (page.config.access !== 'users') return { url };
    return { url: `${url}/enter?ticket=${issuePass(page, 'ticket', MINUTE, user.hashedToken)}` };
  },
});

export const subscribers = method({
  role: 'admin',
  readOnly: true,
  schema: byId.extend({ skip: wholeNumber(0, 1_000_000).default(0) }),
  run: ({ _id, skip }, { store }) =>
    store.subscribers
      .find({ pageId: _id }, { sort: { address: 1 }, skip, limit: SUBSCRIBERS_PER_CALL })
      .project<{ address: string; askedAt: Date; confirmedAt?: Date }>({
        _id: 0,
        address: 1,
        askedAt: 1,
        confirmedAt: 1,
      })
      .toArray(),
});

export const removeSubscriber = method({
  role: 'admin',
  schema: byId.extend({ address: foldedEmailAddress }),
  async run({ _id, address }, { store }) {
    found(await store.subscribers.findOneAndDelete({ pageId: _id, address }), 'subscriber');
    return { _id };
  },
});

export const list = publication({
  role: 'viewer',
  schema: nothing,
  load: async (_, { statusPages }) =>
    [...statusPages.byId.values()].map(({ page }) => ({
      _id: page._id,
      slug: page.config.slug,
      title: page.config.title,
      access: page.config.access,
      url: statusPages.urlOf(page),
      monitors: page.config.monitors.map(({ monitorId }) => monitorId),
    })),
});
