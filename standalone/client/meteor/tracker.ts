import { only } from '../../only';
import { autorun, flush } from '../reactive';

export const Tracker = only('Tracker', { autorun, flush });
