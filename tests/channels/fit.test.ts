import assert from 'node:assert/strict';
import fc from 'fast-check';
import { bytes, characters, fit, jsonBytes, renderToFit } from '../../imports/channels/fit';
import { plainMessage } from '../../imports/channels/layout';
import { escapeHtml } from '../../imports/core/text';
import { ACKNOWLEDGE_LINK, alert, LINK } from './send';

const SETTINGS = { seed: 20260301, numRuns: 300 };

const pieces = fc.array(
  fc.constantFrom('a', ' ', '\n', '&', '"', '\\', 'é', 'e\u0301', '語', '🔥', '🇩🇪', '👩‍👩‍👧'),
  {
    maxLength: 200,
    size: 'max',
  },
);
const measures = fc.constantFrom(bytes, characters, jsonBytes, (text) => escapeHtml(text).length);

describe('Fitting a message', () => {
  it('keeps as many whole characters as the limit allows, in any unit', () => {
    const property = fc.property(
      pieces,
      measures,
      fc.integer({ min: 5, max: 400 }),
      (parts, measure, limit) => {
        const cuts = parts.map((_, count) => `${parts.slice(0, count).join('')}…`);
        const longest = [...cuts, parts.join('')].findLast((text) => measure(text) <= limit);
        assert.equal(
          fit(parts.join(''), (text) => measure(text) <= limit),
          longest,
        );
      },
    );
    fc.assert(property, SETTINGS);
  });

  it('stays within the limit, keeps the links, and cuts the text before the title', () => {
    const limits = fc.integer({ min: 150, max: 900 });
    const property = fc.property(
      pieces,
      pieces,
      measures,
      limits,
      (titleParts, textParts, measure, limit) => {
        const message = alert({ title: `T${titleParts.join('')}`, text: textParts.join('') });
        const fits = (text) => measure(text) <= limit;
        const rendered = renderToFit(message, plainMessage, fits);
        assert.ok(fits(rendered));
        assert.ok(rendered.endsWith(`${LINK}\nAcknowledge: ${ACKNOWLEDGE_LINK}`));
        if (fits(plainMessage(message))) assert.equal(rendered, plainMessage(message));
        if (fits(plainMessage({ ...message, text: '…' }))) assert.ok(rendered.startsWith(message.title));
      },
    );
    fc.assert(property, SETTINGS);
  });
});
