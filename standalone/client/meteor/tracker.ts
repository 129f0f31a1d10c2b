import { only } from '../../only';
import { autorun } from '../reactive';

// Computations run again in a microtask, so none is outdated when a method's result arrives and asks for a flush.
export const Tracker = only('Tracker', { autorun, flush() {} });
