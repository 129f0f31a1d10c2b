// The far end of a channel. It answers as its mood is, and keeps each attempt.
import { HOUR } from '../../../../imports/core/duration';

export const ADDRESSES = ['ann@mail.test', 'bob@mail.test'];
/** Stands for the one inbox of a channel that has no addresses. */
export const EVERYONE = 'everyone';

const SENT = { result: 'sent', answer: '200' };
const REFUSED = { result: 'retry', answer: '503' };
const ANSWERS = {
  works: SENT,
  refuses: REFUSED,
  'loses answers': { result: 'retry', answer: 'No answer within 15 s' },
  rejects: { result: 'permanent', answer: '400' },
  'is gone': { result: 'permanent', answer: '410', disable: true },
  'wants a day': { result: 'retry', answer: '429', afterMs: 25 * HOUR },
};

export class Receiver {
  mood = 'works';
  /** `{ tick, inbox, mood, isTaken, message, deliveries }`. A digest stands for several deliveries. */
  attempts = [];
  /** When its channel was saved. */
  saves = [];

  take(tick, { to = [EVERYONE] }, message, deliveries) {
    const { mood } = this;
    const putOff = mood === 'puts one address off' ? to.filter((address) => address === ADDRESSES[1]) : [];
    const takes = ['works', 'loses answers', 'puts one address off'].includes(mood);
    for (const inbox of to)
      this.attempts.push({
        tick,
        inbox,
        mood,
        isTaken: takes && !putOff.includes(inbox),
        message,
        deliveries,
      });
    if (putOff.length === to.length) return REFUSED;
    return putOff.length > 0 ? { ...SENT, deferred: putOff } : (ANSWERS[mood] ?? SENT);
  }
}
