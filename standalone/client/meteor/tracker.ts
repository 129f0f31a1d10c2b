import { only } from '../../only';
import { autorun } from '../reactive';

export const Tracker = only('Tracker', { autorun });
